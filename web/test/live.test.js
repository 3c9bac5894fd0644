/** The live page of `cfdg watch --serve`. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, test } from "node:test";

import { BROWSER, CFDG, command, startBrowser, temporaryFolder, until } from "./support.js";
import { FAN, button, download, hasText, redraws, shownAddress, slider, testViewer } from "./viewer.js";

const browser = await startBrowser();
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

async function watch(port, ...words) {
  const server = spawn(CFDG, ["watch", "--serve", "--port", port, ...words]);
  let said = "";
  server.stdout.on("data", (chunk) => (said += chunk));
  cleanUps.push(() => server.kill());
  return { server, address: await until(() => said.match(/http:\S+/)?.[0]) };
}

async function open(text, options = {}) {
  const design = join(temporaryFolder(), "fan.cfdg");
  const edit = (text) => {
    writeFileSync(`${design}.new`, text);
    renameSync(`${design}.new`, design);
  };
  edit(text);
  const { server, address } = await watch("0", "-v", "A", design);
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const page = await context.newPage();
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error()));
  cleanUps.push(async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(address);
  await until(() => shownAddress(page));
  return { page, edit, server, design };
}

testViewer("live", open);

test("live: a save keeps the sliders but for those that it changes, and the command follows", async () => {
  const { page, edit, server } = await open(FAN);
  await redraws(page, () => page.getByRole("slider", { name: "turn" }).fill("40"));
  await redraws(page, () => page.selectOption("#kind", "seed"));
  await redraws(page, () => edit(FAN.replace("SQUARE", "CIRCLE")));
  await hasText(page.locator("#command"), /--seed 1 .*turn=40/);
  await redraws(page, () => edit(FAN.replace("20", "21")));
  assert.equal(await page.getByRole("slider", { name: "turn" }).inputValue(), "21");
  server.kill();
  await hasText(page.locator("#connection"), /has stopped/);
});

test("live: a command that is started again with another seed or design wins over the page, and the same one does not", async () => {
  const { page, design, server: first } = await open(FAN);
  const { port } = new URL(await page.evaluate(() => location.href));
  const other = design.replace("fan.cfdg", "other.cfdg");
  writeFileSync(other, FAN);
  let server = first;
  for (const [words, expected] of [
    [["-v", "A", design], ["A", "40"]],
    [["--seed", "oak", design], ["oak", "20"]],
    [["--seed", "oak", other], ["oak", "20"]],
  ]) {
    await slider(page, "turn").fill("40");
    server.kill();
    await Promise.all([once(server, "exit"), hasText(page.locator("#connection"), /has stopped/)]);
    ({ server } = await watch(port, ...words));
    await hasText(page.locator("#connection"), /whenever you save/);
    assert.deepEqual([await page.locator("#chance").inputValue(), await slider(page, "turn").inputValue()], expected);
  }
});

test("live: a download outlasts a double click and a save, and a dropped picture restores its settings", async () => {
  const { page, edit } = await open(FAN);
  await page.fill("#size", "2500");
  const clickAndSave = async () => {
    await page.locator("#download").dblclick();
    await hasText(page.locator("#download-status"), /%|×/);
    edit(FAN.replace("SQUARE", "CIRCLE"));
  };
  assert.ok((await download(page, { click: clickAndSave })).equals(command(["-v", "A", "-s", "2500", "-"], FAN)));
  const dropped = command("--seed elm -D turn=33 -s 30x20 --view 0.4,0.5,2 --format jpg -".split(" "), FAN);
  await page.evaluate((bytes) => {
    const files = [new File([new Uint8Array(bytes)], "elm.jpg")];
    dispatchEvent(Object.assign(new Event("drop"), { dataTransfer: { files } }));
  }, [...dropped]);
  await hasText(page.locator("#notice"), /restored\.$/);
  await hasText(page.locator("#command"), /--seed elm -s 30x20 -D 'turn=33' --view '0.4,0.5,2@30x20'/);
});

test("live: in an editor's frame, a click goes to the line, and the editor lights up a shape", { skip: BROWSER !== "chromium" }, async () => {
  const { page, design } = await open("shape A {\n  Dot []\n}\nshape Dot { SQUARE [] }");
  const address = page.url().replace(/#.*/, "");
  // Only the editor's own scheme may frame the page, so the test lifts that rule.
  await page.route(address, async (route) => route.fulfill({ body: await (await route.fetch()).body(), contentType: "text/html" }));
  await page.route(`${address}editor`, (route) => route.fulfill({ body: '<iframe src="/" width="1000" height="600"></iframe>', contentType: "text/html" }));
  await page.goto(`${address}editor`);
  const tell = (message) => page.evaluate((message) => frames[0].postMessage(message, "*"), message);
  await page.evaluate(() => addEventListener("message", ({ data }) => (window.told = [...(window.told ?? []), data])));
  await tell({ cfdg: "hello" });
  const frame = page.frameLocator("iframe");
  await frame.locator("#picture").click();
  await button(frame, "fan.cfdg:2").click();
  const told = await until(() => page.evaluate(() => window.told?.length === 2 && window.told));
  assert.deepEqual(told, [{ cfdg: "goTo", path: design, line: 4, column: 13 }, { cfdg: "goTo", path: design, line: 2, column: 3 }]);
  await tell({ cfdg: "highlight", shape: "Dot" });
  await hasText(frame.locator("#highlight"), /Dot/);
  await tell({ cfdg: "highlight", shape: "Gone" });
  await until(() => frame.locator("#highlight").isHidden());
  assert.ok(await frame.locator("#error").isHidden());
});

// In Firefox, calls of the driver do not return while seven tabs draw without end. The cause is not known.
test("live: many tabs all follow a save, even during endless renders and after the first has closed", { skip: BROWSER !== "chromium" }, async () => {
  const { page, edit } = await open(FAN, { viewport: { width: 400, height: 300 } });
  const tabs = [];
  let waiting = 0;
  for (let count = 0; count < 7; count++) {
    const tab = await page.context().newPage();
    tab.on("request", (request) => void (waiting += request.url().includes("state?seen=")));
    await tab.goto(page.url());
    await until(() => shownAddress(tab));
    tabs.push(tab);
  }
  assert.equal(waiting, 0, "only the first tab holds a connection open for saves");
  await page.close();
  edit("shape A { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }");
  for (const tab of tabs) await hasText(tab.locator("#status"), /Drawing…/);
  assert.equal(await tabs[0].evaluate(async () => (await fetch("chance", { signal: AbortSignal.timeout(60_000) })).status), 200);
  edit("shape A { loop 7 [x 2] SQUARE [] }");
  for (const tab of tabs) await hasText(tab.locator("#status"), /^7 shapes/);
});

test("live: drawing ends when the page is left", { skip: BROWSER === "webkit" }, async () => {
  const { page, edit } = await open(FAN);
  const asked = page.waitForRequest(/picture/);
  edit("shape A { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }");
  const { origin, searchParams } = new URL((await asked).url());
  const progress = async () => (await fetch(`${origin}/progress?job=${searchParams.get("job")}`)).json();
  await until(progress);
  await page.goto("about:blank");
  await until(async () => (await progress()) === null);
});
