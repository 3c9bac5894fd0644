/** The npm package's tools for looking into a design. It starts with the small build, as a page does. */

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { CFDG, command, project, temporaryFolder } from "./support.js";

/** A copy of the package that has loaded its small build. */
async function packageIn(folder) {
  cpSync(project("web/dist/package"), folder, { recursive: true });
  const cfdg = await import(pathToFileURL(join(folder, "node.js")));
  await cfdg.init(join(folder, "cfdg.wasm"));
  return cfdg;
}

const { CfdgError, analyze, decode, draw, encode, fix, inspect, lint, pick, recipe, render, shapeAt, stats } = await packageIn(temporaryFolder());

const ROW = "startshape Row\nshape Row { loop 3 [x 2] Dot [] Speck [s 1e-6] }\nshape Dot { CIRCLE [hue 0..360 sat 1 b 1] }\nshape Speck { SQUARE [] }\n";
const name = "<stdin>";

/** What a subcommand prints for a design on its standard input, whatever its exit code. */
const printed = (words, input) => spawnSync(CFDG, [...words.split(" "), "-"], { input, encoding: "utf8" }).stdout;

test("the small build alone has what a page needs for a first picture and a keystroke", async () => {
  const folder = temporaryFolder();
  const small = await packageIn(folder);
  rmSync(join(folder, "cfdg-full.wasm"));
  const text = await small.decode(Buffer.from(ROW));
  assert.deepEqual([(await small.draw(text, { generator: "3.4.0" })).shapes, (await small.analyze(text)).imports()], [4, []]);
  await assert.rejects(small.stats(text), /hint: serve `cfdg\/cfdg-full\.wasm`/);
});

test("statistics are the command's, for a still picture, a close-up and a frame", async () => {
  const camel = (json) => JSON.parse(json.replace(/"\w+":/g, (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase())));
  for (const [options, flags] of [[{}, ""], [{ seed: "oak", view: [0.1, 0.5, 4] }, " --seed oak --view 0.1,0.5,4"], [{ frames: 3, frame: 1 }, " -a 3 -f 1"]]) {
    const { table, ...counts } = await stats(ROW, { name, ...options });
    assert.deepEqual(counts, camel(printed(`stats --json${flags}`, ROW)));
    assert.equal(`${table}\n`, printed(`stats${flags}`, ROW));
  }
  const { rules, shown } = await stats(ROW);
  assert.deepEqual(rules.map(({ runs, drawn, tooSmall }) => [runs, drawn, tooSmall]), [[1, 0, 0], [3, 3, 0], [1, 0, 1]]);
  assert.deepEqual(shown.sort(), ["CIRCLE", "Dot", "Row"]);
});

test("a runaway is counted up to its limit or its stop, and can be cancelled", async () => {
  const endless = "shape A { SQUARE [] A [r 1] A [r 2] }";
  const { failure, rules } = await stats(endless, { maxMemory: "20M" });
  assert.ok(rules[0].runs > 1000 && /memory limit/.test(failure.message) && /`maxMemory`/.test(failure.hint), JSON.stringify(failure));
  assert.ok((await stats(endless, { onProgress: () => "stop" })).stoppedAfter > 0);
  await assert.rejects(stats(endless, { onProgress: () => assert.fail("mine") }), /mine/);
});

test("the shape at a pixel comes with its calls", async () => {
  const imports = { "dot.cfdg": "\nshape Dot { CIRCLE [] }" };
  const text = "startshape Row import dot.cfdg\nshape Row { loop 3 [x 2] Dot [] }";
  const { shape, calls } = await shapeAt(text, 250, 250, { imports });
  assert.deepEqual([shape, calls[0]], ["CIRCLE", { caller: "Dot", file: "dot.cfdg", line: 2, column: 13, times: 1 }]);
  assert.deepEqual(calls.map(({ caller, line }) => [caller, line]), [["Dot", 2], ["Row", 2], [null, 1]]);
  assert.equal(await shapeAt(text, 250, 0, { imports }), null);
  assert.equal(await shapeAt(ROW, 440, 250, { frames: 3, frame: 1 }), null);
  assert.equal((await shapeAt(ROW, 440, 250, { frames: 3, frame: 3 })).shape, "CIRCLE");
  await assert.rejects(shapeAt(ROW, 500, 0), { kind: "Options", message: /outside the picture/ });
  await assert.rejects(shapeAt(ROW, 0, 0, { frames: 3 }), { kind: "Options", message: /give `frame`/ });
});

test("a highlight has the command's bytes, and stays in the recipe", async () => {
  const text = `${ROW}shape Row { Dot [] SQUARE [x 2] }`;
  const picture = await render(text, { highlight: "Dot", size: 50 });
  assert.deepEqual(Buffer.from(picture), command(["-v", "A", "-s", "50", "--highlight", "Dot", "-"], text));
  assert.deepEqual([(await recipe(picture)).highlight, await render(text, { like: picture })], ["Dot", picture]);
  await assert.rejects(draw(text, { highlight: "Dots" }), /did you mean `Dot`/);
});

test("an old generator has the command's bytes", async () => {
  const old = "startshape A rule A { CIRCLE { } A { x 1 r 40 s 0.8 } } rule A { SQUARE { } A { x 1 s 0.9 } }";
  for (const generator of ["3.0.9", "3.0.8", "2.2"]) {
    const expected = command(["-v", "ABC", "-s", "60", "--generator", generator, "-"], old);
    assert.deepEqual(Buffer.from(await render(old, { variation: "ABC", size: 60, generator })), expected, generator);
  }
  await assert.rejects(render(ROW, { generator: "2.2" }), /version 3/);
});

test("a recipe is read from any format, and a picture without one gives null", async () => {
  for (const format of ["png", "svg", "pdf", "gif"]) {
    const { seed, width, definitions } = await recipe(await render(ROW, { seed: "é", size: 20, definitions: { n: 1 }, format }));
    assert.deepEqual([seed, width, definitions], ["é", 20, ["n=1"]], format);
  }
  assert.equal(await recipe(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"></svg>')), null);
  await assert.rejects(recipe((await render(ROW)).subarray(0, 20)), { kind: "Io" });
});

test("a file is decoded as the command reads it, and keeps its bytes through an edit", async () => {
  const mixed = (size) => Buffer.concat([Buffer.from("// caf\xe9\r\n", "latin1"), Buffer.from(`shape A { CIRCLE [s ${size} x 0 ± 1] }\r\n`)]);
  const wide = (size) => Buffer.from(`\ufeff// café\r\nshape A { CIRCLE [s ${size} x 0 ± 1] }\r\n`, "utf16le");
  for (const file of [mixed, wide]) {
    const text = await decode(file(1));
    assert.equal(text, "// café\nshape A { CIRCLE [s 1 x 0 ± 1] }\n");
    assert.deepEqual(Buffer.from(await render(text, { size: 9 })), command(["-v", "A", "-s", "9", "-"], file(1)));
    for (const size of [1, 2]) assert.deepEqual(Buffer.from(await encode(text.replace("s 1", `s ${size}`), file(1))), file(size));
  }
});

test("variables say whether they are derived or colours, and an analysis what it imports", async () => {
  const { variables } = await inspect("n = 6\nturn = 360 / n\nink = 255 // colour\nshape A { }");
  assert.deepEqual(variables.map(({ isDerived, isColor }) => [isDerived, isColor]), [[undefined, undefined], [true, undefined], [undefined, true]]);
  const imports = { "./parts/a.cfdg": "import b.cfdg", "parts/b.cfdg": "", "b.cfdg": "" };
  assert.deepEqual((await analyze('import "parts/a.cfdg"\nimport colors.cfdg\nshape A {', { imports })).imports(), ["./parts/a.cfdg", "parts/b.cfdg"]);
});

test("lints are the command's, with mistakes among them, and safe fixes keep the line ends", async () => {
  const text = "startshape Dot\r\nspare = 3\r\nshape Dot { CIRCLE [sat 100] }\r\n";
  for (const own of [text, "shape A { CIRCLE (s 1) }"]) {
    const expected = printed("check --strict --json", own).trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(await lint(own, { name }), expected);
  }
  assert.equal((await lint(text))[0].lint, "unused-variable");
  const fixed = await fix(text);
  assert.deepEqual([fixed.text, fixed.titles[0]], ["startshape Dot\r\nshape Dot { CIRCLE [sat 1] }\r\n", "Remove the variable `spare`"]);
  await assert.rejects(fix("shape A {"), { kind: "Design" });
});

test("a choice is the command's, and its progress can cancel it", async () => {
  const text = "startshape Sky shape Sky { loop 30 [] CIRCLE [x 0..20 y 0..20 s 1..3] Guest [] } shape Guest rule 9 { } rule { SQUARE [s 9 sat 1 b 1] }";
  for (const [options, flags] of [[{}, ""], [{ near: "C" }, " --near C"], [{ seed: "oak", with: "SQUARE" }, " --seed oak --with SQUARE"], [{ without: ["SQUARE"] }, " --without SQUARE"]]) {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "sky.cfdg"), text);
    execFileSync(CFDG, `batch sky.cfdg -q --out out -s 60 --variations 40 --pick 3${flags}`.split(" "), { cwd: folder });
    const { chances, tried } = await pick(text, { size: 60, variations: 40, count: 3, ...options });
    const kept = readdirSync(join(folder, "out")).filter((file) => file.endsWith(".png"));
    assert.deepEqual([chances.map((own) => `sky@${own}.png`).sort(), tried], [kept.sort(), 40]);
  }
  const reports = [];
  assert.equal((await pick(text, { variations: 20, onProgress: (progress) => void reports.push(progress) })).chances.length, 12);
  assert.deepEqual(reports.at(-1), { stage: "comparing", done: 20, total: 20 });
  await assert.rejects(pick(text, { variations: 1e6, onProgress: () => "stop" }), { kind: "Cancelled" });
  await assert.rejects(pick(text, { variations: 1e6, onProgress: () => assert.fail("mine") }), /mine/);
  for (const options of [{ count: 0 }, { count: "2" }, { variations: -1 }, { with: true }, { near: [] }, { with: "Moon" }]) {
    await assert.rejects(pick(text, options), { kind: "Options" }, JSON.stringify(options));
  }
});

/** A text of one line with some edits. */
const edited = (text, edits) => edits.reduceRight((own, { range, text }) => own.slice(0, range.start.character) + text + own.slice(range.end.character), text);
const at = (character) => ({ line: 0, character });

test("a rename reaches what the design imports, and the texts that import it", async () => {
  const text = "import dot.cfdg shape Row { Dot [] }";
  const imports = { "./dot.cfdg": "shape Dot { CIRCLE [] }", "row.cfdg": "an older text", "all.cfdg": "import row.cfdg shape All { Dot [] }", "other.cfdg": "shape Dot { }" };
  const analysis = await analyze(text, { name: "row.cfdg", imports });
  assert.equal((await analysis.prepareRename(at(29))).name, "Dot");
  const { files, warning } = await analysis.rename(at(29), "Spot");
  const texts = { ...imports, "row.cfdg": text };
  const expected = ["all.cfdg", "./dot.cfdg", "row.cfdg"].map((file) => [file, texts[file].replace("Dot", "Spot")]);
  assert.deepEqual(files.map(({ file, edits }) => [file, edited(texts[file], edits)]), expected);
  assert.match(warning, /code/);
  for (const refused of [() => analysis.rename(at(29), "Row"), () => analysis.rename(at(29), 1), () => analysis.prepareRename(at(18)), analysis.fixes]) {
    await assert.rejects(refused, { name: "CfdgError", kind: "Options" });
  }
});

test("an analysis has colours, signatures, chances, folds and fixes, and answers what it was asked before it was freed", async () => {
  const text = "shape A rule 3 { CIRCLE [hue 120 sat 1 b 1] } rule { Leaf [x sin(1)]\n\n}";
  const analysis = await analyze(text);
  const [swatch] = await analysis.colors();
  assert.deepEqual(swatch.color, { red: 0, green: 1, blue: 0, alpha: 1 });
  assert.match(edited(text, await analysis.recolor(swatch.range.start, { red: 0, green: 0, blue: 1 })), /\[hue 240 sat 1 b 1\]/);
  await assert.rejects(analysis.recolor(at(0), { red: 255, green: 0, blue: 0 }), /from 0 to 1/);
  assert.match((await analysis.signature(at(text.indexOf("1)")))).forms[0].label, /^sin\(/);
  assert.deepEqual((await analysis.highlights(at(6))).map(({ isDefinition }) => isDefinition), [true]);
  assert.deepEqual((await analysis.chances()).map(({ chance }) => chance), [0.75, 0.25]);
  assert.equal((await analysis.folds())[0].firstLine, 0);
  const leaf = at(text.indexOf("Leaf"));
  const fixes = analysis.fixes({ start: leaf, end: leaf });
  analysis.free();
  assert.match((await fixes).at(-1).title, /Create .*`Leaf`/);
  await assert.rejects(analysis.colors(), /freed/);
});

test("a wrong argument is refused", async () => {
  const calls = [
    ...[stats, lint, fix, pick].flatMap((call) => [call, (value) => call(ROW, value)]),
    decode,
    recipe,
    (value) => encode(value, new Uint8Array()),
    (value) => encode(ROW, value),
    (value) => shapeAt(ROW, value, 0),
    (value) => shapeAt(ROW, 0, value),
  ];
  for (const call of calls) {
    for (const value of [null, -1, 1.5, NaN, 1n, [1], Symbol("s")]) {
      await assert.rejects(call(value), (error) => error instanceof CfdgError && error.kind === "Options", `${call} with ${String(value)}`);
    }
  }
});
