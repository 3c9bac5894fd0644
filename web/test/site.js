/** Visiting the playground, which is served from a folder of a host that knows nothing of WebAssembly. */

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, afterEach } from "node:test";
import { deflateSync } from "node:zlib";

import { project, startBrowser, until } from "./support.js";
import { shownAddress } from "./viewer.js";

/** The paths that the host has been asked for, in order. */
export const requests = [];
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const host = createServer(async ({ url }, response) => {
  const path = url.replace(/^\/some\/folder\//, "").replace(/^$/, "index.html");
  requests.push(path);
  const file = path.startsWith("/") ? null : await readFile(project(`web/dist/site/${path}`)).catch(() => null);
  response.writeHead(file ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(file);
});
await new Promise((listening) => host.listen(0, "127.0.0.1", listening));
after(() => host.close());
export const SITE = `http://127.0.0.1:${host.address().port}/some/folder/`;

const browser = await startBrowser();
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** A link in the first version of the format. */
export const linkTo = (text, name = "fan.cfdg") => `#link=1&design=${deflateSync(JSON.stringify({ name, text })).toString("base64url")}&v=A`;
export const editor = (page) => page.locator(".cm-content");
export const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
export const showsText = (page, text) => until(async () => (await textOf(page)) === text, `the text ${text}`);
export const namesOf = (page) => page.locator("#designs optgroup option").allTextContents();

/** Waits until a page has its editor, and a picture or the reason why it has none. */
export function arrives(page) {
  return until(async () => (await editor(page).count()) && ((await shownAddress(page)) || (await page.locator("#error").isVisible())), "a picture");
}

/** Opens the playground in a browser that has stored nothing. */
export async function visit(hash = "", options = {}) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error()));
  context.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(SITE) || faults.push(request.url()));
  cleanUps.push(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return addTab(context, hash);
}

export async function addTab(context, hash = "") {
  const page = await context.newPage();
  await page.goto(SITE + hash);
  await arrives(page);
  return page;
}

export async function replaceText(page, text) {
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await (text ? page.keyboard.insertText(text) : page.keyboard.press("Backspace"));
}

/** Opens the menu, and gives the button with this id. */
export async function inMenu(page, id) {
  await page.locator("#menu summary").click();
  return page.locator(`#${id}`);
}

/** Types into the open dialog, and presses Enter. */
export async function answer(page, text) {
  await page.locator("dialog input").fill(text);
  await page.keyboard.press("Enter");
}

/** Drops files on the editor. Each is given by its name, as a text or as bytes. */
export function drop(page, files) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
  return editor(page).evaluate((target, encoded) => {
    const dataTransfer = new DataTransfer();
    for (const [name, base64] of encoded) dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
}
