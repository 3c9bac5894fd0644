/** The playground's hints name no option, since its visitors can set none. */

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { test } from "node:test";
import { deflateSync } from "node:zlib";

import { project, startBrowser, until } from "./support.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const browser = await startBrowser();

test("playground: a hint keeps only the advice that a visitor can follow", async (context) => {
  const host = createServer(async ({ url }, response) => {
    const file = await readFile(project(`web/dist/site${url}`)).catch(() => null);
    response.writeHead(file ? 200 : 404, { "Content-Type": TYPES[extname(url)] ?? "application/octet-stream" }).end(file);
  });
  await new Promise((listening) => host.listen(0, "127.0.0.1", listening));
  context.after(() => host.close());
  const text = "CF::MaxShapes = 9 shape A { SQUARE [] A [x 1] }";
  const design = deflateSync(JSON.stringify({ name: "a.cfdg", text })).toString("base64url");
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${host.address().port}/index.html#link=1&design=${design}&v=A`);
  const said = await until(() => page.locator("#warnings").textContent());
  assert.match(said, /cut short[^]*hint: `CF::MaxShapes` in the design sets the maximum$/);
});
