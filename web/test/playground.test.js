/** The playground, served from a folder of a host that knows nothing of WebAssembly. */

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, afterEach, test } from "node:test";
import { deflateSync } from "node:zlib";

import { project, screenshot, startBrowser, until } from "./support.js";
import { FAN, MARKUP, download, hasText, redraws, shownAddress, testViewer } from "./viewer.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const host = createServer(async ({ url }, response) => {
  const path = url.replace(/^\/some\/folder\//, "").replace(/^$/, "index.html");
  const file = path.startsWith("/") ? null : await readFile(project(`web/dist/site/${path}`)).catch(() => null);
  response.writeHead(file ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(file);
});
await new Promise((listening) => host.listen(0, "127.0.0.1", listening));
after(() => host.close());
const SITE = `http://127.0.0.1:${host.address().port}/some/folder/`;

const browser = await startBrowser();
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** A link in the first version of the format. */
const linkTo = (text, name = "fan.cfdg") => `#link=1&design=${deflateSync(JSON.stringify({ name, text })).toString("base64url")}&v=A`;
const editor = (page) => page.locator(".cm-content");
const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");

async function visit(hash = "", options = {}) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error()));
  context.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(SITE) || faults.push(request.url()));
  cleanUps.push(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  await page.goto(SITE + hash);
  await until(() => shownAddress(page));
  return page;
}

async function replaceText(page, text) {
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

testViewer("playground", async (text, options) => {
  const page = await visit(linkTo(text), options);
  return { page, edit: (text) => replaceText(page, text) };
});

test("playground: it opens on a sample, and every other is one click away", async () => {
  const page = await visit();
  await screenshot(page, "playground");
  const samples = await page.locator("#samples button:not([aria-current=true])").all();
  assert.ok(samples.length > 10);
  for (const sample of samples) {
    await redraws(page, () => sample.click());
    assert.deepEqual([await page.locator("#error").textContent(), await page.locator("#warnings").textContent()], ["", ""]);
  }
});

test("playground: the editor colours, marks, mends, completes and explains", async () => {
  const page = await visit(linkTo(FAN));
  await hasText(page.locator(".token-keyword"), /shape loop/);
  await replaceText(page, "side = 2 ^ 3 // 🌳\nshape A { SQUARE [rotat side] }");
  await page.locator(".cm-lintRange-error").hover();
  await page.getByRole("button", { name: "Change to rotate" }).waitFor();
  await screenshot(page, "playground-fix");
  await redraws(page, () => page.getByRole("button", { name: "Change to rotate" }).click());
  await page.locator(".token-variable").last().hover();
  await hasText(page.locator(".explanation"), /Its value is 8/);

  await replaceText(page, "");
  await page.keyboard.type("shape A {\nCIRCLE [satu");
  await hasText(page.locator(".cm-completionInfo"), /full colour/);
  await screenshot(page, "playground-completion");
  await page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)").waitFor();
  // The editor takes no Enter for a list that has only just opened, so its clock is put forward.
  await page.clock.setSystemTime(Date.now() + 1000);
  await page.keyboard.press("Enter");
  await page.keyboard.type(" 1");
  assert.equal(await textOf(page), "shape A {\n  CIRCLE [saturation 1]\n}");
});

test("playground: typing goes on during an endless render, and replaces it", async () => {
  const page = await visit(linkTo(FAN));
  await replaceText(page, "shape A { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }");
  await hasText(page.locator("#status"), /Drawing… \d/);
  await replaceText(page, "shape A { loop 7 [x 2] SQUARE [] }");
  await hasText(page.locator("#status"), /^7 shapes/);
});

test("playground: work survives a reload, and a stranger's link neither runs as code nor replaces it", async () => {
  const page = await visit();
  const own = "side = 1 // 1..9\nshape Mine { SQUARE [s side 1] }";
  await redraws(page, () => replaceText(page, own));
  await page.reload();
  await until(async () => (await textOf(page)) === own);

  await page.goto(SITE + linkTo(FAN, MARKUP));
  await hasText(page.locator("#note"), /came from a link/);
  await redraws(page, () => replaceText(page, `${FAN}// changed`));
  assert.equal(await page.evaluate(() => window.hacked), undefined);
  await page.selectOption("#designs", "ridges.cfdg");
  await until(async () => (await textOf(page)) === own);
  await page.goto(SITE);
  await until(async () => (await textOf(page)) === own);
  assert.equal(await page.locator("#designs optgroup option").count(), 2);
  assert.equal((await download(page, page.locator("#save"))).toString(), own);
});

test("playground: a link holds the design, the variation and the sliders", async () => {
  const page = await visit(linkTo(FAN));
  await redraws(page, () => page.getByRole("slider", { name: "turn" }).fill("33"));
  await redraws(page, () => page.locator("#chance").fill("OAK").then(() => page.keyboard.press("Enter")));
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const other = await visit(new URL(await page.evaluate(() => navigator.clipboard.readText())).hash);
  assert.deepEqual(
    [await textOf(other), await other.locator("#chance").inputValue(), await other.getByRole("slider", { name: "turn" }).inputValue()],
    [FAN, "OAK", "33"],
  );
});

test("playground: a link that is damaged, huge, later or greedy gets a reason", async () => {
  for (const [hash, reason] of [
    [linkTo(FAN).replace(/.{9}&v=A/, ""), /damaged/],
    [linkTo(" ".repeat(5e7)), /too long/],
    [linkTo(FAN).replace("link=1", "link=2"), /later version/],
    ["#own=gone", /not in this browser/],
  ]) {
    await hasText((await visit(hash)).locator("#note"), reason);
  }
  const page = await visit();
  await page.goto(SITE + linkTo("shape A { SQUARE [] A [r 1] A [r 2] }"));
  await hasText(page.locator("#error"), /memory limit of 512 MB|time limit of 20 s/);
});

test("playground: a file can be opened or dropped, in any encoding", async () => {
  const page = await visit();
  const buffer = Buffer.from("\ufeff// é\r\nshape Opened { CIRCLE [] }", "utf16le");
  await redraws(page, () => page.setInputFiles("#files", { name: "opened.cfdg", mimeType: "text/plain", buffer }));
  assert.equal(await textOf(page), "// é\nshape Opened { CIRCLE [] }");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["// ", new Uint8Array([0xe9]), "\nshape Dropped { SQUARE [] }"], "opened.cfdg"));
    return transfer;
  });
  await redraws(page, () => editor(page).dispatchEvent("drop", { dataTransfer }));
  assert.equal(await textOf(page), "// é\nshape Dropped { SQUARE [] }");
  assert.deepEqual(await page.locator("#designs optgroup option").allTextContents(), ["opened 2.cfdg", "opened.cfdg"]);
});
