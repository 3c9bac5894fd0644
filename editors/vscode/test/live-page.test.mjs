import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { serve } from "../dist/live-page.js";

const path = (relative) => fileURLToPath(new URL(`../../../${relative}`, import.meta.url));
const program = process.env.CFDG ?? path("target/debug/cfdg");

test("the live page of a design is served until it is stopped", async () => {
  let page;
  const ended = new Promise((resolve) => (page = serve({ program, flags: [] }, path("samples/fern.cfdg"), resolve)));
  try {
    assert.match(await (await fetch(await page.address)).text(), /<html/);
  } finally {
    page.stop();
  }
  await ended;
});

test("a program that is missing or refuses says why", async () => {
  await assert.rejects(serve({ program: "no-such-program", flags: [] }, "a.cfdg", () => {}).address, /ENOENT/);
  await assert.rejects(serve({ program, flags: ["--nonsense"] }, "a.cfdg", () => {}).address, /--nonsense/);
});
