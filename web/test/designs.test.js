/** The playground's state, and its designs with their names, imports, links and zips. None of it needs a browser. */

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";

import { build } from "esbuild";
import { strToU8, zipSync } from "fflate";

import { seeded } from "./random.js";
import { project, temporaryFolder } from "./support.js";

const MODULES = ["state", "designs/imports", "designs/link", "designs/names", "designs/opened", "designs/shelf", "files/archive"];
const outfile = `${temporaryFolder()}/playground.mjs`;
const contents = MODULES.map((name) => `export * from "./${name}.js";`).join("\n");
await build({ stdin: { contents, resolveDir: project("web/playground") }, bundle: true, format: "esm", outfile });
const { START, Shelf, importsOf, isDeleted, keyOf, next, openedBy, pack, readZip, sample, toName, writeZip } = await import(pathToFileURL(outfile));
const { analyze } = await import(pathToFileURL(project("web/dist/package/node.js")));

/** A browser's storage, with room for so many characters. */
class Storage {
  #room = Infinity;

  #used = () => Object.keys(this).reduce((sum, key) => sum + key.length + this[key].length, 0);

  /** Leaves this much room from now on. */
  leave(room) {
    this.#room = this.#used() + room;
  }

  getItem(key) {
    return this[key] ?? null;
  }

  setItem(key, value) {
    const more = value.length - (this[key]?.length ?? -key.length);
    if (more > 0 && this.#used() + more > this.#room) throw new Error("QuotaExceededError");
    this[key] = value;
  }

  removeItem(key) {
    delete this[key];
  }
}

const emptyStorage = () => void Object.defineProperty(globalThis, "localStorage", { value: new Storage(), configurable: true });
beforeEach(emptyStorage);

class Tab {
  shelf = new Shelf();
  state = next(START, { type: "open", opened: sample() }, this.shelf);

  do(type, more) {
    return (this.state = next(this.state, { type, ...more }, this.shelf));
  }

  open(name) {
    return this.do("open", { opened: { kind: "own", ...this.shelf.all().find((design) => design.name === name) } });
  }

  get texts() {
    return Object.fromEntries(this.state.designs.map(({ name, text }) => [name, text]));
  }
}

const designs = (texts) => Object.entries(texts).map(([name, text]) => ({ name, text }));
const importedTexts = ({ imports }) => imports.map(({ design }) => design.text);

/** What a visitor may do in one of two tabs. Each action keeps `model` up to date, and checks what it can. */
function actionsOf(pick, model) {
  const fresh = () => `// ${++model.count}${pick(["", " ".repeat(200)])}`;
  const name = () => pick(["a.cfdg", "A.cfdg", "a 2.cfdg", "lib.cfdg", "ridges.cfdg", "x/a.cfdg"]);
  const opens = (tab, opened) => {
    const { choice } = tab.do("open", { opened });
    const last = model.choices.get(keyOf(opened));
    if (last?.tab === tab) assert.equal(choice, last.choice, "a design comes back with its choice");
    if (opened.kind === "design") assert.equal(choice, "", "no choice outlives its design");
  };
  const type = (tab) => {
    const [{ opened, visit, choice }, text] = [tab.state, fresh()];
    if (opened.kind === "own") model.texts.delete(opened.text);
    model.texts.add(text);
    const now = tab.do("edit", { text });
    assert.deepEqual([now.opened.kind, now.opened.text, now.visit, now.choice], ["own", text, visit, choice]);
  };
  const join = (tab, other) => tab.shelf.find(other.state.opened.id) && opens(tab, { kind: "own", ...tab.shelf.find(other.state.opened.id) });
  return [
    type, type, type,
    (tab) => tab.do("sync"),
    (tab) => opens(tab, sample(pick(["ridges", "silk"]))),
    (tab) => opens(tab, { kind: "design", id: "packed", name: name(), text: "import lib.cfdg", carried: designs({ "lib.cfdg": "// carried" }) }),
    (tab) => tab.shelf.all().length > 0 && opens(tab, { kind: "own", ...pick(tab.shelf.all()) }),
    join, join, join,
    (tab) => model.texts.add(tab.do("new", { design: { name: name(), text: fresh() } }).opened.text),
    (tab) => tab.do("rename", { name: name() }),
    (tab) => {
      const [key, choice] = [keyOf(tab.state.opened), `seed=${++model.count}`];
      if (!isDeleted(tab.do("choose", { key, choice })) && tab.state.opened.kind !== "design") model.choices.set(key, { tab, choice });
    },
    (tab) => {
      const [main, library] = [`import lib.cfdg ${fresh()}`, fresh()];
      const now = tab.do("add", { designs: designs({ "lib.cfdg": library, "a.cfdg": main }) });
      assert.deepEqual([now.opened.text, importedTexts(now)], [main, [library]], "files that come together stay together");
      model.texts.add(main).add(library);
    },
    (tab) => {
      const { kind, id } = tab.state.opened;
      if (kind === "own") [tab.shelf, new Shelf()].forEach((shelf) => model.texts.delete(shelf.find(id)?.text));
      tab.do("delete");
    },
    () => localStorage.leave(pick([0, 60, 300, Infinity, Infinity])),
  ];
}

function checkTabs(tab, tabs, model) {
  const { opened, designs, unsaved } = tab.state;
  const names = designs.map(({ name }) => name.toLowerCase());
  assert.equal(new Set(names).size, names.length, "no two designs have one name");
  const held = new Set([new Shelf(), ...tabs.map(({ shelf }) => shelf)].flatMap((shelf) => shelf.all().map(({ text }) => text)));
  assert.deepEqual([...model.texts].filter((text) => !held.has(text)), [], "nothing that was typed is lost");
  for (const design of designs.filter(({ id }) => !unsaved.includes(id))) assert.deepEqual(new Shelf().find(design.id), design, "what is called kept is stored");
  if (opened.kind === "own" && !isDeleted(tab.state)) assert.deepEqual(opened, { kind: "own", ...tab.shelf.find(opened.id) });
  if (opened.kind !== "own") assert.deepEqual(importedTexts(tab.state), opened.carried ? ["// carried"] : [], "a link reads no own design");
  // The other tab may make a choice of its own for whatever it has open.
  if (model.choices.get(keyOf(opened))?.tab !== tab) model.choices.delete(keyOf(opened));
}

test("random actions in two tabs, which hear of each other late, with a storage that fills up", () => {
  const seen = { unsaved: 0, deleted: 0, copied: 0 };
  for (let seed = 1; seed <= (process.env.THOROUGH ? 400 : 80); seed++) {
    emptyStorage();
    const [pick, tabs, model] = [seeded(seed).oneOf, [new Tab(), new Tab()], { count: 0, texts: new Set(), choices: new Map() }];
    const actions = actionsOf(pick, model);
    try {
      for (let step = 0; step < 60; step++) {
        const tab = pick(tabs);
        const before = tab.state;
        pick(actions)(tab, tabs.find((other) => other !== tab));
        if (tab.state !== before) checkTabs(tab, tabs, model);
        seen.unsaved += tab.state.unsaved.length > 0;
        seen.deleted += isDeleted(tab.state);
        seen.copied += /^Another tab/.test(tab.state.notice?.text);
      }
      localStorage.leave(Infinity);
      for (const tab of [...tabs, ...tabs]) checkTabs((tab.do("sync"), tab), tabs, model);
      assert.deepEqual([tabs[0].state.unsaved, tabs[0].state.designs], [[], tabs[1].state.designs], "with room, both tabs come to the same");
    } catch (cause) {
      throw new Error(`with the seed ${seed}`, { cause });
    }
  }
  assert.ok(Object.values(seen).every((count) => count > 10), `the hard cases were reached: ${JSON.stringify(seen)}`);
});

test("a rename and typing in two tabs both stay, in either order", () => {
  for (const isTypedFirst of [true, false]) {
    emptyStorage();
    const [typing, renaming] = [new Tab(), new Tab()];
    typing.do("new", { design: { name: "a.cfdg", text: "old" } });
    renaming.open("a.cfdg");
    const steps = [() => typing.do("edit", { text: "new" }), () => renaming.do("rename", { name: "b" })];
    for (const step of isTypedFirst ? steps : steps.reverse()) step();
    assert.deepEqual(new Tab().texts, { "b.cfdg": "new" });
  }
});

test("undo histories give their room to a design", () => {
  const tab = new Tab();
  localStorage.setItem("cfdg.history.x", " ".repeat(999));
  localStorage.leave(0);
  assert.deepEqual(tab.do("edit", { text: "mine" }).unsaved, []);
});

test("what the first release stored opens: namesakes get numbers, and line ends are kept", () => {
  const stored = (id, text) => localStorage.setItem(`cfdg.design.${id}`, JSON.stringify({ version: 1, name: "a.cfdg", text }));
  stored("k2", "later");
  stored("k1", "one\r\ntwo");
  const tab = new Tab();
  assert.deepEqual(tab.texts, { "a.cfdg": "one\ntwo", "a 2.cfdg": "later" });
  tab.open("a.cfdg");
  tab.do("edit", { text: "one\nthree" });
  assert.deepEqual(new Shelf().find("k1"), { id: "k1", name: "a.cfdg", text: "one\nthree", original: btoa("one\r\ntwo") });
});

test("files that come again are not doubled, and changed ones replace nothing", () => {
  const tab = new Tab();
  const first = { "leaf.cfdg": "old", "tree.cfdg": "import leaf.cfdg", "other.cfdg": "same" };
  const second = { ...first, "leaf.cfdg": "new" };
  for (const files of [first, first]) tab.do("add", { designs: designs(files) });
  assert.deepEqual(tab.texts, first);
  for (const files of [second, second, { "other.cfdg": "changed" }]) tab.do("add", { designs: designs(files) });
  assert.deepEqual(tab.texts, { ...first, "tree 2/leaf.cfdg": "new", "tree 2/tree.cfdg": "import leaf.cfdg", "other 2.cfdg": "changed" });
  assert.deepEqual([importedTexts(tab.open("tree.cfdg")), importedTexts(tab.open("tree 2/tree.cfdg"))], [["old"], ["new"]]);
  tab.open("other.cfdg");
  assert.match(tab.do("rename", { name: "LEAF" }).notice.text, /leaf.cfdg already/);
  tab.open("tree 2/leaf.cfdg");
  assert.equal(tab.do("rename", { name: "tree 2/bud" }).opened.name, "tree 2/bud.cfdg");
});

test("a name stays in the top folder", () => {
  const names = { "../../a": "a.cfdg", "C:\\x\\B.CFDG": "C:/x/B.cfdg", " ": "design.cfdg", "e\u0301\n": "é.cfdg", "/a/./b.txt": "a/b.txt.cfdg" };
  for (const [given, name] of Object.entries(names)) assert.equal(toName(given), name);
});

test("the imports that are found are those that the library reads", async () => {
  const among = designs({ "a.cfdg": "import deep/b.cfdg", "deep/b.cfdg": 'import "../é f.cfdg"', "é f.cfdg": "", "c.cfdg": "", "d.txt.cfdg": "" });
  const cases = {
    "import a.cfdg": ["a.cfdg", "deep/b.cfdg", "é f.cfdg"],
    "import@N c.cfdg": ["c.cfdg"],
    'import /* a.cfdg */ @ N // a.cfdg\n "c.cfdg"': ["c.cfdg"],
    "include c.cfdg\nstartshape A rule A { SQUARE {} }": ["c.cfdg"],
    "// import a.cfdg\n# import a.cfdg\n/* import a.cfdg */ reimport = 1": [],
    'import "lib\\C.CFDG"': ["lib/C.CFDG"],
    'import "../c.cfdg"': ["../c.cfdg"],
    'import "d.txt"': ["d.txt"],
    "import i_pix.cfdg": [],
  };
  for (const [text, paths] of Object.entries(cases)) {
    const found = importsOf({ name: "main.cfdg", text }, among);
    assert.deepEqual(found.map(({ path }) => path), paths, text);
    const analysis = await analyze(text, { name: "main.cfdg", imports: new Map(found.map(({ path, design }) => [path, design.text])) });
    assert.deepEqual(analysis.imports().sort(), paths.toSorted(), text);
    assert.deepEqual(analysis.problems().filter(({ message }) => /no such file/.test(message)), [], text);
  }
  const circle = designs({ "a.cfdg": 'import "x/b.cfdg"', "b.cfdg": 'import "x/a.cfdg"' });
  assert.equal(importsOf(circle[0], circle).length, 1000);
});

test("a link has version 2 only with imports, and survives a mail and a sentence", async () => {
  const [main, ...carried] = designs({ "x/a.cfdg": "import b.cfdg // ±", "x/b.cfdg": "b = 1" });
  const read = (fields) => openedBy(new URLSearchParams(fields), new Shelf());
  const [plain, full] = [await pack(main, []), await pack(main, carried)];
  assert.deepEqual([plain[0], full[0], (await read(plain)).name], [["link", "1"], ["link", "2"], "a.cfdg"]);
  const id = full[1][1];
  assert.deepEqual(await read({ link: 2, design: `${id.slice(0, 9)}\n ${id.slice(9)}).` }), { kind: "design", id, ...main, carried });
  assert.equal((await read({ sample: "silk." })).name, "silk.cfdg");
  for (const json of ["null", "[]", '{"name":"a"}', '{"name":"a","text":"","imports":7}', '{"name":"a","text":"","imports":[{}]}']) {
    await assert.rejects(read({ design: deflateSync(json).toString("base64url") }), /damaged/, json);
  }
  await assert.rejects(read({ design: id.slice(0, -9) }), /damaged/);
  await assert.rejects(read({ link: 3, design: id }), /later version/);
  await assert.rejects(read({ sample: "gone" }), /no sample called “gone”/);
});

test("a zip gives back what went in, and a stranger's gives its designs or a reason", async () => {
  const entries = [{ path: "é/木.cfdg", bytes: Uint8Array.of(0xe9, 13, 10), choice: "seed=7", favourites: { items: [] } }];
  const zip = new Uint8Array(await writeZip(entries).arrayBuffer());
  assert.deepEqual(readZip(zip), { entries, problem: null });
  const bytes = strToU8("a");
  const foreign = readZip(zipSync({ "p/a.CFDG": bytes, "__MACOSX/p/._a.cfdg": bytes, "p/a.png": bytes, "playground.json": strToU8('{"version":2}') }));
  assert.deepEqual(foreign.entries, [{ path: "p/a.CFDG", bytes }]);
  assert.match(foreign.problem, /later version/);
  assert.throws(() => readZip(zip.subarray(0, 60)), /damaged/);
  assert.throws(() => readZip(zipSync({ "a.png": bytes })), /no .cfdg file/);
  assert.throws(() => readZip(zipSync({ "a.cfdg": new Uint8Array(33 << 20) }, { level: 0 })), /more than/);
});
