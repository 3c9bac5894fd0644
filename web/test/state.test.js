/** The viewer's state and its scheduler, which need no browser. */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { choiceFields, fieldsOf, readChoice, toHash } from "../viewer/address.js";
import { Scheduler } from "../viewer/scheduler.js";
import { commandFor, downloadName, downloadSettings, stageSettings } from "../viewer/settings.js";
import { framesOf } from "../viewer/sheet.js";
import { INITIAL, identity, isDrawable, next } from "../viewer/state.js";
import { adjustable, definitionsText, sliderRange } from "../viewer/variables.js";
import { moved, standIn, whole } from "../viewer/view.js";
import { worksText } from "../viewer/works.js";
import { seeded } from "./random.js";
import { CFDG, command, temporaryFolder } from "./support.js";

const STAGE = { width: 300, height: 200 };
const SIZE = [300, 200];
const designOf = (key) => ({ key, name: `${key}.cfdg`, chance: { kind: "seed", text: key } });
const variable = (name, value, more) => ({ name, value, range: null, ...more });
const opening = (key, hash = "") => ({ type: "open", design: designOf(key), choice: readChoice(fieldsOf(hash), designOf(key)) });
const reading = (...variables) => ({ type: "read", reading: { variables, isAnimated: false } });
const after = (...actions) => actions.reduce(next, INITIAL);

function randomAction({ below, oneOf }, state) {
  const name = () => oneOf(["a", "b", "ß::c"]);
  const chance = () => oneOf([{ kind: "v", text: "ABC" }, { kind: "seed", text: oneOf(["1", "etc.", "a&b=c #é)"]) }]);
  const view = () => moved(state.choice.view ?? whole(STAGE), STAGE, { factor: oneOf([0, 0.5, 3, 1e5]), about: { x: below(300) - 150, y: below(200) - 100 } });
  const choose = (choice) => ({ type: "choose", choice, isSettled: below(4) > 0 });
  const text = () => ({ type: "read", reading: { variables: ["a", "b", "ß::c"].filter(() => below(5)).map((own) => variable(own, oneOf([1, 1, 1, 2, null]))), isAnimated: !below(2) } });
  return oneOf([
    () => opening(oneOf(["x", "y"]), oneOf(["", "#v=abc&set.b=2&set.a=1&set.gone=5", "#seed=7&view=0.2,0.3,40@90x60&generator=3.4.0"])),
    () => ({ type: "rename", key: "copy", name: "copy.cfdg" }),
    text,
    text,
    () => ({ type: "fail", message: "a mistake" }),
    () => choose({ chance: chance() }),
    () => choose({ generator: oneOf(["standard", "3.4.0"]) }),
    () => choose({ values: new Map(state.choice.values).set(name(), oneOf([1, 2, -1e-7, 1e21])) }),
    () => choose({ view: view() }),
    () => ({ type: "restore", recipe: oneOf([{}, { seed: "s", definitions: ["a=5", "b=[x 1]"], stop_after: 9 }, { variation: "Q", frame: { number: 3, frames: 4 }, morph: ["a=0..1"] }]) }),
    () => ({ type: "stop", shapes: oneOf([null, 500]) }),
    () => ({ type: oneOf(["resume", "pause", "advance", "advance", "advance"]) }),
    () => ({ type: "play", ...(below(2) && { morph: { name: name(), from: 0, to: 9 } }) }),
    () => ({ type: "scrub", frame: oneOf([null, 1, 60]) }),
    () => ({ type: "highlight", shape: oneOf([null, "Tree"]) }),
    () => ({ type: "trace", hit: { shape: "SQUARE", calls: [] } }),
    () => ({ type: "grid", kind: oneOf([null, "next", "alike"]) }),
    () => ({ type: "sheet", sheet: oneOf([{ frames: oneOf(["", "1", "2", "3", "1e9"]) }, { bounce: !below(2) }, { format: oneOf(["png", "gif"]) }]) }),
  ])();
}

/** What must hold after each action. */
function assertStep(before, action, state) {
  const { choice, reading, motion, design } = state;
  if (!design) return assert.equal(state, INITIAL);
  const valueIn = ({ variables }, name) => variables.find((own) => own.name === name)?.value ?? null;
  const fields = (own) => choiceFields(own.choice).toString();
  if (action.type === "open") assert.deepEqual({ ...state, opening: 1, revision: 1 }, next(INITIAL, action), "nothing of the last design stays");
  else if (!["choose", "read", "restore"].includes(action.type)) assert.equal(fields(state), fields(before), "only choosing changes the choice");
  for (const [name, value] of reading ? choice.values : []) assert.ok(![null, value].includes(valueIn(reading, name)), "each value moves a variable");
  if (action.type === "read" && before.reading) {
    const unedited = [...before.choice.values].filter(([name]) => valueIn(before.reading, name) === valueIn(reading, name));
    assert.deepEqual([...choice.values], unedited, "an edited number wins over its slider, and the others stay");
  }
  for (const end of ["", ".", ").", ","]) assert.equal(choiceFields(readChoice(fieldsOf(toHash(choiceFields(choice)) + end), design)).toString(), fields(state));
  if (motion) assert.ok(motion.frame >= 1 && motion.frame <= framesOf(state.sheet) && (!motion.direction || isDrawable(state)));
  if (motion?.morph && reading) assert.notEqual(valueIn(reading, motion.morph.name), null);
  const picture = (own) => JSON.stringify([own.revision, stageSettings({ ...own, highlight: null }, SIZE)]);
  if (state.hit && action.type !== "trace") assert.equal(picture(state), picture(before), "a clicked shape goes with its picture");
  if (state.stop && !["stop", "restore"].includes(action.type)) assert.equal(identity(state, { view: null }), identity(before, { view: null }), "so does a stop");
  if (state.notice && action.type !== "restore") assert.equal(identity(state), identity(before), "and a notice");
  const [shown, saved] = [stageSettings(state, SIZE), downloadSettings(state)];
  for (const name of ["variation", "seed", "generator", "definitions", "view", "morph", "stopAfter"]) assert.deepEqual(saved[name], shown[name], name);
  assert.equal(saved.highlight, undefined);
}

test("the state holds together through random sequences of actions", () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = seeded(seed);
    for (let state = INITIAL, step = 0; step < 60; step++) {
      const [before, action] = [state, randomAction(random, state)];
      const copy = structuredClone(before);
      state = next(before, action);
      assert.deepEqual(before, copy, "an earlier state is never changed");
      try {
        assertStep(before, action, state);
      } catch (cause) {
        throw new Error(`seed ${seed}, step ${step}: ${action.type}: ${cause.message}`, { cause });
      }
    }
  }
});

/** A scheduler between a state and a host whose jobs end only when they are told to. */
function bench(timers) {
  const own = { state: INITIAL, shown: null, jobs: [] };
  const draw = (settings, purpose, report) => {
    assert.ok(!own.jobs.some((job) => job.purpose === purpose), `one job for ${purpose}`);
    const job = { settings, purpose, report, isStopped: false };
    const result = new Promise((resolve) => (job.end = (picture) => own.jobs.includes(job) && resolve(picture, (own.jobs = own.jobs.filter((other) => other !== job)))));
    job.finish = () => job.end({ file: { size: 1 }, shapes: job.isStopped ? 3 : (settings.stopAfter ?? 77), isStopped: job.isStopped || "stopAfter" in settings, settings });
    own.jobs.push(job);
    return { result, stop: () => (job.isStopped = true), cancel: () => job.end(null) };
  };
  const show = async (shot) => {
    assert.equal(shot.state.opening, own.state.opening, "no picture outlives its design");
    own.shown = shot;
  };
  const ignore = () => {};
  const onStop = (shapes) => own.apply({ type: "stop", shapes });
  own.scheduler = new Scheduler({ draw }, { onProgress: ignore, onBusy: ignore, onShot: show, onPreview: show, onStop, onError: (cause) => (own.failure = cause) });
  own.apply = (action) => {
    own.state = next(own.state, action);
    own.scheduler.follow(own.state, SIZE);
  };
  own.wait = async (milliseconds) => {
    for (const step of [0, milliseconds]) await new Promise((resume) => (timers.tick(step), setImmediate(resume)));
    assert.ifError(own.failure);
  };
  return own;
}

test("whenever jobs end, the picture at rest is the one that the state asks for", async ({ mock }) => {
  mock.method(performance, "now", () => 0);
  mock.timers.enable({ apis: ["setTimeout"] });
  for (let seed = 0; seed < 150; seed++) {
    const [random, own] = [seeded(seed), bench(mock.timers)];
    for (let step = 0; step < 50; step++) {
      const job = random.oneOf([...own.jobs, null]);
      const act = () => own.apply(randomAction(random, own.state));
      random.oneOf([act, act, () => job?.finish(), () => job?.report(random.oneOf([{ shapes: 900 * step }, { painted: 0.5 }])), () => own.scheduler.stop()])();
      await own.wait(random.oneOf([0, 0, 300, 800]));
    }
    while (own.jobs.length > 0) await own.wait((own.jobs[0].finish(), 0));
    const { state, shown } = own;
    if (!isDrawable(state) || state.stop?.shapes === null) continue;
    assert.deepEqual([shown.state.revision, shown.settings], [state.revision, stageSettings(state, SIZE)], `seed ${seed}`);
  }
});

test("a slow picture grows, and Stop keeps what is shown without waiting for the host", async ({ mock }) => {
  mock.method(performance, "now", () => 0);
  mock.timers.enable({ apis: ["setTimeout"] });
  for (const [progress, counts] of [[{ shapes: 250 }, [100, 250]], [{ painted: 0.01 }, [100, 1000]]]) {
    const own = bench(mock.timers);
    [opening("x"), reading()].forEach(own.apply);
    own.jobs[0].report(progress);
    for (const count of counts) {
      await own.wait(700);
      await own.wait((own.jobs[1].finish(), 0));
      assert.equal(own.shown.picture.shapes, count);
    }
    own.scheduler.stop();
    assert.deepEqual([own.jobs, downloadSettings(own.state).stopAfter], [[], counts[1]]);
    await own.wait(2000);
    assert.deepEqual([own.jobs, own.shown.picture.shapes], [[], counts[1]]);
  }
});

test("a gesture keeps its point still, however deep it goes", () => {
  const about = { x: 61, y: -37 };
  for (let view = whole({ width: 900, height: 900 }); view.zoom < 1e11; ) {
    const closer = moved(view, STAGE, { factor: 7, about });
    const { scale, x, y } = standIn(view, closer, STAGE);
    assert.ok(Math.hypot(about.x * scale + x - about.x, about.y * scale + y - about.y) < 0.05, `${view.zoom}`);
    view = closer;
  }
  assert.equal(moved({ ...whole(STAGE), zoom: 2 }, STAGE, { factor: 0.4 }), null);
});

test("sliders leave formulas alone, and step as their ranges suggest", () => {
  const variables = [variable("petals", 6, { range: [3, 12] }), variable("angle", 60, { isDerived: true }), variable("ink", 255, { isColor: true })];
  assert.equal(definitionsText(after(opening("x", "#set.petals=9"), reading(...variables))), "petals = 9 // 3..12\nink = 255 // colour #0000ff\n");
  assert.equal(adjustable(after(opening("x", "#set.angle=5"), reading(...variables))).length, 3, "a released link may set one");
  const steps = [[1, [0, 3]], [2, null], [6, [3, 12]], [4, [3, 6]], [20, null], [0.5, [0, 90]]].map(([value, range]) => sliderRange({ value, range }).step);
  assert.deepEqual(steps, [0.01, 0.01, 1, 1, 1, 0.1]);
});

test("a played slider follows its range, and a recipe's morph keeps its own", () => {
  const ranged = (...range) => reading(variable("a", 6, { range }));
  const morphAfter = (action) => after(opening("x"), ranged(3, 12), action, ranged(4, 30)).motion.morph;
  assert.deepEqual(morphAfter({ type: "play", morph: { name: "a", from: 3, to: 12 } }), { name: "a", from: 4, to: 30 });
  assert.deepEqual(morphAfter({ type: "restore", recipe: { frame: { number: 1, frames: 4 }, morph: ["a=5..7"] } }), { name: "a", from: 5, to: 7 });
});

const DESIGN = "turn = 20\nink = 0\nshape Fan { loop 9 [r turn] SQUARE [x 2..3 hue ink sat 1 b 1] }";

function folderWith(name) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, name), DESIGN);
  return folder;
}

test("a restored recipe gives the command that draws the same file", { skip: process.platform === "win32" }, () => {
  const name = "-it's é.cfdg";
  const folder = folderWith(name);
  for (const flags of [
    "-v Q --generator 3.4.0 -s 40x30 -D turn=-7 -D ink=#00a first.png",
    "--seed=-x/y -s 2x3cm --dpi 50 --fit cover --margin 5%,1mm --view 0.4,0.5,3@50x50 --stop-after 4 first.png",
    "-v B -s 30 -a 3 --fps 20 --morph turn=-5..9 --bounce first.gif",
    "-v B -s 30 -a 5 -f 2 first.png",
  ]) {
    const [first, ...words] = [flags.split(" ").at(-1), ...flags.split(" ").slice(0, -1)];
    command([...words, `./${name}`, first], "", folder);
    const recipe = JSON.parse(execFileSync(CFDG, ["info", "--json", first], { cwd: folder }));
    const state = after(opening(name.replace(".cfdg", "")), reading(variable("turn", 20), variable("ink", 0)), { type: "restore", recipe });
    assert.equal(state.notice, "The picture's settings are restored.");
    const line = commandFor(downloadSettings(state), name, downloadName(state));
    execFileSync("sh", ["-c", `${line} -q`], { cwd: folder, env: { PATH: `${dirname(CFDG)}:${process.env.PATH}` } });
    const again = JSON.parse(execFileSync(CFDG, ["info", "--json", `./${downloadName(state)}`], { cwd: folder }));
    assert.deepEqual({ ...again, definitions: 0 }, { ...recipe, definitions: 0 }, line);
    assert.deepEqual(again.definitions, recipe.definitions.map((own) => own.replace("#00a", "170")).sort());
  }
  const left = after(opening("x"), reading(), { type: "restore", recipe: { seed: "1", border: 0, crop: false, definitions: ["k=1"] } }).notice;
  assert.equal(left, "The picture's settings are restored, except for: border 0; k=1.");
});

test("stars that are copied as works draw the starred pictures", () => {
  const folder = folderWith("fan 2.cfdg");
  const design = { ...designOf("fan 2"), work: { size: [30, 20], definitions: ["ink = 90", "turn=1"] } };
  const stars = ["v=Q&generator=3.4.0&set.turn=1e21", 'seed=a"/\\b&view=0.4,0.5,3@50x50', "seed=Q"];
  mkdirSync(join(folder, "gallery"));
  writeFileSync(join(folder, "cfdg.toml"), worksText(design, stars.map((star) => readChoice(fieldsOf(star), design))));
  execFileSync(CFDG, ["batch", "-q"], { cwd: folder });
  assert.equal(readdirSync(join(folder, "gallery")).filter((name) => /^fan_2-.*\.png$/.test(name)).length, 3);
  for (const [work, flags] of [
    ["fan_2-Q", ["-v", "Q", "--generator", "3.4.0", "-D", "turn=1e21"]],
    ["fan_2-a_b", ["--seed", 'a"/\\b', "--view", "0.4,0.5,3@50x50", "-D", "turn=1"]],
    ["fan_2-Q-2", ["--seed", "Q", "-D", "turn=1"]],
  ]) {
    command(["--work", work, "work.svg"], "", folder);
    command([...flags, "-D", "ink=90", "-s", "30x20", "fan 2.cfdg", "plain.svg"], "", folder);
    const [own, plain] = ["work.svg", "plain.svg"].map((name) => readFileSync(join(folder, name), "utf8").replace(/<metadata.*?<\/metadata>/s, ""));
    assert.equal(own, plain, work);
  }
});
