/** What the viewer must do on either page. `open(text)` gives a new page with that design, and a way to change it. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { seeded } from "./random.js";
import { BROWSER, command, pngSize, screenshot, until } from "./support.js";

export const MARKUP = "</pre><img src=x onerror=window.hacked=1>";
export const FAN = `turn = 20 // 0..90
shrink = 0.98
// ${MARKUP}
shape Fan { loop 30 [r turn s shrink] SQUARE [x 3 s 2..5 0.3 hue 0..90 sat 1 b 0.9] }
`;

export const picture = (page) => page.locator("#picture");
export const shownAddress = (page) => picture(page).getAttribute("src");
export const hasText = (locator, pattern) => until(async () => pattern.test((await locator.allTextContents()).join(" ")));

/** Does something, and waits until another picture has come and the page is at rest. */
export async function redraws(page, action) {
  const before = await shownAddress(page);
  await action();
  await until(async () => (await shownAddress(page)) !== before && (await page.locator(".stage").getAttribute("aria-busy")) === "false");
}

export async function download(page, button) {
  const [saved] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await saved.path());
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const slider = (page, name) => page.getByRole("slider", { name, exact: true });
const chance = (page) => page.locator("#chance");
const fields = async (page) => new URLSearchParams((await page.evaluate(() => location.hash)).slice(1));

/** Presses a button that copies, and gives the text. */
export async function copied(page, label) {
  await button(page, label).click();
  await until(() => button(page, "Copied").count());
  return page.evaluate(() => navigator.clipboard.readText());
}

/** The colours of the shown picture, or of the image that a selector names, at some fractions of its width and half its height. */
function colours(page, shares, selector = "#picture") {
  return page.evaluate(async ({ shares, selector }) => {
    const image = document.querySelector(selector);
    await image.decode();
    const context = Object.assign(document.createElement("canvas"), { width: image.naturalWidth, height: image.naturalHeight }).getContext("2d");
    context.drawImage(image, 0, 0);
    const at = (share) => context.getImageData(share * image.naturalWidth, image.naturalHeight / 2, 1, 1).data;
    return shares.map((share) => [...at(share)].slice(0, 3).map((level) => Math.round(level / 255)).join(""));
  }, { shares, selector });
}

/** Waits until the page draws nothing, and its picture is not a stand-in. */
async function rests(page) {
  const isAtRest = () => document.querySelector(".stage").ariaBusy === "false" && /scale\(1\)/.test(document.querySelector("#picture").style.transform);
  await until(() => page.evaluate(isAtRest));
}

export function testViewer(name, open) {


  test(`${name}: the picture fills the window, and a deep zoom is sharp and stays in the address, the star and the download`, async () => {
    // The edge between the two squares lies off the middle, at a place that depends on the picture's size.
    const edge = "shape Edge { SQUARE [sat 1 b 1] SQUARE [x 1.5 s 2 1 hue 240 sat 1 b 1] }";
    const { page } = await open(edge, { deviceScaleFactor: 2 });
    await until(() => picture(page).evaluate((image) => Math.abs(image.naturalWidth - devicePixelRatio * image.parentElement.offsetWidth) <= 2));
    const { width, height } = await page.locator(".surface").boundingBox();
    const shares = Array.from({ length: 500 }, (_, index) => index / 500);
    for (let step = 0; step < 7; step++) {
      const position = { x: width * shares[(await colours(page, shares)).indexOf("001")], y: height / 2 };
      await redraws(page, () => page.locator(".surface").evaluate((surface, { x, y }) => {
        const { left, top } = surface.getBoundingClientRect();
        surface.dispatchEvent(new WheelEvent("wheel", { deltaY: -400 * Math.log(8), clientX: left + x, clientY: top + y }));
      }, position));
      await rests(page);
    }
    const column = shares[(await colours(page, shares)).indexOf("001")];
    const box = await page.locator(".surface").boundingBox();
    await page.mouse.move(box.x + width * column, box.y + 99);
    await page.mouse.down();
    await redraws(page, () => page.mouse.move(box.x + width / 2, box.y + 99));
    await page.mouse.up();
    await rests(page);
    assert.deepEqual(await colours(page, [0.49, 0.51]), ["100", "001"]);
    await hasText(page.locator("#zoom"), /2\.1M×/);
    await page.keyboard.press("f");
    await page.fill("#size", "40");
    await page.fill("#height", "90");
    const png = await download(page, page.locator("#download"));
    const view = (await fields(page)).get("view");
    assert.ok(png.equals(command(["-v", "A", "-s", "40x90", "--view", view, "-"], edge)));
    await page.evaluate((src) => void document.body.append(Object.assign(new Image(), { src, id: "saved" })), `data:image/png;base64,${png.toString("base64")}`);
    assert.deepEqual(await colours(page, [0.45, 0.55], "#saved"), ["100", "001"]);
    await page.reload();
    await until(() => shownAddress(page));
    assert.deepEqual(await colours(page, [0.49, 0.51]), ["100", "001"]);
    await redraws(page, () => page.keyboard.press("0"));
    await until(async () => !(await fields(page)).has("view"));
    await redraws(page, () => page.locator(".star").click());
    assert.equal((await fields(page)).get("view"), view);
  });

  test(`${name}: reload and Back keep the variation and the sliders, and keys work after a slider`, async () => {
    const { page } = await open(FAN);
    const turn = page.getByRole("slider", { name: "turn" });
    assert.deepEqual([await turn.getAttribute("max"), await page.getByRole("slider", { name: "shrink" }).getAttribute("max")], ["90", "0.99"]);
    await redraws(page, () => turn.click());
    await redraws(page, () => page.keyboard.press("ArrowRight"));
    await page.reload();
    await until(() => shownAddress(page));
    assert.deepEqual([await chance(page).inputValue(), await turn.inputValue()], ["B", "45"]);
    assert.equal(await copied(page, "Copy as definitions"), "turn = 45 // 0..90\nshrink = 0.98\n");
    await redraws(page, () => page.goBack());
    assert.deepEqual([await chance(page).inputValue(), await turn.inputValue()], ["A", "45"]);
    await redraws(page, () => page.goBack());
    assert.equal(await turn.inputValue(), "20");
  });

  test(`${name}: the grid and the favourites choose variations`, async () => {
    const { page } = await open(FAN);
    await page.keyboard.press("g");
    await until(async () => (await page.locator("#grid img").count()) === 12);
    await screenshot(page, `${name}-grid`);
    const codes = async (kind) => {
      await button(page, kind).click();
      await hasText(page.locator("#grid-status"), /of 120/);
      await until(async () => (await page.locator("#grid img").count()) === 12);
      return page.locator(".cells span").allTextContents();
    };
    const [different, alike] = [await codes("Most different"), await codes("More like this")];
    assert.ok(alike[0] === "A" && [different, alike].every((some) => new Set(some).size === 12 && some.some((code) => code.length > 1)));
    assert.notDeepEqual(different.sort(), alike.sort());
    await page.keyboard.press("Escape");
    assert.ok(await page.locator("#grid").isHidden());
    await button(page, "Twelve variations").click();
    await redraws(page, () => button(page, "E").click());
    await page.keyboard.press("f");
    await redraws(page, () => button(page, "Next variation").click());
    await redraws(page, () => page.selectOption("#generator", "3.4.0"));
    await button(page, "Favourite").click();
    await until(async () => (await page.locator(".star img").count()) === 2);
    await page.reload();
    await until(() => shownAddress(page));
    assert.match(await copied(page, "Copy as works"), /^\[\[work]]\nname = "fan-E"\n[^]*variation = "F"\ngenerator = "3.4.0"\n/);
    await button(page, "Remove F, 3.4.0").click();
    await redraws(page, () => page.locator(".star").click());
    assert.deepEqual([await chance(page).inputValue(), await button(page, "Favourite").getAttribute("aria-pressed")], ["E", "true"]);
  });

  test(`${name}: a colour has a picker and a formula no slider, and a star never gets another picture's thumbnail`, async () => {
    const { page } = await open("import colors.cfdg\nink = 16711680\nk = 2 // 1..9\nhalf = k / 2\nshape A { SQUARE [s half trans rgb(ink)] }");
    assert.equal(await slider(page, "half").count(), 0);
    await page.locator("[type=color]").evaluate((picker) => {
      picker.value = "#0000ff";
      picker.dispatchEvent(new Event("change"));
      document.querySelector("[aria-label=Favourite]").click();
    });
    await until(() => page.locator(".star img").count());
    await rests(page);
    assert.deepEqual([await colours(page, [0.5]), await colours(page, [0.5], ".star img")], [["001"], ["001"]]);
    assert.equal(await copied(page, "Copy as definitions"), "ink = 255 // colour #0000ff\nk = 2 // 1..9\n");
  });

  test(`${name}: a star outlasts the pasting of its values, and a number that is changed behind a mistake wins`, async () => {
    const { page, edit } = await open(FAN);
    const isStarred = () => button(page, "Favourite").getAttribute("aria-pressed");
    await redraws(page, () => slider(page, "turn").fill("40"));
    await button(page, "Favourite").click();
    await redraws(page, () => edit(FAN.replace("20", "40")));
    assert.equal(await isStarred(), "true");
    await button(page, "Favourite").click();
    assert.deepEqual([await isStarred(), await page.locator(".star").count()], ["false", 0]);
    await redraws(page, () => slider(page, "turn").fill("50"));
    await redraws(page, () => slider(page, "shrink").fill("0.95"));
    await edit(`${FAN.replace("20", "40")} oops`);
    await hasText(page.locator("#error"), /oops/);
    await page.reload();
    await hasText(page.locator("#error"), /oops/);
    await redraws(page, () => edit(FAN));
    assert.deepEqual([await slider(page, "turn").inputValue(), await slider(page, "shrink").inputValue()], ["20", "0.95"]);
  });

  test(`${name}: growth, animations and sliders play, and download as the command's films`, async () => {
    const { page, edit } = await open(FAN, { viewport: { width: 1000, height: 600 } });
    await slider(page, "Frame").fill("57");
    await hasText(page.locator("#status"), /Frame 57 of 60/);
    await button(page, "Watch it grow").click();
    await hasText(page.locator("#status"), /30 shapes/);
    await page.selectOption("#format", "gif");
    await page.fill("#frames", "4");
    await page.fill("#size", "50");
    await button(page, "Play turn").click();
    await hasText(page.locator("#status"), /Frame [2-4] of 4/);
    await redraws(page, () => button(page, "Next variation").click());
    await hasText(page.locator("#command"), /-v B .*--morph 'turn=0\.\.90' .*\.gif$/);
    // Space is not for the button that was clicked last.
    await page.keyboard.press("Space");
    await until(() => button(page, "Play the animation").count());
    for (const format of ["gif", "apng"]) {
      await page.selectOption("#format", format);
      const flags = `-v B -s 50 -a 4 --fps 20 --morph turn=0..90 --format ${format} -`;
      assert.ok((await download(page, page.locator("#download"))).equals(command(flags.split(" "), FAN)), format);
    }
    await hasText(page.locator("#command"), /--morph 'turn=0\.\.90' .*\.apng$/);
    await redraws(page, () => edit("shape Hand { SQUARE [r (90 * frame())] }"));
    await button(page, "Play the animation").click();
    await hasText(page.locator("#status"), /Frame [2-4] of 4/);
    await button(page, "Pause").click();
  });

  test(`${name}: a long render appears while it grows, and what Stop keeps can be downloaded`, async () => {
    const { page, edit } = await open(FAN, { viewport: { width: 1000, height: 500 } });
    const endless = "shape Slow { loop 1e15 [r 7] { SQUARE [x 0..9 s 0.1] loop 1e3 [] if (0) CIRCLE [] } }";
    const slowToPaint = "CF::Size = [s 1] shape Veil { loop 2e5 [r 1] CIRCLE [x 0..0.2 hue 0..360 sat 1 b 1 a -0.9] }";
    for (const [text, stage] of [[slowToPaint, /Painting… \d|Drawing…/], [endless, /Drawing… [\d,]+ shapes/]]) {
      const before = await shownAddress(page);
      await edit(text);
      await until(async () => (await shownAddress(page)) !== before);
      await hasText(page.locator("#status"), stage);
      await screenshot(page, `${name}-progress`);
      await button(page, "Stop").click();
      await hasText(page.locator("#status"), /Stopped at [\d,]+ shapes/);
    }
    const shapes = (await page.locator("#status").textContent()).replace(/\D/g, "");
    await page.fill("#size", "60");
    assert.ok((await download(page, page.locator("#download"))).equals(command(["-v", "A", "-s", "60", "--stop-after", shapes, "-"], endless)));
  });

  test(`${name}: a click names the lines that drew a shape, and lights up their part`, async () => {
    const { page } = await open("shape Pair {\n  Left [x -1]\n  SQUARE [x 1 hue 240 sat 1 b 1]\n}\nshape Left {\n  SQUARE [sat 1 b 1]\n}");
    const { width, height } = await page.locator(".surface").boundingBox();
    await page.locator(".surface").click({ position: { x: width * 0.25, y: height / 2 } });
    await hasText(page.locator("#calls"), /SQUARE.*fan\.cfdg:6 in Left.*fan\.cfdg:2 in Pair/);
    await redraws(page, () => button(page, "Light up Left").click());
    await screenshot(page, `${name}-calls`);
    assert.deepEqual(await colours(page, [0.25, 0.75]), ["100", "111"]);
    await redraws(page, () => page.locator("#highlight").click());
    await page.keyboard.press("Escape");
    assert.deepEqual([await colours(page, [0.25, 0.75]), await page.locator("#calls").isHidden()], [["100", "001"], true]);
  });

  test(`${name}: after any sequence of actions, the controls and the picture are those of the address`, async () => {
    const { page } = await open(FAN, { viewport: { width: 1000, height: 500 } });
    const { below, oneOf } = seeded(28);
    const press = (key) => () => page.locator(".surface").evaluate((surface, key) => void surface.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true })), key);
    const actions = [
      ...["ArrowRight", "ArrowLeft", "+", "-", "f", "g", " "].map(press),
      () => slider(page, "turn").fill(String(below(90))),
      () => page.selectOption("#kind", oneOf(["v", "seed"])),
      () => page.evaluate(() => document.querySelector(".star")?.click()),
    ];
    const look = async () => {
      await rests(page);
      const controls = [chance(page), page.locator("#kind"), slider(page, "turn")].map((control) => control.inputValue());
      const shares = Array.from({ length: 200 }, (_, index) => index / 200);
      return Promise.all([...controls, page.locator("#zoom").textContent(), button(page, "Favourite").getAttribute("aria-pressed"), colours(page, shares)]);
    };
    for (let round = 0; round < 2; round++) {
      for (let step = 0; step < 20; step++) await oneOf(actions)();
      await page.evaluate(() => document.querySelector(".player > :last-child").click());
      await redraws(page, () => slider(page, "shrink").fill(String(0.95 + round / 50)));
      const before = await look();
      await page.reload();
      await until(() => shownAddress(page));
      assert.deepEqual(await look(), before);
    }
  });

  test(`${name}: errors and warnings are text, and the last good picture stays`, async () => {
    const { page, edit } = await open(FAN);
    const good = await shownAddress(page);
    await edit(`shape Fan { ${MARKUP}`);
    await until(async () => (await page.locator("#error").textContent()).includes(MARKUP));
    await screenshot(page, `${name}-error`);
    assert.deepEqual([await shownAddress(page), await page.evaluate(() => window.hacked)], [good, undefined]);
    for (const control of [page.locator("#download"), button(page, "Favourite")]) assert.ok(await control.evaluate((own) => own.disabled));
    await edit("shape Fan { SQUARE [] Gone [] }");
    await hasText(page.locator("#error"), /Gone/);
    await button(page, "Twelve variations").click();
    await until(() => page.locator("#error").isHidden());
    await button(page, "Twelve variations").click();
    await hasText(page.locator("#error"), /Gone/);
    await edit("shape Fan { SQUARE [b 1] }");
    await hasText(page.locator("#show-warnings"), /the picture is blank/);
    assert.deepEqual([await page.locator("#error").isHidden(), await page.locator("#warnings").isHidden()], [true, true]);
    await page.locator("#show-warnings").click();
    await screenshot(page, `${name}-warnings`);
    await button(page, "Close the warnings").click();
    assert.ok(await page.locator("#warnings").isHidden());
  });

  test(`${name}: a download has the command's bytes, and one that fails says why`, async () => {
    const { page, edit } = await open(FAN);
    await redraws(page, () => page.getByRole("slider", { name: "turn" }).fill("40"));
    await page.fill("#size", "640");
    const png = await download(page, page.locator("#download"));
    assert.deepEqual(pngSize(png), [640, 640]);
    assert.ok(png.equals(command(["-v", "A", "-s", "640", "-D", "turn=40", "-"], FAN)));
    await page.selectOption("#format", "svg");
    assert.match((await download(page, page.locator("#download"))).toString(), /<svg/);
    for (const [id, value] of Object.entries({ format: "pdf", paper: "A6-landscape", fit: "cover" })) await page.selectOption(`#${id}`, value);
    await page.fill("#margin", "1cm");
    const pdf = command("-v A -s A6-landscape --fit cover --margin 1cm -D turn=40 --format pdf -".split(" "), FAN);
    assert.ok((await download(page, page.locator("#download"))).equals(pdf));
    await page.selectOption("#paper", "");
    await edit("shape Fan { SQUARE [] Dust [s 0.0001] } shape Dust { Gone [] }");
    await hasText(page.locator("#warnings"), /no rules/);
    await page.fill("#size", "30000");
    await page.click("#download");
    await hasText(page.locator("#download-status"), /failed[^]*Gone/);
  });

  test(`${name}: it fits a phone, is dark or light, and every control has a name`, async () => {
    const { page } = await open(FAN, { viewport: { width: 375, height: 720 }, hasTouch: true, colorScheme: "dark" });
    await screenshot(page, `${name}-phone`);
    const width = await page.evaluate(() => document.documentElement.clientWidth);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    assert.equal((await picture(page).boundingBox()).width, width);
    await page.setViewportSize({ width: 844, height: 390 });
    await until(async () => (await page.locator(".surface").boundingBox()).height > 220);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await background();
    await button(page, "Dark or light").click();
    await page.reload();
    await until(async () => (await background()) !== dark);
    if (BROWSER === "webkit") return;
    await until(() => shownAddress(page));
    const controls = (await page.locator("body").ariaSnapshot()).split("\n").filter((line) => /- (button|slider|textbox|combobox|spinbutton)/.test(line));
    assert.ok(controls.length > 15);
    assert.deepEqual(controls.filter((line) => !line.includes('"')), []);
  });
}
