/** The npm package, as it is installed from `npm pack` outside the checkout. */

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

import { DESIGN, SAMPLED, samples } from "./samples.js";
import { command, installPackage, project } from "./support.js";

const { folder, run } = installPackage();
writeFileSync(join(folder, "installed.js"), 'export * from "cfdg";');
const { CfdgError, analyze, animate, draw, format: formatText, inspect, pixels, render, step, upgrade } = await import(pathToFileURL(join(folder, "installed.js")));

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

test("a page that draws PNG or SVG downloads at most 792 KB, and no file names a folder of this machine", () => {
  const installed = (name) => readFileSync(join(folder, "node_modules/cfdg", name));
  const bytes = ["index.js", "shared.js", "cfdg.wasm"].reduce((sum, name) => sum + gzipSync(installed(name), { level: 9 }).length, 0);
  assert.ok(bytes <= 792_000, `${bytes} bytes`);
  for (const name of ["cfdg.wasm", "cfdg-full.wasm"]) assert.ok(!installed(name).includes(project("")));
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

test("definitions keep their released spelling, in an object or a map", async () => {
  const values = { count: 2, A: 1e-7, B: 1e21, C: [1, 2.5], D: "1 + 1" };
  const expected = command([..."-v A -D count=2 -D A=1e-7 -D B=1e+21 -D C=1,2.5 -D".split(" "), "D=1 + 1", "-"], DOTS);
  for (const definitions of [values, new Map(Object.entries(values))]) assertSame(await render(DOTS, { definitions }), expected);
});

test("any settings give the command's bytes, and a recipe that gives them again", async () => {
  const seen = new Set();
  for (const { options, words } of samples(80)) {
    Object.keys(options).forEach((key) => seen.add(key));
    const expected = command([...words, "-"], DESIGN);
    assertSame(await render(DESIGN, options), expected, JSON.stringify(options));
    assertSame(await render(DESIGN, { like: expected, format: options.format }), expected, `like ${JSON.stringify(options)}`);
  }
  assert.deepEqual(SAMPLED.filter((key) => !seen.has(key)), []);
  const like = await render(DOTS, { frames: 3, size: 20, format: "gif" });
  assertSame((await animate(DOTS, { like })).frame(3).bytes, command(["-v", "A", "-s", "20", "-a", "3", "-f", "3", "-"], DOTS));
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
  for (const options of [{ size: -1 }, { size: NaN }, { size: 0 }, { colour: 1 }, { variation: "?" }, { format: "mp4" }, { frame: 1 }, { frames: 2 }, { timeout: -1 }]) {
    await assertFails(render(DOTS, options), "Options", /./);
  }
});

test("a path in place of a text gets a hint", async () => {
  for (const path of ["tree.cfdg", "./art/tree", "https://example.org/tree.cfdg"]) await assert.rejects(render(path), /hint: .*file's path/);
  await assert.rejects(render("import gone.cfdg"), ({ message }) => !message.includes("file's path"));
});

test("each warning of the command arrives, and hints name options", async () => {
  const said = async (text, options) => (await draw(text, { size: 9, ...options })).warnings.map(({ message, hint }) => `${message}: ${hint}`).join();
  const endless = "shape A { SQUARE [] A [x 1] }";
  assert.match(await said(endless, { maxShapes: 9 }), /cut short.*`maxShapes/);
  assert.match(await said(endless, { maxShapes: 9, frames: 2, format: "apng" }), /cut short/);
  assert.match(await said(DOTS, { width: 20 }), /leave out `size`/);
  assert.match(await said(DOTS, { quality: 5 }), /leave out `quality`/);
  assert.match(await said(DOTS, { frames: 3, fps: 500, format: "gif" }), /GIF/);
  assert.match(await said(`${DOTS} other = 1`, { like: await render(DOTS) }), /has changed/);
  assert.equal(await said(DOTS, { quality: 5, format: "jpg" }), "");
  assert.match((await pixels("shape A { }")).warnings[0].message, /blank/);
  await assert.rejects(render(DOTS, { size: 4000, maxMemory: "20M", format: "tiff" }), /`maxMemory`/);
  await assert.rejects(render(DOTS, { maxshapes: 1 }), /write `maxShapes`/);
  assert.doesNotMatch((await analyze("import gone.cfdg")).problems()[0].hint, /folder/);
});

test("a wrong argument is refused by every function, and ends no object", async () => {
  const [analysis, reel] = [await analyze(DOTS), await animate(DOTS, { frames: 2, size: 9 })];
  const cyclic = [];
  cyclic.push(cyclic);
  const absurd = [Symbol("s"), () => 1, NaN, cyclic, [undefined], new Set([1]), Promise.resolve(1), new Map([[1, 2]]), { a: null, b: {} }];
  const names = [...readFileSync(project("web/package/settings.ts"), "utf8").matchAll(/^ {2}(\w+)\?: (.*);/gm)];
  const calls = [
    ...[...names.map(([, name]) => name), "name", "imports", "like", "format"].map((name) => [(value) => draw(DOTS, { [name]: value }), []]),
    ...names.map(([, name, type]) => [(value) => inspect(DOTS, { [name]: value }), [type === "boolean" ? 1 : true]]),
    ...[draw, pixels, animate, inspect, analyze].flatMap((call) => [[call, [1, null]], [(value) => call(DOTS, value), [1, "A", []]]]),
    [step, [null, "A"]],
    [(value) => step({}, value), [1.5, "1", null, 2 ** 53, 2n ** 63n]],
    ...["completions", "hover", "definitions", "references"].map((name) => [analysis[name], [undefined, 1, { line: 1n, character: 0 }, { line: 0, character: -1 }]]),
    [reel.frame, [undefined, 0, 3, 1.5, "1", 1n]],
    [(value) => reel.frame(1, value), [1, "bmp"]],
  ];
  for (const [call, others] of calls) {
    for (const [index, value] of [...absurd, ...others].entries()) {
      await assert.rejects(async () => call(value), (error) => error instanceof CfdgError && error.kind === "Options", `${call} with value ${index}`);
    }
  }
  await assertFails(draw(DOTS, { onProgress: true }), "Options", /function/);
  assert.deepEqual([analysis.problems(), reel.frame(2).shapes], [[], 5]);
  assert.deepEqual([await step({ seed: "7" }, 2 ** 32), await step({ variation: "A" }, 1n)], [String(7 + 2 ** 32), "B"]);
});

test("progress may call the package, and a reel goes on after a cancel or a stop", async () => {
  const ring = "shape S { loop 50000 [r 0.01] CIRCLE [x (1 + frame()) s 0.1] }";
  const analysis = await analyze(DOTS);
  let onProgress = () => {};
  const reel = await animate(ring, { frames: 2, size: 20, onProgress: () => onProgress() });
  const expected = reel.frame(1);
  const inner = [];
  await draw(ring, { size: 20, onProgress: () => inner.length || inner.push(analysis.problems(), reel.frame(1), draw(DOTS)) });
  assert.deepEqual([inner[0], inner[1], (await inner[2]).shapes], [[], expected, 5]);
  for (const [own, words] of [[() => reel.frame(2), /its own/], [() => assert.fail("mine"), /mine/], [() => "stop", /cancelled/]]) {
    onProgress = own;
    assert.throws(() => reel.frame(1), words);
    onProgress = () => {};
    assert.deepEqual(reel.frame(1), expected);
  }
});

test("`init` takes a URL, a path, bytes or a module, and a wrong one spoils nothing", () => {
  writeFileSync(join(folder, "page.html"), "<!doctype html>");
  writeFileSync(join(folder, "init.js"), `
    import assert from "node:assert/strict";
    import { readFileSync } from "node:fs";
    import { animate, init, render } from "cfdg";
    const path = "node_modules/cfdg/cfdg.wasm";
    const url = new URL(path, import.meta.url);
    for (const source of [url.href, url, path, readFileSync(path), await init(path)]) assert.ok(await init(source) instanceof WebAssembly.Module);
    const last = await init();
    await assert.rejects(init("page.html"), /HTML[^]*hint: .*init/);
    await assert.rejects(init(7), TypeError);
    await assert.rejects(init(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0])), /not the .cfdg.wasm/);
    assert.equal(await init(), last);
    const dot = "shape A { CIRCLE [] }";
    const reel = await animate(dot, { frames: 2 });
    assert.throws(() => reel.frame(1, "pdf"), { kind: "Options", message: /give .format. to .animate/ });
    for (const pdf of [await render(dot, { format: "pdf" }), (await animate(dot, { frames: 2, format: "pdf" })).frame(1).bytes]) {
      assert.equal(String.fromCharCode(...pdf.subarray(0, 4)), "%PDF");
    }`);
  run(process.execPath, "init.js");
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

test("the README's examples run, and hold to the types without those of the DOM", () => {
  const examples = [...readFileSync(project("web/package/README.md"), "utf8").matchAll(/```js\n(.*?)```/gs)];
  assert.equal(examples.length, 5);
  const printed = examples.map(([, code], index) => {
    writeFileSync(join(folder, `example${index}.js`), code);
    writeFileSync(join(folder, `example${index}.ts`), code);
    return run(process.execPath, `example${index}.js`);
  });
  assert.equal(printed[3], "Dot ran 3 times, and line 2 drew the middle\n");
  assert.match(printed[4], /^1:21: .*did you mean `rotate`/);
  const flags = ["--noEmit", "--strict", "--target", "es2022", "--lib", "es2022", "--module", "nodenext", "console.d.ts", ...examples.map((_, index) => `example${index}.ts`)];
  writeFileSync(join(folder, "console.d.ts"), "declare const console: { log(text: string): void };");
  run(process.execPath, project("web/node_modules/typescript/bin/tsc"), ...flags);
});

test("a design is formatted and upgraded", async () => {
  assert.equal(await formatText("shape A{CIRCLE[]}"), "shape A { CIRCLE [] }\n");
  await assert.rejects(formatText("shape A {"), CfdgError);
  const text = "startshape A\nshape A { loop 3 [x 1] CIRCLE [y 0..1] }\n";
  const old = "startshape A\nrule A { 3 * { x 1 } CIRCLE { y 0..1 } }";
  assert.deepEqual(await upgrade(old, { size: 40 }), { text, keepsCodes: false, remarks: [], oldImports: [] });
  assert.equal(await upgrade(text), null);
});
