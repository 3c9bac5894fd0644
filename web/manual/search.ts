/** The manual's search, and its theme. The index is made in the page, the first time that something is typed. */

import MiniSearch, { type SearchResult } from "minisearch";

import { themeButton } from "../viewer/theme.js";
import type { Section } from "./pages.js";

const MOST_RESULTS = 12;
const EXCERPT_LETTERS = 180;
/** Where a word can be found, from the best place to the worst. */
const FIELDS = ["titles", "heading", "names", "text"];

const input = document.getElementById("search") as HTMLInputElement;
const results = document.getElementById("results") as HTMLElement;
let index: Promise<MiniSearch<Section>> | undefined;
/** How far the page was scrolled before the results took its place. */
let place = 0;

/** What the forms of a word share, as `galleri` for gallery and galleries, or `rotat` for rotate and rotation. */
function stem(word: string): string {
  const small = word.toLowerCase();
  return small.replace(/(?<=...)(ing|ions?|e[sd]?|(?<!s)s)$/, "").replace(/(?<=...)y$/, "i");
}

async function makeIndex(): Promise<MiniSearch<Section>> {
  // A word is kept whole too, so that it is found while it is being typed.
  const processTerm = (word: string) => [...new Set([word.toLowerCase(), stem(word)])];
  const made = new MiniSearch<Section>({ fields: FIELDS, storeFields: ["page", "heading", "text", "order"], processTerm, searchOptions: { processTerm: stem } });
  const sections: Section[] = await (await fetch("sections.json")).json();
  const isReference = ({ id }: Section) => Number(id.startsWith("reference."));
  sections.sort((first, second) => isReference(second) - isReference(first));
  made.addAll(sections.map((section, order) => ({ ...section, order })));
  return made;
}

/** The sum over the words of the best place where each is. The mere start of a word counts for less than a whole one. */
function rank({ queryTerms, match }: SearchResult): number {
  const placeOf = (fields: string[] = []) => Math.min(FIELDS.length, ...fields.map((field) => FIELDS.indexOf(field)));
  const longer = (term: string) => Object.entries(match).flatMap(([word, fields]) => (word.startsWith(term) ? fields : []));
  return queryTerms.reduce((sum, term) => sum + Math.min(placeOf(match[term]), placeOf(longer(term)) + 2.5), 0);
}

/** The best sections. A word is taken to be misspelt only if nothing has it. */
function find(sections: MiniSearch<Section>, words: string): SearchResult[] {
  const options = { prefix: true, combineWith: "AND", boost: { titles: 4, heading: 3, names: 2 } } as const;
  // Of the tables that explain a word, the reference's first is the likeliest to be meant.
  const order = (one: SearchResult): number => (Object.values(one.match).flat().includes("names") ? one["order"] : sections.documentCount);
  const found = sections.search(words, options).sort((first, second) => rank(first) - rank(second) || order(first) - order(second));
  return (found.length > 0 ? found : sections.search(words, { ...options, fuzzy: 0.2 })).slice(0, MOST_RESULTS);
}

function result({ id, page, heading, text }: Section, word: string): HTMLElement {
  const start = text.lastIndexOf(" ", text.toLowerCase().indexOf(word.replace(/i$/, "")) - EXCERPT_LETTERS / 3) + 1;
  const link = Object.assign(document.createElement("a"), { href: id, textContent: page === heading ? page : `${page} › ${heading}` });
  const found = document.createElement("p");
  found.append(link, `${start ? "…" : ""}${text.slice(start, start + EXCERPT_LETTERS)}…`);
  return found;
}

/** Shows the results in place of the page, or the page again where it was left. */
function showResults(areShown: boolean): void {
  if (results.hidden !== areShown) return;
  if (areShown) place = scrollY;
  results.hidden = !areShown;
  scrollTo(0, areShown ? 0 : place);
}

async function search(): Promise<void> {
  showResults(input.value.trim() !== "");
  if (results.hidden) return results.replaceChildren();
  try {
    const found = find(await (index ??= makeIndex()), input.value);
    results.replaceChildren(...found.map((one) => result(one as unknown as Section, one.queryTerms[0] ?? "")));
    if (found.length === 0) results.textContent = "No page has those words.";
  } catch {
    index = undefined;
    results.textContent = "The search could not be loaded.";
  }
  if (!results.hidden) scrollTo(0, 0);
}

function endSearch(): void {
  input.value = "";
  showResults(false);
}

input.oninput = search;
input.onkeydown = ({ key }) => void (key === "Enter" && search().then(() => results.querySelector("a")?.click()));
addEventListener("keydown", ({ key }) => void (key === "Escape" && endSearch()));
// Back then leads to the place that was being read.
results.onclick = ({ target, ctrlKey, metaKey, shiftKey }) => {
  if (target instanceof HTMLAnchorElement && !(ctrlKey || metaKey || shiftKey)) endSearch();
};
document.querySelector("header")?.append(themeButton());
