/** The visitor's designs in the playground: links, files, imports, the storage and other tabs. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { strFromU8, unzipSync } from "fflate";

import { seeded } from "./random.js";
import { SITE, addTab, answer, arrives, drop, editor, inMenu, linkTo, namesOf, replaceText, showsText, textOf, visit } from "./site.js";
import { BROWSER, command, screenshot, until } from "./support.js";
import { FAN, MARKUP, button, copied, download, hasText, redraws, shownAddress, slider } from "./viewer.js";

const SMALL = { viewport: { width: 900, height: 560 } };
const chanceOf = (page) => page.locator("#chance").inputValue();
const setChance = (page, text) => page.locator("#chance").fill(text).then(() => page.keyboard.press("Enter"));
const saved = async (page, id = "save") => download(page, await inMenu(page, id));
const hashOf = (page) => page.evaluate(() => location.hash);
const row = (count) => `count = ${count} // 1..99\nshape Row { loop count [x 2] SQUARE [] }`;

async function rename(page, name) {
  await (await inMenu(page, "rename")).click();
  await answer(page, name);
}

test("designs: each comes back with its seed, sliders, view and undo history, and a stranger's link replaces none", async () => {
  const page = await visit("", SMALL);
  await replaceText(page, row(3));
  await hasText(page.locator("#status"), /^3 shapes/);
  await page.keyboard.press("ArrowLeft");
  await replaceText(page, row(4));
  await hasText(page.locator("#status"), /^4 shapes/);
  await slider(page, "count").fill("9");
  await setChance(page, "oak");
  await button(page, "Zoom in").click();
  const hash = await until(async () => /seed=oak&set.count=9&view=/.exec(await hashOf(page))?.input);

  await page.goto(SITE + linkTo(FAN, MARKUP));
  await hasText(page.locator("#note"), /came from a link/);
  await replaceText(page, `${FAN}// changed`);
  assert.deepEqual([await page.evaluate(() => window.hacked), (await namesOf(page)).length], [undefined, 2]);
  for (const leave of [() => {}, () => page.click("#samples [title=tide]").then(() => page.reload())]) {
    await leave();
    await arrives(page);
    await page.selectOption("#designs", "ridges.cfdg");
    await until(async () => (await hashOf(page)) === hash);
    await editor(page).press("ControlOrMeta+z");
    await showsText(page, row(3));
    await page.keyboard.press("ControlOrMeta+Shift+Z");
    await showsText(page, row(4));
    // The edit of the number has set its slider back.
    await until(async () => (await slider(page, "count").inputValue()) !== "3");
    await slider(page, "count").fill("9");
    await until(async () => (await hashOf(page)) === hash);
  }
  await page.goto(SITE);
  await showsText(page, row(4));
  await until(async () => (await chanceOf(page)) === "oak");
});

test("designs: one with a mistake shows nothing of the last, and keeps its own choice", async () => {
  const page = await visit(linkTo(FAN), SMALL);
  await button(page, "Favourite").click();
  await page.goto(SITE + linkTo(`${row(3)} }`, "broken.cfdg").replace("v=A", "seed=elm&set.count=7"));
  for (const come of [() => {}, () => page.reload()]) {
    await come();
    await page.locator("#error").waitFor();
    assert.deepEqual([await shownAddress(page), await page.locator(".sliders input, .star").count(), await page.locator("#download").isDisabled()], [null, 0, true]);
    assert.match(await copied(page, "Copy link"), /&seed=elm&set.count=7$/);
  }
  await screenshot(page, "playground-mistake");
  await replaceText(page, row(3));
  await hasText(page.locator("#status"), /^7 shapes/);
});

test("designs: a link that is damaged, huge, later or greedy gets a reason, and a full stop after one does no harm", async () => {
  const page = await visit("", SMALL);
  for (const [hash, reason] of [
    [linkTo(FAN).replace(/.{9}&v=A/, ""), /damaged/],
    [linkTo(" ".repeat(5e6)), /too long/],
    [linkTo(FAN).replace("link=1", "link=3"), /later version/],
    ["#own=gone", /not in this browser/],
  ]) {
    await page.goto(SITE + hash);
    await hasText(page.locator("#banner"), reason);
  }
  for (const [count, end] of [[5, "&seed=1."], [6, "."], [7, "&seed=1)."]]) {
    await page.goto(SITE + linkTo(row(count)).replace("&v=A", end));
    await hasText(page.locator("#status"), new RegExp(`^${count} shapes`));
    assert.equal(await chanceOf(page), "1");
  }
  await page.goto(SITE + linkTo("shape A { SQUARE [] A [r 1] A [r 2] }"));
  await hasText(page.locator("#error"), /memory limit of 512 MB|time limit of 20 s/);
});

test("designs: files import each other, and a link and a zip take them all to another browser", async () => {
  const main = "import parts/Row.cfdg\nstartshape Row";
  const page = await visit("", SMALL);
  await drop(page, { "row.cfdg": row(3), "main.cfdg": main, "secret.cfdg": "// import main.cfdg" });
  await showsText(page, main);
  await hasText(page.locator("#status"), /^3 shapes/);
  await setChance(page, "oak");
  await button(page, "Favourite").click();
  await until(() => page.locator(".star img").count());
  const link = new URL(await copied(page, "Copy link")).hash;
  assert.match(link, /^#link=2&/);
  const second = await addTab(page.context());
  await second.selectOption("#designs", "row.cfdg");
  await replaceText(second, row(5));
  await hasText(page.locator("#status"), /^5 shapes/);
  const zip = await saved(page, "save-all");
  assert.equal(strFromU8(unzipSync(zip)["row.cfdg"]), row(5));

  const other = await visit("", SMALL);
  await drop(other, { "designs.zip": zip });
  await hasText(other.locator("#status"), /^5 shapes/);
  assert.deepEqual([await namesOf(other), await chanceOf(other), await other.locator(".star img").count()], [["main.cfdg", "row.cfdg", "secret.cfdg"], "oak", 1]);
  await other.goto(SITE + link);
  await hasText(other.locator("#status"), /^3 shapes/);
  await hasText(other.locator("#note"), /from a link, with row.cfdg\./);
  await replaceText(other, `${main} [r 90]`);
  await until(async () => (await namesOf(other)).includes("main 2/row.cfdg"));
  await other.reload();
  await hasText(other.locator("#status"), /^3 shapes/);
});

test("designs: a file is read as the command reads it, and is saved in its own encoding", async () => {
  const page = await visit("", SMALL);
  const text = "// é\nshape A { CIRCLE [x 1±1] }\n";
  const [comment, rest] = [text.slice(0, 5), text.slice(5)];
  const encodings = {
    crlf: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    marked: (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r")}`),
    wide: (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    mixed: (text) => Buffer.concat([Buffer.from(comment, "latin1"), Buffer.from(text.replace(comment, ""))]),
  };
  for (const [name, encode] of Object.entries(encodings)) {
    await drop(page, { [`${name}.cfdg`]: encode(text) });
    await until(async () => (await page.title()).startsWith(name));
    await showsText(page, comment + rest);
    assert.deepEqual(await saved(page), encode(text), name);
    await editor(page).press("ControlOrMeta+End");
    await page.keyboard.type("// more\n");
    await showsText(page, `${text}// more\n`);
    if (name === "wide") await page.reload().then(() => arrives(page));
    assert.deepEqual(await saved(page), encode(`${text}// more\n`), name);
  }
  await drop(page, { "a.bin": Buffer.from([1, 0, 0, 2, 3]), "b.zip": "PK", "c.png": "none", "d.cfdg": row(2) });
  await hasText(page.locator("#banner"), /a.bin .* not a text file[^]*b.zip .* damaged[^]*c.png cannot be opened/);
  await showsText(page, row(2));
  if (BROWSER === "webkit") return;
  await page.setInputFiles("#files", { name: "d.cfdg", mimeType: "text/plain", buffer: Buffer.from(row(8)) });
  await hasText(page.locator("#banner"), /kept as d 2.cfdg/);
});

test("designs: a picture that is dropped with its design gives that picture again", async () => {
  const page = await visit("", SMALL);
  const png = command("-v OAK --generator 3.4.0 -s 90x60 -D turn=33 -".split(" "), FAN);
  await drop(page, { "fan.png": png, "fan.cfdg": FAN });
  await until(async () => (await chanceOf(page)) === "OAK");
  assert.ok((await download(page, page.locator("#download"))).equals(png));
});

test("designs: two tabs lose nothing to a rename or a deletion, and give no name twice", async () => {
  const page = await visit("", SMALL);
  for (let count = 0; count < 2; count++) await page.click("#new");
  const other = await addTab(page.context());
  await (await inMenu(other, "rename")).click();
  await replaceText(page, row(6));
  await answer(other, "Design");
  await hasText(other.locator("dialog .error"), /design.cfdg already/);
  await answer(other, "mine");
  for (const tab of [page, other]) {
    await until(async () => (await namesOf(tab)).join() === "design.cfdg,mine.cfdg");
    await showsText(tab, row(6));
  }
  await (await inMenu(other, "delete")).click();
  await button(other, "Delete").click();
  await hasText(page.locator("#note"), /deleted in another tab/);
  await replaceText(page, row(7));
  await hasText(page.locator("#note"), /is kept/);
  await until(async () => (await namesOf(other)).includes("mine.cfdg"));
});

/** Fills the storage to its last character. */
function fillStorage(page) {
  return page.evaluate(() => {
    for (let length = 2 ** 22, count = 0; length >= 1; ) {
      try {
        localStorage.setItem(`${count++}`, "x".repeat(length));
      } catch {
        length >>= 1;
      }
    }
  });
}

const freeStorage = (page) => page.evaluate(() => Object.keys(localStorage).forEach((key) => /^\d/.test(key) && localStorage.removeItem(key)));

test("designs: after random actions in two tabs, with a full storage among them, each shows its own design whole", async () => {
  const first = await visit(linkTo(row(1), "row.cfdg"), SMALL);
  const tabs = [first, await addTab(first.context(), linkTo(row(2), "row.cfdg"))];
  const { oneOf } = seeded(28);
  let count = 2;
  const type = (page) => replaceText(page, row(++count)).then(() => showsText(page, row(count)));
  const actions = [
    type,
    type,
    (page) => replaceText(page, `${row(++count)} }`),
    async (page) => page.selectOption("#designs", oneOf(await page.locator("#designs optgroup option").evaluateAll((all) => all.map(({ value }) => value)))),
    (page) => page.goto(SITE + linkTo(row(++count), "row.cfdg")).then(() => showsText(page, row(count))),
    (page) => setChance(page, oneOf(["OAK", "ELM"])),
    async (page) => (await hashOf(page)).includes("own=") && (await type(page), await rename(page, `name ${count}`)),
  ];
  const isWhole = async (page) => {
    const [text, status, fields] = [await textOf(page), await page.locator("#status").textContent(), new URLSearchParams((await hashOf(page)).slice(1))];
    const isDrawn = text.endsWith("} }") ? status === "Not drawn" : status.startsWith(`${parseInt(text.slice(8))} shape`);
    const isListed = (await page.locator("#designs").inputValue()) === (fields.get("own") ?? "");
    return isDrawn && isListed && (await chanceOf(page)) === (fields.get("v") ?? fields.get("seed"));
  };
  for (const tab of tabs) await type(tab);
  for (let step = 0; step < 24; step++) {
    if (step === 12) await fillStorage(first);
    const page = oneOf(tabs);
    await oneOf(actions)(page);
    if (step % 3 === 2) for (const tab of tabs) await until(() => isWhole(tab), `a whole page after step ${step}`);
  }
  // What the storage refuses survives Back, and is stored as soon as there is room.
  await first.goto(SITE + linkTo(FAN));
  await showsText(first, FAN);
  const long = `${row(5)} // ${"long ".repeat(400)}`;
  await replaceText(first, long);
  await hasText(first.locator("#note"), /Not kept/);
  await screenshot(first, "playground-full");
  await first.goBack();
  await showsText(first, FAN);
  await first.goForward();
  await showsText(first, long);
  await freeStorage(tabs[1]);
  await hasText(first.locator("#note"), /is kept/);
  await until(async () => (await namesOf(tabs[1])).includes("fan.cfdg"));
});

test("designs: what the first release stored opens, with its choice and its star", async () => {
  const page = await visit("", SMALL);
  const thumbnail = `data:image/png;base64,${command(["-s", "30", "-"], FAN).toString("base64")}`;
  await page.evaluate((records) => {
    localStorage.clear();
    for (const [key, record] of Object.entries(records)) localStorage.setItem(`cfdg.${key}`, JSON.stringify({ version: 1, ...record }));
  }, {
    "design.k1": { name: "old.cfdg", text: row(3).replace("\n", "\r\n") },
    "favourites.own.k1": { items: [{ fields: "seed=elm", thumbnail }] },
    last: { hash: "#link=1&own=k1&seed=oak&set.count=8" },
  });
  const later = await addTab(page.context());
  await hasText(later.locator("#status"), /^8 shapes/);
  assert.deepEqual([await chanceOf(later), await later.locator(".star").textContent()], ["oak", "elm"]);
  await redraws(later, () => replaceText(later, row(4)));
  assert.equal((await saved(later)).toString(), row(4).replace("\n", "\r\n"));
});
