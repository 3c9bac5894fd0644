/** The playground's page: its viewer, its samples, its editor, and how it fits a phone. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { SITE, answer, drop, editor, inMenu, linkTo, namesOf, replaceText, requests, showsText, textOf, visit } from "./site.js";
import { screenshot, until } from "./support.js";
import { FAN, button, hasText, redraws, slider, testViewer } from "./viewer.js";

testViewer("playground", async (text, options) => {
  const page = await visit(linkTo(text), options);
  return { page, edit: (text) => replaceText(page, text) };
});

const SMALL = { viewport: { width: 900, height: 560 } };

test("playground: it opens on a sample, every other is one click away, and the library is fetched once", async () => {
  requests.length = 0;
  const page = await visit("", SMALL);
  await screenshot(page, "playground");
  assert.deepEqual(requests.filter((path) => /^(cfdg\.wasm|files-.*)$/.test(path)), ["cfdg.wasm"]);
  const names = await page.locator("#samples button:not([aria-current=true])").evaluateAll((all) => all.map(({ title }) => title));
  assert.ok(names.length > 10);
  for (const name of names) {
    await redraws(page, () => page.locator(`#samples [title="${name}"]`).click());
    await hasText(page.locator("#status"), /shapes in/);
    assert.deepEqual([await page.locator("#error").textContent(), await page.locator("#warnings").textContent()], ["", ""]);
  }
});

test("playground: the editor colours, marks, mends and explains, and typing goes on during an endless render", async () => {
  const page = await visit(linkTo(FAN));
  await hasText(page.locator(".token-keyword"), /shape loop/);
  await replaceText(page, "side = 2 ^ 3 // 🌳\nshape A { SQUARE [rotat side] }");
  await page.locator(".cm-lintRange-error").hover();
  await hasText(page.locator(".cm-diagnosticAction"), /Change to rotate/);
  await screenshot(page, "playground-fix");
  await redraws(page, () => page.click(".cm-diagnosticAction"));
  await page.locator(".token-variable").last().hover();
  await hasText(page.locator(".explanation"), /Its value is 8/);

  await replaceText(page, "shape A { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }");
  await hasText(page.locator("#status"), /Drawing… \d/);
  await replaceText(page, "shape A { loop 7 [x 2] SQUARE [] }");
  await hasText(page.locator("#status"), /^7 shapes/);
});

test("playground: what is typed stays as it is typed, and only a chosen completion is taken", async () => {
  const page = await visit(linkTo(FAN), SMALL);
  const offers = (word) => hasText(page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) .cm-completionLabel"), word);
  await replaceText(page, "");
  await page.keyboard.type("startshape Tile");
  await offers(/TRIANGLE/);
  await page.keyboard.type("\nshape Tile {\nloop 2 [x (1)] {\nCIRCLE [satu");
  await offers(/^saturation/);
  await page.keyboard.press("ArrowDown");
  await hasText(page.locator(".cm-completionInfo"), /full colour/);
  await screenshot(page, "playground-completion");
  await page.keyboard.type("\n 1 brigh");
  await offers(/^brightness/);
  await page.keyboard.press("Tab");
  await page.keyboard.type(" 1] // }\n}\nSQUARE [] }\nshape B { SQUARE [] }");
  const typed = "startshape Tile\nshape Tile {\n  loop 2 [x (1)] {\n    CIRCLE [saturation 1 brightness 1] // }\n  }\n  SQUARE [] }\n  shape B { SQUARE [] }";
  assert.equal(await textOf(page), typed);
  // A brace that is missing is not taken for the next one.
  await replaceText(page, "shape A { loop 2 [] { SQUARE [] }");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("}");
  assert.equal(await textOf(page), "shape A { loop 2 [] { SQUARE [] }}");
});

test("playground: Format, Upgrade and rename rewrite the text, also in the designs that share a word", async () => {
  const page = await visit(linkTo("shape A{SQUARE[x  1]}"), SMALL);
  await page.click("#tidy");
  await showsText(page, "shape A { SQUARE [x 1] }\n");
  await (await inMenu(page, "undo")).click();
  await showsText(page, "shape A{SQUARE[x  1]}");
  await replaceText(page, "shape A {\n SQUARE [");
  await page.click("#tidy");
  await hasText(page.locator("#banner"), /cannot be formatted: fan.cfdg, line 2/);
  await replaceText(page, "startshape A\nrule A { 3 * { x 2 } SQUARE { } } // old");
  await (await inMenu(page, "upgrade")).click();
  await hasText(page.locator("#banner"), /version 3 now/);
  assert.match(await textOf(page), /loop 3 \[x 2\][^]*\/\/ old/);

  await drop(page, { "tree.cfdg": 'import "parts/leaf.cfdg"\nstartshape Leaf', "bush.cfdg": "import leaf.cfdg\nstartshape Leaf", "leaf.cfdg": "shape Leaf { CIRCLE [] }" });
  await until(async () => (await namesOf(page)).length === 4);
  await page.selectOption("#designs", "leaf.cfdg");
  await page.locator(".token-shape", { hasText: "Leaf" }).click();
  await page.keyboard.press("F2");
  await answer(page, "CIRCLE");
  await page.locator("dialog .error").waitFor();
  await screenshot(page, "playground-rename");
  await answer(page, "Bud");
  await showsText(page, "shape Bud { CIRCLE [] }");
  for (const name of ["tree.cfdg", "bush.cfdg"]) {
    await page.selectOption("#designs", name);
    assert.match(await textOf(page), /startshape Bud$/);
  }
});

test("playground: the text and the picture lead to each other, and a colour in the text has a picker", async () => {
  const text = "import leaf.cfdg\nstartshape Pair\nshape Pair {\n  Leaf [x -1]\n  Box [x 1]\n}\nshape Box {\n  SQUARE [hue 120 sat 1 b 1]\n}";
  const page = await visit("", SMALL);
  await drop(page, { "pair.cfdg": text, "leaf.cfdg": "shape Leaf {\n  SQUARE []\n}" });
  await hasText(page.locator("#status"), /^2 shapes/);
  await redraws(page, () => page.locator(".token-adjustment", { hasText: "sat" }).click());
  await hasText(page.locator("#highlight"), /^Box/);
  await screenshot(page, "playground-highlight");
  await page.keyboard.press("End");
  await page.keyboard.type(" ");
  await page.locator("#highlight").waitFor({ state: "hidden" });

  await button(page, "Colour #00ff00").evaluate((swatch) => {
    // The browser's own picker would cover the page.
    addEventListener("click", (event) => event.target.id === "picker" && event.preventDefault());
    swatch.click();
    const picker = document.querySelector("#picker");
    for (picker.value of ["#ff0000", "#0000ff"]) picker.dispatchEvent(new Event("input"));
  });
  await button(page, "Colour #0000ff").waitFor();
  await until(() => page.locator("#picture").evaluate((image) => {
    const context = document.createElement("canvas").getContext("2d");
    context.drawImage(image, 0, 0, 100, 100);
    return context.getImageData(68, 50, 1, 1).data.join() === "0,0,255,255";
  }));
  assert.equal(await textOf(page), text.replace("120 sat 1 b 1]", "240 sat 1 b 1] "));

  const { width, height } = await page.locator(".surface").boundingBox();
  const clickAt = (share) => page.locator(".surface").click({ position: { x: width * share, y: height * 0.45 } });
  await clickAt(0.68);
  await hasText(page.locator(".marked"), /hue 240/);
  await page.keyboard.press("Escape");
  await clickAt(0.32);
  await hasText(page.locator("#banner"), /leaf.cfdg, line 2: SQUARE/);
  await button(page, "Open it").click();
  await hasText(page.locator(".marked"), /^ {2}SQUARE \[\]$/);
});

test("playground: a number that is edited wins over a sample's slider", async () => {
  const page = await visit("#sample=nautilus", SMALL);
  await redraws(page, () => slider(page, "turn").fill("12"));
  await page.locator(".cm-line", { hasText: /^turn/ }).locator(".token-number").first().dblclick();
  await page.keyboard.press("Home");
  for (let step = 0; step < "turn = ".length; step++) await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Delete");
  await page.keyboard.type("8");
  await until(async () => (await slider(page, "turn").inputValue()) === "8.5");
  assert.doesNotMatch(await page.evaluate(() => location.hash), /set\.turn/);
});

test("playground: on a phone, upright or sideways, the picture, a notice and the caret are all in view", async () => {
  const page = await visit("", { viewport: { width: 320, height: 568 } });
  const boxOf = (selector) => page.locator(selector).last().boundingBox();
  for (const [width, height] of [[320, 568], [390, 340], [844, 390]]) {
    await page.setViewportSize({ width, height });
    await page.click("#show-controls");
    await page.goto(`${SITE}#link=1&design=cut${width}`);
    await hasText(page.locator("#banner"), /damaged/);
    const banner = await boxOf("#banner");
    assert.ok(banner.y >= 0 && banner.y + banner.height < 120);
    await button(page, "Close the notice").click();
    const isWhole = (node) => node.scrollWidth <= node.clientWidth;
    for (const selector of ["html", "header", "h1"]) assert.ok(await page.locator(selector).evaluate(isWhole), `${selector} at ${width}`);
    await page.click("#new");
    await until(() => editor(page).evaluate((content) => content === document.activeElement));
    for (const lines of ["\n".repeat(30), "// end"]) await page.keyboard.insertText(lines);
    for (let step = 0; step < 20; step++) await page.keyboard.press("ArrowUp");
    await screenshot(page, `playground-code-${width}`);
    const isCaretInView = () => {
      const line = getSelection().focusNode;
      const { x, y, height } = (line.closest ? line : line.parentElement).getBoundingClientRect();
      return Boolean(document.elementFromPoint(x + 5, y + height / 2)?.closest(".cm-content"));
    };
    await until(() => page.evaluate(isCaretInView));
    if (width > 800) assert.ok((await boxOf(".surface")).height > 300);
  }
});

test("playground: the grid finds a rare kind among many variations", async () => {
  const page = await visit(linkTo("shape A rule 60 { SQUARE [] } rule 1 { SQUARE [sat 1 b 1] }"), SMALL);
  await button(page, "Twelve variations").click();
  await button(page, "Most different").click();
  await hasText(page.locator("#grid-status"), /^of \d+/);
  await until(() => page.locator("#grid img").evaluateAll((images) => images.some((image) => {
    const context = document.createElement("canvas").getContext("2d");
    context.drawImage(image, 0, 0, 9, 9);
    return context.getImageData(4, 4, 1, 1).data[0] > 200;
  })));
});
