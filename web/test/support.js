import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The command that the package and the pages are held against. */
export const CFDG = process.env.CFDG ?? project("target/debug/cfdg");

export function command(args, input, cwd) {
  return execFileSync(CFDG, ["-q", ...args], { input, cwd, maxBuffer: 2 ** 28 });
}

/** A folder that lasts as long as the test file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cfdg-web-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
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
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
  after(() => browser.close());
  return browser;
}

/** With `SCREENSHOTS=FOLDER`, saves what the page looks like. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** Waits until a function of the page gives something true, and gives that. */
export async function until(probe) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await new Promise((resume) => setTimeout(resume, 25))) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`it never happened: ${probe}`);
}

/** The width and the height in a PNG's header. */
export function pngSize(bytes) {
  return [16, 20].map((at) => Buffer.from(bytes).readUInt32BE(at));
}
