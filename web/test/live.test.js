/** The live page of `cfdg watch --serve`. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, test } from "node:test";

import { CFDG, startBrowser, temporaryFolder, until } from "./support.js";
import { FAN, hasText, redraws, shownAddress, testViewer } from "./viewer.js";

const browser = await startBrowser();
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

async function open(text, options = {}) {
  const design = join(temporaryFolder(), "fan.cfdg");
  const edit = (text) => {
    writeFileSync(`${design}.new`, text);
    renameSync(`${design}.new`, design);
  };
  edit(text);
  const server = spawn(CFDG, ["watch", "--serve", "--port", "0", "-v", "A", design]);
  let said = "";
  server.stdout.on("data", (chunk) => (said += chunk));
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const page = await context.newPage();
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error()));
  cleanUps.push(async () => {
    await context.close();
    server.kill();
    assert.deepEqual(errors, []);
  });
  await page.goto(await until(() => said.match(/http:\S+/)?.[0]));
  await until(() => shownAddress(page));
  return { page, edit, server };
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

test("live: many tabs all follow a save, even during endless renders and after the first has closed", async () => {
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

test("live: drawing ends when the page is left", async () => {
  const { page, edit } = await open(FAN);
  const asked = page.waitForRequest(/picture/);
  edit("shape A { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }");
  const { origin, searchParams } = new URL((await asked).url());
  const progress = async () => (await fetch(`${origin}/progress?job=${searchParams.get("job")}`)).json();
  await until(progress);
  await page.goto("about:blank");
  await until(async () => (await progress()) === null);
});
