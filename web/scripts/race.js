/**
 * Times the package in Node against Context Free's own program: `node web/scripts/race.js CASES [CONTEXT_FREE]`.
 *
 * `CASES` has a heading, and then a line for each case with three fields between tabs: a name, a design's path from
 * the `designs` folder beside `CASES`, and flags (`-v`, `-s`, `-m`, `-x` and `-b`). Each of our runs is a new process, so
 * its time includes starting Node and compiling the WebAssembly.
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const RUNS = Number(process.env.RUNS ?? 2);

/** @param {string[]} args The flags, the design and the picture. */
async function drawOne(args) {
  /** @type {typeof import("cfdg")} */
  const { render } = await import(new URL("../dist/package/node.js", import.meta.url).href);
  const text = /** @type {const} */ ({ type: "string" });
  const options = { v: text, s: text, m: text, x: text, b: text };
  const { values, positionals: [design = "", picture = ""] } = parseArgs({ args, options, allowPositionals: true });
  const number = (/** @type {string | undefined} */ value) => (value === undefined ? undefined : Number(value));
  const source = readFileSync(design, "latin1");
  const beside = readdirSync(dirname(design)).filter((name) => source.includes(name));
  const imports = new Map(beside.map((name) => [name, readFileSync(join(dirname(design), name), "utf8")]));
  const picked = { variation: values.v, size: number(values.s), maxShapes: number(values.m), minimumSize: number(values.x), border: number(values.b) };
  writeFileSync(picture, await render(readFileSync(design, "utf8"), { ...picked, imports, generator: "3.4.0" }));
}

/**
 * @param {string} program
 * @param {string[]} args
 */
function bestSeconds(program, args) {
  const once = () => {
    const start = performance.now();
    execFileSync(program, args, { stdio: ["ignore", "ignore", "inherit"] });
    return (performance.now() - start) / 1000;
  };
  return Math.min(...Array.from({ length: RUNS }, once));
}

/**
 * @param {string} cases
 * @param {string} contextFree
 */
function race(cases, contextFree) {
  const folder = mkdtempSync(join(tmpdir(), "cfdg-race-"));
  const ratios = readFileSync(cases, "utf8").trim().split("\n").slice(1).map((line) => {
    const [name = "", design = "", flags = ""] = line.split("\t");
    const args = [...flags.split(" "), join(dirname(cases), "designs", design), join(folder, "picture.png")];
    const theirs = bestSeconds(contextFree, ["-q", ...args]);
    const ours = bestSeconds(process.execPath, [fileURLToPath(import.meta.url), "--one", ...args]);
    console.log(`${name.padEnd(20)} ${theirs.toFixed(2)} s  ${ours.toFixed(2)} s  ${(theirs / ours).toFixed(1)}×`);
    return theirs / ours;
  });
  rmSync(folder, { recursive: true });
  console.log(`geometric mean ${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(2)}×`);
}

const [first = "", ...rest] = process.argv.slice(2);
if (first === "--one") await drawOne(rest);
else race(first, rest[0] ?? "/usr/bin/cfdg");
