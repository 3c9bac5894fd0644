/** The manual's search. Its index is made in the page, the first time that something is typed. */

import MiniSearch from "minisearch";

import type { Section } from "./pages.js";

const MOST_RESULTS = 12;
const EXCERPT_LETTERS = 180;

const input = document.getElementById("search") as HTMLInputElement;
const results = document.getElementById("results") as HTMLElement;
let index: Promise<MiniSearch<Section>> | undefined;

async function makeIndex(): Promise<MiniSearch<Section>> {
  const made = new MiniSearch<Section>({ fields: ["heading", "text"], storeFields: ["page", "heading", "text"] });
  made.addAll(await (await fetch("sections.json")).json());
  return made;
}

function result({ id, page, heading, text }: Section, word: string): HTMLElement {
  const start = text.lastIndexOf(" ", text.toLowerCase().indexOf(word) - EXCERPT_LETTERS / 3) + 1;
  const link = Object.assign(document.createElement("a"), { href: id, textContent: page === heading ? page : `${page} › ${heading}` });
  const found = document.createElement("p");
  found.append(link, `${start ? "…" : ""}${text.slice(start, start + EXCERPT_LETTERS)}…`);
  return found;
}

async function search(): Promise<void> {
  results.hidden = !input.value.trim();
  if (results.hidden) return;
  try {
    const options = { prefix: true, fuzzy: 0.15, combineWith: "AND", boost: { heading: 3 } } as const;
    const found = (await (index ??= makeIndex())).search(input.value, options).slice(0, MOST_RESULTS);
    results.replaceChildren(...found.map((one) => result(one as unknown as Section, one.terms[0] ?? "")));
    if (found.length === 0) results.textContent = "No page has those words.";
  } catch {
    index = undefined;
    results.textContent = "The search could not be loaded.";
  }
  scrollTo(0, 0);
}

input.oninput = search;
input.onkeydown = ({ key }) => void (key === "Enter" && results.querySelector("a")?.click());
results.onclick = ({ target }) => void (results.hidden = target instanceof HTMLAnchorElement);
