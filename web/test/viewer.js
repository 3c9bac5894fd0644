/** What the viewer must do on either page. `open(text)` gives a new page with that design, and a way to change it. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { command, pngSize, screenshot, until } from "./support.js";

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

export function testViewer(name, open) {
  const button = (page, name) => page.getByRole("button", { name, exact: true });
  const chance = (page) => page.locator("#chance");

  test(`${name}: the picture fills the window at the screen's density, and zooms and pans`, async () => {
    const { page } = await open(FAN, { deviceScaleFactor: 2 });
    const hasPixels = (factor) => until(() => picture(page).evaluate((image, factor) => Math.abs(image.naturalWidth - factor * image.offsetWidth) <= factor, factor));
    await hasPixels(2);
    const whole = await picture(page).boundingBox();
    assert.deepEqual(whole, await page.locator(".stage").boundingBox());
    await button(page, "Zoom in").click();
    await hasPixels(4);
    const zoomed = await picture(page).boundingBox();
    await page.mouse.move(whole.x + 200, whole.y + 200);
    await page.mouse.down();
    await page.mouse.move(whole.x + 260, whole.y + 200);
    await page.mouse.up();
    assert.equal(Math.round((await picture(page).boundingBox()).x - zoomed.x), 60);
    await page.keyboard.press("0");
    assert.deepEqual(await picture(page).boundingBox(), whole);
  });

  test(`${name}: reload and Back keep the variation and the sliders, and keys work after a slider`, async () => {
    const { page } = await open(FAN);
    const turn = page.getByRole("slider", { name: "turn" });
    assert.deepEqual([await turn.getAttribute("max"), await page.getByRole("slider", { name: "shrink" }).getAttribute("max")], ["90", "0.99"]);
    await redraws(page, () => turn.click());
    await until(() => turn.evaluate((slider) => slider !== document.activeElement));
    await redraws(page, () => page.keyboard.press("ArrowRight"));
    await page.reload();
    await until(() => shownAddress(page));
    assert.deepEqual([await chance(page).inputValue(), await turn.inputValue()], ["B", "45"]);
    await button(page, "Copy as definitions").click();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "turn = 45 // 0..90\nshrink = 0.98\n");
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
    await page.keyboard.press("Escape");
    assert.ok(await page.locator("#grid").isHidden());
    await button(page, "Twelve variations").click();
    await redraws(page, () => button(page, "E").click());
    await page.keyboard.press("f");
    await redraws(page, () => button(page, "Next variation").click());
    await page.reload();
    await until(() => shownAddress(page));
    await redraws(page, () => page.locator(".favourites button").click());
    assert.deepEqual([await chance(page).inputValue(), await button(page, "Favourite").getAttribute("aria-pressed")], ["E", "true"]);
  });

  test(`${name}: growth and animations play and scrub`, async () => {
    const { page, edit } = await open(FAN);
    await page.getByRole("slider", { name: "Frame" }).fill("57");
    await hasText(page.locator("#status"), /Frame 57 of 60/);
    await button(page, "Watch it grow").click();
    await hasText(page.locator("#status"), /30 shapes/);
    await edit("shape Hand { SQUARE [r (90 * frame())] }");
    await button(page, "Play the animation").click();
    await hasText(page.locator("#status"), /Frame [1-5]\d of 60/);
    await button(page, "Pause").click();
  });

  test(`${name}: a long render shows its count, and Stop shows what there is`, async () => {
    const { page, edit } = await open(FAN);
    await edit("shape Slow { loop 1e15 [r 7] { SQUARE [x 0..9 s 0.1] loop 1e4 [] if (0) CIRCLE [] } }");
    await hasText(page.locator("#status"), /Drawing… [\d,]+ shapes/);
    await screenshot(page, `${name}-progress`);
    await redraws(page, () => button(page, "Stop").click());
    await hasText(page.locator("#status"), /Stopped at [\d,]+ shapes/);
  });

  test(`${name}: errors and warnings are text, and the last good picture stays`, async () => {
    const { page, edit } = await open(FAN);
    const good = await shownAddress(page);
    await edit(`shape Fan { ${MARKUP}`);
    await until(async () => (await page.locator("#error").textContent()).includes(MARKUP));
    await screenshot(page, `${name}-error`);
    assert.deepEqual([await shownAddress(page), await page.evaluate(() => window.hacked)], [good, undefined]);
    await edit("shape Fan { SQUARE [b 1] }");
    await hasText(page.locator("#warnings"), /the picture is blank/);
    assert.ok(await page.locator("#error").isHidden());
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
    await edit("shape Fan { SQUARE [] Dust [s 0.0001] } shape Dust { Gone [] }");
    await hasText(page.locator("#warnings"), /no rules/);
    await page.fill("#size", "30000");
    await page.click("#download");
    await hasText(page.locator("#download-status"), /failed[^]*Gone/);
  });

  test(`${name}: it fits a phone, is dark or light, and every control has a name`, async () => {
    const { page } = await open(FAN, { viewport: { width: 375, height: 720 }, hasTouch: true, colorScheme: "dark" });
    await screenshot(page, `${name}-phone`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    assert.equal((await picture(page).boundingBox()).width, 375);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await background();
    await button(page, "Dark or light").click();
    await page.reload();
    await until(async () => (await background()) !== dark);
    const controls = (await page.locator("body").ariaSnapshot()).split("\n").filter((line) => /- (button|slider|textbox|combobox|spinbutton)/.test(line));
    assert.ok(controls.length > 15);
    assert.deepEqual(controls.filter((line) => !line.includes('"')), []);
  });
}
