/** Makes the README's row of samples and its screenshots. It needs `cargo build`, `web/build` and Chromium. */

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

/** @param {string} path */
const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "cfdg-pictures-"));
cpSync(project("samples"), join(folder, "samples"), { recursive: true });

/** @param {string} line */
function cfdg(line, expectedCode = 0) {
  const { status, stderr } = spawnSync(process.env.CFDG ?? project("target/debug/cfdg"), line.split(" "), { cwd: folder });
  if (status !== expectedCode) throw new Error(`cfdg ${line}: ${stderr}`);
}

const onPath = (process.env.PATH ?? "").split(delimiter).map((place) => join(place, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });

/**
 * @param {string} name
 * @param {string} [file] The page to open first, in the folder.
 */
async function shoot(name, file) {
  if (file) await page.goto(pathToFileURL(join(folder, file)).href, { waitUntil: "networkidle" });
  await page.screenshot({ path: project(`docs/pictures/${name}.jpg`), quality: 85 });
}

await page.route("**/site/**", (route) => route.fulfill({ path: project(`web/dist${new URL(route.request().url()).pathname}`) }));
await page.goto("http://localhost/site/index.html");
await page.getByText(/shapes in/).waitFor();
await page.waitForTimeout(2000);
await shoot("playground");

cfdg("batch samples/ridges.cfdg --out gallery --title Valleys -v B,D,F --sweep tint=20..350:5");
await shoot("gallery", "gallery/index.html");

cfdg("test samples/nautilus.cfdg --goldens goldens --update");
const shell = join(folder, "samples/nautilus.cfdg");
writeFileSync(shell, readFileSync(shell, "utf8").replace("turn = 9.5 ", "turn = 10.5"));
cfdg("test samples/nautilus.cfdg --goldens goldens --report report", 1);
await shoot("report", "report/index.html");

const best = ["silk", "ridges", "sunflower", "tide"];
best.forEach((name) => cfdg(`-v D -s ${name === "ridges" ? 1280 : 800} samples/${name}.cfdg ${name}.png`));
const images = best.map((name) => `<img src="${name}.png" style="width: 397px; height: 400px; object-fit: cover; object-position: 75%">`);
writeFileSync(join(folder, "row.html"), `<body style="display: flex; gap: 4px; margin: 0">${images.join("")}`);
await page.setViewportSize({ width: 1600, height: 400 });
await shoot("samples", "row.html");

await browser.close();
rmSync(folder, { recursive: true });
