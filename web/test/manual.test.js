/** The manual on the site. */

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { project, screenshot, startBrowser, until } from "./support.js";
import { hasText } from "./viewer.js";

const folder = project("web/dist/site/manual");
const pages = readdirSync(folder).filter((name) => name.endsWith(".html"));
const read = (name) => readFileSync(join(folder, name), "utf8");
const browser = await startBrowser();

async function visit(name, options) {
  const context = await browser.newContext(options);
  await context.route("**/site/**", (route) => route.fulfill({ path: project(`web/dist${new URL(route.request().url()).pathname}`) }));
  const page = await context.newPage();
  await page.goto(`http://localhost/site/manual/${name}`);
  return page;
}

test("manual: it has every page, and every link leads to a file and a heading", () => {
  for (const name of readdirSync(project("docs")).filter((name) => name.endsWith(".md"))) {
    assert.ok(pages.includes(name.replace(".md", ".html")), name);
    const examples = readFileSync(project(`docs/${name}`), "utf8").split("```cfdg\n").length;
    assert.equal(read(name.replace(".md", ".html")).split("Open in the playground").length, examples, name);
  }
  for (const name of pages) {
    for (const [link, file, part] of read(name).matchAll(/(?:href|src)="(?!https:)([^"#]*)#?([^"]*)"/g)) {
      assert.ok(existsSync(join(folder, file || name)), `${name}: ${link}`);
      assert.ok(!part || file.startsWith("..") || read(file || name).includes(`id="${part}"`), `${name}: ${link}`);
    }
  }
});

test("manual: no two sections have one address", () => {
  const addresses = JSON.parse(read("sections.json")).map(({ id }) => id);
  assert.equal(new Set(addresses).size, addresses.length);
});

test("manual: the search leads to a section, and an example opens in the playground", async () => {
  const page = await visit("index.html");
  await screenshot(page, "manual-home");
  await page.fill("#search", "wallpaper daisy");
  await page.locator("#results a").first().click();
  assert.match(page.url(), /tutorial\.html#a-wallpaper$/);
  await screenshot(page, "manual");
  await page.locator("#a-wallpaper ~ .example a").first().click();
  await hasText(page.locator("#editor"), /shape Daisy/);
  await hasText(page.locator("#status"), /^144 shapes/);
});

test("manual: every page fits a phone", async () => {
  const page = await visit("index.html", { viewport: { width: 360, height: 740 } });
  for (const name of pages) {
    await page.goto(`http://localhost/site/manual/${name}`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
    const cut = (parts) => parts.filter((part) => part.getBoundingClientRect().right > 360 || part.scrollWidth > part.clientWidth + 1);
    assert.deepEqual(await page.locator("table, td, img, pre").evaluateAll(cut), [], `${name} has parts that are cut off`);
  }
  await screenshot(page, "manual-phone");
});

test("manual: the search puts titles first, then headings, and then the place that explains a word", async () => {
  const page = await visit("seeds.html");
  for (const [words, first] of [
    ["gallery", /^galleries\.html#galleries$/],
    ["galler", /^galleries\.html#galleries$/],
    ["golden test", /^golden-tests\.html#golden-tests$/],
    ["animate", /^animation\.html/],
    ["rotate", /^reference\.html#adjustments$/],
    ["size", /^prints\.html#.*size$/],
    ["skew", /^reference\.html#adjustments$/],
    ["rotation", /^reference\.html#adjustments$/],
    ["CF::Tile", /^reference\.html#settings$/],
    ["walpaper", /wallpaper/],
  ]) {
    await page.fill("#search", "");
    await page.fill("#search", words);
    assert.match(await page.locator("#results a").first().getAttribute("href"), first, words);
  }
});

test("manual: leaving the search, in any way, keeps the place", async () => {
  const page = await visit("language.html");
  const place = () => page.evaluate(() => scrollY);
  await page.evaluate(() => scrollTo(0, 2000));
  const { x, y } = await page.locator("#search").boundingBox();
  const followAndReturn = () => page.locator("#results a[href^=language]").first().click().then(() => page.goBack());
  for (const leave of [() => page.keyboard.press("Escape"), () => page.fill("#search", ""), followAndReturn]) {
    await page.mouse.click(x + 9, y + 9);
    await page.keyboard.type("statements");
    await page.locator("#results a").first().waitFor();
    await leave();
    await page.locator("article").waitFor();
    await until(async () => (await place()) === 2000);
  }
});

test("manual: a link to the playground opens it, and the theme is the one that was chosen", async () => {
  const page = await visit("tutorial.html");
  assert.equal(await page.locator("article").getByRole("link", { name: "the playground", exact: true }).first().getAttribute("href"), "../index.html");
  await page.getByRole("button", { name: "Dark or light" }).click();
  await page.reload();
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
});
