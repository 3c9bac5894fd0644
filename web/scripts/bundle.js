/** The second half of `web/build`: from the WebAssembly and its glue to the package and the site. */

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";

import { build } from "esbuild";

import { writeManual } from "../manual/pages.js";
import { NOTICES, bundledParts, notices, ownLicence, wasmParts } from "./notices.js";

const LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"];
/** The samples that the playground shows first. The others follow by name. */
const BEST_SAMPLES = ["ridges", "silk", "sunflower", "tide", "lanterns", "coral"];

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/** Turns the glue, which is a script that serves one instance, into a function that makes it anew. */
function wrapGlue() {
  const glue = read("generated/full/cfdg.js");
  if (glue !== read("generated/small/cfdg.js")) throw new Error("the two builds of the WebAssembly need different glue");
  writeFileSync("generated/glue.js", `// @ts-nocheck\nexport function createGlue() {\n${glue}\nreturn wasm_bindgen;\n}\n`);
  const exported = `
    export type Glue = typeof wasm_bindgen;
    export type Picture = wasm_bindgen.Picture;
    export type Request = wasm_bindgen.Request;
    export function createGlue(): Glue;`;
  writeFileSync("generated/glue.d.ts", `/// <reference lib="esnext.disposable" />\n${read("generated/full/cfdg.d.ts")}${exported}\n`);
}

async function buildPackage() {
  const outdir = "dist/package";
  await build({ entryPoints: ["package/index.ts", "package/node.ts"], external: ["node:*"], bundle: true, splitting: true, chunkNames: "shared", format: "esm", target: "es2022", outdir });
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --stripInternal --noCheck --target es2022 --module nodenext --rootDir package --outDir";
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags.split(" "), outdir, "package/index.ts"], { stdio: "inherit" });
  // Nothing in these is public, and they would need the types of the glue and of the DOM.
  for (const name of ["arguments", "calls", "instance", "module"]) rmSync(`${outdir}/${name}.d.ts`);
  copyFileSync("generated/small/cfdg_bg.wasm", `${outdir}/cfdg.wasm`);
  copyFileSync("generated/full/cfdg_bg.wasm", `${outdir}/cfdg-full.wasm`);
  writeFileSync(`${outdir}/${NOTICES}`, notices(wasmParts()));
  for (const path of ["package/package.json", "package/README.md", ...LICENCES.map((name) => `../${name}`)]) {
    copyFileSync(path, `${outdir}/${basename(path)}`);
  }
}

/** @returns {Promise<typeof import("cfdg")>} */
const builtPackage = () => import(pathToFileURL("dist/package/node.js").href);

/** Lists the samples for the playground, and draws their thumbnails with the package. */
async function drawSamples() {
  const { render } = await builtPackage();
  const names = readdirSync("../samples").filter((name) => name.endsWith(".cfdg")).map((name) => basename(name, ".cfdg"));
  const samples = [...new Set([...BEST_SAMPLES, ...names.sort()])].map((name) => ({ name, text: read(`../samples/${name}.cfdg`) }));
  writeFileSync("generated/samples.js", `export default ${JSON.stringify(samples)};\n`);
  mkdirSync("dist/site/samples", { recursive: true });
  for (const { name, text } of samples) {
    const options = { seed: 1, size: 144, border: 0.5, definitions: { "CF::ColorDepth": name === "silk" ? 16 : 8 } };
    writeFileSync(`dist/site/samples/${name}.png`, await render(text, options));
  }
}

async function buildSite() {
  const outdir = "dist/site";
  /** @type {import("esbuild").BuildOptions & { metafile: true }} */
  const options = { bundle: true, minify: true, format: "esm", target: "es2022", outdir, metafile: true };
  // The editor and the reading of files are split off, so that the first picture does not wait for them.
  const page = await build({ ...options, entryPoints: ["playground/main.ts"], splitting: true });
  const others = { worker: "playground/workers/worker.ts", main: "playground/main.css", "manual/search": "manual/search.ts", "manual/manual": "manual/manual.css" };
  const rest = await build({ ...options, entryPoints: others });
  const chunks = page.metafile.outputs[`${outdir}/main.js`]?.imports.filter(({ kind }) => kind === "import-statement") ?? [];
  const preloads = chunks.map(({ path }) => `<link rel="modulepreload" href="${basename(path)}">\n`).join("");
  writeFileSync(`${outdir}/index.html`, read("playground/index.html").replace("<title>", `${preloads}<title>`));
  for (const name of ["cfdg.wasm", "cfdg-full.wasm"]) copyFileSync(`dist/package/${name}`, `${outdir}/${name}`);
  const bundled = bundledParts({ inputs: { ...page.metafile.inputs, ...rest.metafile.inputs } });
  writeFileSync(`${outdir}/licences.txt`, `${ownLicence()}\n${notices([...wasmParts(), ...bundled])}`);
}

rmSync("dist", { recursive: true, force: true });
wrapGlue();
await buildPackage();
await drawSamples();
await buildSite();
await writeManual((await builtPackage()).analyze);
