import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { BROWSER, launch } from "./browsers.js";

export { BROWSER };
export { until } from "./waiting.js";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The command that the package and the pages are held against. */
export const CFDG = process.env.CFDG ?? project("target/debug/cfdg");

export function command(args, input, cwd) {
  return execFileSync(CFDG, ["-q", ...args], { input, cwd, maxBuffer: 2 ** 28 });
}

const folders = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that lasts as long as the test file. */
export function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), "cfdg-web-")));
  return folders.at(-1);
}

/** A project outside the checkout that has installed the package from `npm pack`. */
export function installPackage() {
  const folder = temporaryFolder();
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: "utf8" });
  const tarball = run("npm", "pack", "--silent", project("web/dist/package")).trim();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", "--no-fund", tarball);
  return { folder, run };
}

export async function startBrowser() {
  const browser = await launch(temporaryFolder());
  after(() => browser.close());
  return browser;
}

/** With `SCREENSHOTS=FOLDER`, saves what the page looks like. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${BROWSER}.png`) });
}

/** The width and the height in a PNG's header. */
export function pngSize(bytes) {
  return [16, 20].map((at) => Buffer.from(bytes).readUInt32BE(at));
}
