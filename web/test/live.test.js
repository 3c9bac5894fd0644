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
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  cleanUps.push(async () => {
    await page.close();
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
