/** The packed package under webpack, Vite and esbuild, for Node and for a browser. */

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, test } from "node:test";
import { promisify } from "node:util";

import * as esbuild from "esbuild";
import * as vite from "vite";
import webpack from "webpack";

import { command, installPackage, startBrowser } from "./support.js";

const { folder, run } = installPackage();
const browser = await startBrowser();

const DOT = "shape Dot { CIRCLE [hue 0..360 sat 1 b 1] }";
/** One format of each build. */
const EXPECTED = ["png", "pdf"].map((format) => command(["-v", "A", "-s", "9", "--format", format, "-"], DOT).join()).join(" ");
const entry = join(folder, "main.js");
writeFileSync(entry, `
  import { render } from "cfdg";
  const file = async (format) => (await render(${JSON.stringify(DOT)}, { size: 9, format })).join();
  if (globalThis.window) window.file = file;
  else Promise.all([file("png"), file("pdf")]).then((both) => console.log(both.join(" ")));`);
const PAGE = '<!doctype html><script type="module" src="./main.js"></script>';
writeFileSync(join(folder, "index.html"), PAGE);

/** A host that sends its page for any file that it lacks, as those of single-page sites do. */
const host = createServer(async ({ url }, response) => {
  const file = await readFile(join(folder, url)).catch(() => null);
  response.writeHead(200, { "Content-Type": file && extname(url) === ".js" ? "text/javascript" : "text/html" }).end(file ?? PAGE);
});
await new Promise((listening) => host.listen(0, "127.0.0.1", listening));
after(() => host.close());
const hosted = (path) => `http://127.0.0.1:${host.address().port}/${path}/index.html`;

/** Gives what a page draws. It must not load the full build for a PNG. */
async function drawnAt(address) {
  const page = await browser.newPage();
  try {
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));
    await page.goto(address);
    await page.waitForFunction("window.file");
    const png = await page.evaluate('file("png")');
    assert.deepEqual(asked.filter((url) => url.includes("cfdg-full")), []);
    return `${png} ${await page.evaluate('file("pdf")')}`;
  } finally {
    await page.close();
  }
}

const printedBy = (script) => run(process.execPath, script).trim();

async function pack(target, filename) {
  const output = { path: join(folder, `webpack-${target}`), filename, assetModuleFilename: "[name][ext]", ...(target === "web" && { publicPath: "./" }) };
  const stats = await promisify(webpack)({ mode: "production", context: folder, entry, target, output, optimization: { minimize: false }, performance: false });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString("errors-warnings"));
}

test("webpack", async () => {
  await pack("node", "main.cjs");
  assert.equal(printedBy("webpack-node/main.cjs"), EXPECTED);
  await pack("web", "main.js");
  assert.equal(await drawnAt(hosted("webpack-web")), EXPECTED);
});

const VITE = { root: folder, configFile: false, logLevel: "error" };

test("Vite's builds", async () => {
  await vite.build({ ...VITE, ssr: { noExternal: true }, build: { ssr: entry, outDir: "vite-node" } });
  assert.equal(printedBy("vite-node/main.js"), EXPECTED);
  await vite.build({ ...VITE, base: "./", build: { outDir: "vite-web" } });
  assert.equal(await drawnAt(hosted("vite-web")), EXPECTED);
});

test("Vite's dev server", async (context) => {
  const server = await vite.createServer({ ...VITE, optimizeDeps: { entries: "index.html" }, server: { host: "127.0.0.1", port: 0, watch: null } });
  context.after(() => server.close());
  await server.listen();
  assert.equal(await drawnAt(server.resolvedUrls.local[0]), EXPECTED);
  assert.match(readFileSync(join(folder, "node_modules/.vite/deps/cfdg.js"), "utf8"), /cfdg\.wasm/, "it has moved the script");
});

test("esbuild, with a hint until the files are copied", async () => {
  const bundle = (platform) => esbuild.build({ entryPoints: [entry], bundle: true, format: "esm", platform, outdir: join(folder, `esbuild-${platform}`) });
  await bundle("node");
  assert.equal(printedBy("esbuild-node/main.js"), EXPECTED);
  await bundle("browser");
  await assert.rejects(drawnAt(hosted("esbuild-browser")), /cfdg\.wasm is a page of HTML[^]*hint: serve `cfdg\/cfdg\.wasm` beside/);
  for (const name of ["cfdg.wasm", "cfdg-full.wasm"]) copyFileSync(join(folder, "node_modules/cfdg", name), join(folder, "esbuild-browser", name));
  assert.equal(await drawnAt(hosted("esbuild-browser")), EXPECTED);
});
