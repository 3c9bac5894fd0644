/** The npm package, as it is installed from `npm pack` outside the checkout. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { command, project, temporaryFolder } from "./support.js";

const folder = temporaryFolder();
const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: "utf8" });
const tarball = run("npm", "pack", "--silent", project("web/dist/package")).trim();
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", "--no-fund", tarball);
writeFileSync(join(folder, "installed.js"), 'export * from "cfdg";');
const { CfdgError, analyze, animate, draw, inspect, pixels, render, step } = await import(pathToFileURL(join(folder, "installed.js")));

const DOTS = "count = 5 // 1..9\nshape Dots { loop count [x 1] CIRCLE [y 0..3 hue 0..360 sat 1 b 1] }";

function assertSame(bytes, expected, message) {
  assert.ok(expected.length > 0 && Buffer.from(bytes).equals(expected), message);
}

async function assertFails(work, kind, words) {
  await assert.rejects(work, (error) => {
    assert.ok(error instanceof CfdgError, error);
    assert.deepEqual([error.kind, error.cause], [kind, undefined], error.message);
    assert.match(error.diagnostics[0].message, words);
    return true;
  });
  assert.equal((await draw(DOTS)).shapes, 5, "the next render works");
}

test("it is at most 700 KB gzipped, and names no folder of this machine", () => {
  assert.ok(statSync(join(folder, tarball)).size <= 700_000, `${statSync(join(folder, tarball)).size} bytes`);
  assert.ok(!readFileSync(project("web/dist/package/cfdg.wasm")).includes(project("")));
});

test("every sample and golden has the command's bytes", async () => {
  const imports = { "primitives.cfdg": readFileSync(project("goldens/primitives.cfdg"), "utf8") };
  for (const designs of ["samples", "goldens"].map(project)) {
    for (const name of readdirSync(designs).filter((name) => name.endsWith(".cfdg"))) {
      const text = readFileSync(join(designs, name), "utf8");
      assertSame(await render(text, { imports, variation: "ABC", size: 200 }), command(["-v", "ABC", "-s", "200", "-"], text, designs), name);
      assertSame(await render(text, { imports, seed: "é", size: 90, format: "svg" }), command(["--seed", "é", "-s", "90", "-V", "-"], text, designs), name);
    }
  }
});

test("each option is the command's flag", async () => {
  const tiled = `CF::Tile = [s 4]\n${DOTS}`;
  for (const [options, flags, text = DOTS] of [
    [{}, "-v A"],
    [{ variation: 77, size: [300, 120], border: -0.5, crop: true }, "-v 77 -s 300x120 -b -0.5 -c"],
    [{ variation: "B", generator: "3.4.0", minimumSize: 2, maxShapes: 9, dpi: 300 }, "-v B --generator 3.4.0 -x 2 -m 9 --dpi 300"],
    [{ seed: 7, definitions: { count: 8, "CF::Background": "[b -1]" } }, "--seed 7 -D count=8 -D CF::Background=[b\u00a0-1]"],
    [{ tile: [2, 3] }, "-v A -T 2x3", tiled],
    [{ frames: 4, frame: 2, zoom: true }, "-v A -a 4 -f 2 -z"],
  ]) {
    const args = flags.split(" ").map((flag) => flag.replace("\u00a0", " "));
    assertSame(await render(text, options), command([...args, "-"], text), flags);
  }
});

test("imports come from a map, beside their importer first", async () => {
  const imports = new Map([["parts/row.cfdg", "import dot.cfdg shape Row { loop 3 [x 1] Dot [] }"], ["parts/dot.cfdg", "shape Dot { CIRCLE [] }"], ["dot.cfdg", "?"]]);
  assert.equal((await draw('startshape Row import "parts/row.cfdg"', { imports })).shapes, 3);
  await assertFails(render("import gone.cfdg"), "Design", /no such file/);
});

test("raw pixels, frames, variables and steps", async () => {
  const { width, height, data } = await pixels("shape A { FILL [hue 120 sat 1 b 1] SQUARE [] }", { size: [40, 30] });
  assert.deepEqual([width, height, data.length, [...data.slice(0, 4)]], [40, 30, 4800, [0, 255, 0, 255]]);
  const frames = [...(await animate(DOTS, { frames: 3, size: 50 }))];
  assert.equal(frames.length, 3);
  assertSame(frames[1].bytes, command(["-v", "A", "-s", "50", "-a", "3", "-f", "2", "-"], DOTS));
  assert.deepEqual(await inspect(DOTS), { variables: [{ name: "count", value: 5, range: [1, 9] }], diagnostics: [], isAnimated: false });
  assert.deepEqual([await step({ variation: "Z" }), await step({ seed: "oak" }, 2)], ["AA", "oak-2"]);
  assert.match((await draw("shape A { }")).warnings[0].message, /blank/);
});

test("progress is reported, and can stop or cancel a render", async () => {
  const endless = "shape A { SQUARE [] A [r 1] }";
  const stages = new Set();
  const onProgress = ({ stage, finished }) => (stages.add(stage), finished > 5000 ? "stop" : undefined);
  const { shapes, isStopped } = await draw(endless, { size: 20, onProgress });
  assert.deepEqual([isStopped, shapes > 5000, [...stages]], [true, true, ["expanding", "painting"]]);
  await assert.rejects(render(endless, { onProgress: () => assert.fail("mine") }), /mine/);
  assert.equal((await draw(DOTS)).isStopped, false);
});

test("errors carry their diagnostics", async () => {
  const error = await render("shape A {\n SQUARE [rotat 1] }", { name: "a.cfdg" }).catch((error) => error);
  const { file, line, column, hint } = error.diagnostics[0];
  assert.deepEqual([error.kind, file, line, column, hint], ["Design", "a.cfdg", 2, 10, "did you mean `rotate`?"]);
  for (const options of [{ size: -1 }, { size: NaN }, { size: 0 }, { colour: 1 }, { variation: "?" }, { format: "gif" }, { frame: 1 }, { timeout: -1 }]) {
    await assertFails(render(DOTS, options), "Options", /./);
  }
});

test("no design traps by depth", async () => {
  for (const form of [
    (n) => `shape A { SQUARE [x ${"(".repeat(n)}1${")".repeat(n)}] }`,
    (n) => `shape A { SQUARE [x (${"1 ^ ".repeat(n)}1)] }`,
    (n) => `shape A { SQUARE [x ${"sin(".repeat(n)}1${")".repeat(n)}] }`,
    (n) => `shape A { SQUARE [x ${"let(k = ".repeat(n)}1${"; k)".repeat(n)}] }`,
    (n) => `shape A { ${"if (0) CIRCLE [] else ".repeat(n)} SQUARE [] }`,
    (n) => `shape A { ${"switch (1) { case 1: ".repeat(n / 2)} SQUARE [] ${"}".repeat(n / 2)} }`,
    (n) => `shape A { SQUARE [${"trans ([".repeat(n / 2)}${"])".repeat(n / 2)}] }`,
    (n) => `startshape A rule A { ${"1 * { } ".repeat(n)} SQUARE { } }`,
  ]) {
    assert.equal((await draw(form(196), { size: 20 })).shapes, 1);
    assert.deepEqual((await analyze(form(196))).problems().filter(({ severity }) => severity === "error"), []);
    await assertFails(render(form(100_000)), "Design", /nested more than 200/);
  }
  await assertFails(render("g(n) = 1 + g(n + 1) shape A { SQUARE [s g(0)] }"), "Render", /deep/);
});

test("no design traps by memory or runs past its time", async () => {
  for (const maxMemory of [undefined, 2 ** 40]) {
    await assertFails(render("shape A { SQUARE [] A [r 1] A [r 2] }", { maxMemory }), "Memory", /memory limit/);
  }
  await assertFails(render("path A { LINETO(1, 1) loop 1e15 [] STROKE [] }"), "Memory", /memory limit/);
  await assertFails(pixels(DOTS, { size: 65_536 }), "Options", /at most/);
  await assertFails(render(`CF::Tile = [s 4]\n${DOTS}`, { size: 131_072, tile: 2 }), "Memory", /memory limit/);
  await assertFails(render("shape A { loop 1e15 [] if (0) SQUARE [] }", { timeout: 0.1 }), "Timeout", /time limit/);
});

test("an analysis answers an editor's questions", async () => {
  const analysis = await analyze("side = 2\nshape A { SQUARE [s side rotat 1] }\nshape B {");
  const at = { line: 1, character: 21 };
  assert.deepEqual(analysis.problems().map(({ fix }) => fix?.text), ["rotate", undefined]);
  assert.equal(analysis.completions(at)[0].label, "side");
  assert.equal(analysis.hover(at).meaning, "Its value is `2`.");
  assert.deepEqual(analysis.definitions(at)[0].range.start, { line: 0, character: 0 });
  assert.equal(analysis.references(at).length, 2);
  assert.deepEqual(analysis.outline().map(({ name }) => name), ["side", "A", "B"]);
  assert.equal(analysis.tokens()[0].class, "variable");
  analysis.free();
  assert.throws(() => analysis.tokens(), /freed/);
});

test("the README's examples run, and hold to the types", () => {
  const examples = [...readFileSync(project("web/package/README.md"), "utf8").matchAll(/```js\n(.*?)```/gs)];
  assert.equal(examples.length, 3);
  const printed = examples.map(([, code], index) => {
    writeFileSync(join(folder, `example${index}.js`), code);
    writeFileSync(join(folder, `example${index}.ts`), code);
    return run(process.execPath, `example${index}.js`);
  });
  assert.match(printed[2], /^1:21: .*did you mean `rotate`/);
  const flags = ["--noEmit", "--strict", "--target", "es2022", "--module", "nodenext", "example0.ts", "example1.ts", "example2.ts"];
  run(process.execPath, project("web/node_modules/typescript/bin/tsc"), ...flags);
});
