/** Writes the manual into the site, from the project's Markdown files. */

import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { deflateSync } from "node:zlib";

import MarkdownIt from "markdown-it";

import { toHash } from "../viewer/address.js";

/** @typedef {typeof import("cfdg").analyze} Analyze */
/** @typedef {import("markdown-it").Token} Token */
/**
 * @typedef {{ id: string, page: string, heading: string, titles: string, names: string, text: string }} Section
 * Only a page's first section has `titles`. `names` are the words of code that the rows of its tables explain.
 */

const FOLDER = "dist/site/manual";
const markdown = new MarkdownIt({ html: true });
const escape = markdown.utils.escapeHtml;

/** @param {string} path From the project's folder. */
const read = (path) => readFileSync(`../${path}`, "utf8");

/** The site's name for a Markdown file. @param {string} path */
function pageName(path) {
  const folder = posix.basename(posix.dirname(path));
  const name = posix.basename(path, ".md").toLowerCase();
  return `${name === "readme" ? folder.replace(/^\.$/, "index") : name}.html`;
}

/** The groups of pages, from the README's table of them. */
function contents() {
  const rows = (read("README.md").split("## The manual")[1] ?? "").split("\n").filter((line) => line.includes(".md)"));
  return rows.map((row) => ({
    group: row.split("|")[1]?.trim() ?? "",
    pages: [...row.matchAll(/\[(.*?)\]\((.*?)\)/g)].map(([, title = "", path = ""]) => ({ title, path })),
  }));
}

/**
 * Where a link in a page leads on the site. A file of the project that the site lacks gives null.
 * @param {string} from
 * @param {string} link
 * @param {string} words The link's text.
 */
function siteLink(from, link, words) {
  if (/^(https?:|#)/.test(link)) return link;
  const [file = "", part] = link.split("#");
  const path = posix.join(posix.dirname(from), file);
  // The files can only say how to build the playground, but the site has it.
  if (path === "docs/browser.md" && !part && /^(the )?playground$/i.test(words)) return "../index.html";
  if (path.endsWith(".md")) return pageName(path) + (part ? `#${part}` : "");
  if (path.startsWith("docs/pictures/")) return path.slice("docs/".length);
  if (path.startsWith("LICENSE")) return "../licences.txt";
  return path === "samples" ? "../index.html" : null;
}

/**
 * A design with its colours, and the link that opens it in the playground.
 * @param {string} text
 * @param {Analyze} analyze
 */
async function example(text, analyze) {
  const analysis = await analyze(text);
  const lines = text.split("\n").map((line) => ({ line, html: "", done: 0 }));
  for (const { range, class: kind } of analysis.tokens()) {
    const row = lines[range.start.line];
    if (!row) continue;
    const [before, word] = [row.line.slice(row.done, range.start.character), row.line.slice(range.start.character, range.end.character)];
    row.html += `${escape(before)}<span class="token-${kind}">${escape(word)}</span>`;
    row.done = range.end.character;
  }
  analysis.free();
  const name = text.match(/^\/\/ (\S+\.cfdg)\n/)?.[1];
  const design = deflateSync(JSON.stringify({ name: name ?? "example.cfdg", text })).toString("base64url");
  // The tutorial, whose designs have names, draws with a seed.
  const address = toHash(new URLSearchParams([["design", design], name ? ["seed", "3"] : ["v", "A"]]));
  const code = lines.map(({ line, html, done }) => html + escape(line.slice(done))).join("\n");
  return `<div class="example"><pre><code>${code}</code></pre><a href="../index.html${escape(address)}">Open in the playground</a></div>\n`;
}

/**
 * @param {string} path
 * @param {Token[]} inline
 */
function redirectLinks(path, inline) {
  for (const [index, token] of inline.entries()) {
    const attribute = { link_open: "href", image: "src" }[token.type];
    if (!attribute) continue;
    const link = siteLink(path, String(token.attrGet(attribute)), inline[index + 1]?.content ?? "");
    token.attrs = link === null ? [] : token.attrs;
    if (link !== null) token.attrSet(attribute, link);
  }
}

/**
 * Gives each cell of a table its column's heading, which a narrow window shows beside it.
 * @param {Token[]} tokens
 */
function labelCells(tokens) {
  /** @type {string[]} */
  let headings = [];
  let column = 0;
  for (const [index, token] of tokens.entries()) {
    if (token.type === "table_open") headings = [];
    if (token.type === "tr_open") column = 0;
    if (token.type === "th_open") headings.push(plainText(tokens[index + 1]).trim());
    if (token.type === "td_open") token.attrSet("data-label", headings[column++] ?? "");
  }
}

/** @param {Token | undefined} token */
const plainText = (token) => (token?.children ?? [token]).map((part) => part?.content || " ").join("");

/** The first word of each piece of code, as `rotate` and `r` in a row of the reference. @param {Token} cell */
const namesIn = (cell) => (cell.children ?? []).flatMap(({ type, content }) => (type === "code_inline" && content.match(/[\w:-]+/)?.[0]) || []);

/**
 * One page's HTML, and its sections for the search.
 * @param {{ title: string, path: string }} page With its title in the contents.
 * @param {Analyze} analyze
 */
async function convert({ title, path }, analyze) {
  const tokens = markdown.parse(read(path), {});
  labelCells(tokens);
  /** @type {Section[]} */
  const sections = [];
  /** @type {Map<string, number>} */
  const uses = new Map();
  for (const [index, token] of tokens.entries()) {
    const section = sections.at(-1);
    if (token.type === "heading_open") {
      const heading = tokens[index + 1]?.content.replaceAll("`", "") ?? "";
      const plain = heading.toLowerCase().replace(/[^\p{L}\p{N} -]/gu, "").replaceAll(" ", "-");
      // A heading that comes again is numbered, as on GitHub. The search needs each place only once.
      const earlier = uses.get(plain) ?? 0;
      uses.set(plain, earlier + 1);
      const anchor = earlier ? `${plain}-${earlier}` : plain;
      token.attrSet("id", anchor);
      const titles = section ? "" : `${title} ${heading}`;
      sections.push({ id: `${pageName(path)}#${anchor}`, page: sections[0]?.heading ?? heading, heading, titles, names: "", text: "" });
    } else if (section && tokens[index - 1]?.type !== "heading_open" && token.type !== "html_block") {
      section.text += `${plainText(token)} `;
      if (tokens[index - 1]?.type === "td_open" && tokens[index - 2]?.type === "tr_open") section.names += `${namesIn(token).join(" ")} `;
    }
    redirectLinks(path, token.children ?? []);
    if (token.type === "fence" && token.info === "cfdg") {
      Object.assign(token, { type: "html_block", content: await example(token.content, analyze) });
    }
  }
  sections.forEach((section) => (section.text = section.text.replace(/\s+/g, " ").trim()));
  return { html: markdown.renderer.render(tokens, markdown.options, {}), sections };
}

/** Writes every page, and the sections that the search looks through. @param {Analyze} analyze */
export async function writeManual(analyze) {
  mkdirSync(FOLDER, { recursive: true });
  cpSync("../docs/pictures", `${FOLDER}/pictures`, { recursive: true });
  const groups = contents();
  const template = read("web/manual/page.html");
  const all = [];
  for (const { title, path } of [{ title: "", path: "README.md" }, ...groups.flatMap(({ pages }) => pages)]) {
    const { html, sections } = await convert({ title, path }, analyze);
    const entry = (/** @type {{ title: string, path: string }} */ page) =>
      `<a href="${pageName(page.path)}"${page.path === path ? ' aria-current="page"' : ""}>${escape(page.title)}</a>`;
    /** @type {Record<string, string>} */
    const parts = {
      title: escape(sections[0]?.page ?? ""),
      contents: groups.map(({ group, pages }) => `<h3>${escape(group)}</h3>${pages.map(entry).join("")}`).join("\n"),
      page: html,
    };
    writeFileSync(`${FOLDER}/${pageName(path)}`, template.replace(/\{(\w+)\}/g, (_, name) => parts[name] ?? ""));
    all.push(...sections);
  }
  writeFileSync(`${FOLDER}/sections.json`, JSON.stringify(all));
}
