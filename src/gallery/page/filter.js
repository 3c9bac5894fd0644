/** The filter: it leaves the cards that have every word, in their work's names or as one of their labels, and lays them out in order. */

import { byId } from "../../collection/page.mjs";
import { cards, cardsIn, filesOf, shown, workOf } from "./cards.js";
import { ranking, sorted } from "./order.js";
import { isStarred, wantsStarred } from "./stars.js";

/** The cards in a block, as the page was written. */
const BLOCK = 120;

/** @type {HTMLInputElement} */
export const filter = byId("filter");
const extent = byId("count").textContent;
/** Each list of flowing cards, with all that it holds while nothing is filtered. */
const lists = [...document.querySelectorAll(".cards")].map((list) => ({ list, all: [...list.querySelectorAll(".block > *")] }));
/** Each grid of a sweep, with the cell of each card, and the list that holds those while they are sorted. */
const grids = [...document.querySelectorAll(".sweep")].map((grid) => ({
  grid,
  cells: cardsIn(grid).map((card) => ({ card, cell: card.parentElement })),
  list: Object.assign(document.createElement("div"), { className: "cards" }),
}));

/** A text without capitals, accents, or the extension that every design has. @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/\.(c(f(dg?)?)?)?(?=\s|$)/g, "");
/** @param {string} text */
const wordsOf = (text) => text.split(/\s+/).filter((word) => word);

/** @param {HTMLAnchorElement} card */
function describe(card) {
  const { title, name, credit } = workOf(card).dataset;
  const names = plain([...new Set([title, name?.replace(/\.cfdg$/, ""), credit])].join(" "));
  return { card, names, labels: wordsOf(plain(card.dataset.labels ?? "")) };
}

/** @type {ReturnType<typeof describe>[] | undefined} It is made when it is first needed. */
let descriptions;

/**
 * The cards that have all these words. A word that is a label of some card, as `C` or `12`, must be whole: it would be
 * a part of too many names. In small letters it may be part of a name, unless it is one letter beside other words.
 * @param {string[]} words
 */
function matching(words) {
  const all = (descriptions ??= cards.map(describe));
  const tests = words.map((typed) => {
    const word = plain(typed);
    const isLabel = all.some(({ labels }) => labels.includes(word));
    const mustBeWhole = isLabel && (typed === typed.toUpperCase() || (word.length === 1 && words.length > 1));
    /** @param {ReturnType<typeof describe>} description */
    return ({ names, labels }) =>
      labels.some((label) => (isLabel ? label === word : label.includes(word))) ||
      (mustBeWhole ? names.split(/[^\p{L}\p{N}]+/u).includes(word) : names.includes(word));
  });
  return all.filter((description) => tests.every((test) => test(description))).map(({ card }) => card);
}

/** @param {HTMLElement[]} some */
const countPictures = (some) => some.reduce((sum, card) => sum + filesOf(card).length, 0).toLocaleString("en");

/**
 * Fills a list with cards, in blocks.
 * @param {Element} list
 * @param {Element[]} some
 */
function fill(list, some) {
  const blocks = Array.from({ length: Math.ceil(some.length / BLOCK) }, (_, index) => {
    const block = Object.assign(document.createElement("div"), { className: "block" });
    block.append(...some.slice(index * BLOCK, (index + 1) * BLOCK));
    return block;
  });
  list.replaceChildren(...blocks);
}

/**
 * Lays out the cards that are kept. Sorted ones leave the grid of their sweep, and flow as others do.
 * @param {Set<Element>} kept
 * @param {boolean} isAll
 */
function layOut(kept, isAll) {
  const rank = ranking();
  /** @param {Element[]} some */
  const keptCards = (some) => /** @type {HTMLElement[]} */ (some.filter((card) => kept.has(card)));
  for (const { list, all } of lists) fill(list, rank ? sorted(keptCards(all), rank) : isAll ? all : keptCards(all));
  for (const { grid, list, cells } of grids) {
    cells.forEach(({ card, cell }) => cell?.append(card));
    cells.forEach(({ card }) => (card.style.visibility = ""));
    fill(list, rank ? sorted(keptCards(cells.map(({ card }) => card)), rank) : []);
    grid.toggleAttribute("hidden", rank !== undefined);
    if (rank) grid.after(list);
  }
}

export function applyFilter() {
  const words = wordsOf(filter.value);
  const isAll = words.length === 0 && !wantsStarred();
  /** @type {Set<Element>} */
  const kept = new Set((words.length ? matching(words) : cards).filter((card) => !wantsStarred() || isStarred(card)));
  layOut(kept, isAll);
  shown.cards = cardsIn(document).filter((card) => kept.has(card));
  for (const part of document.querySelectorAll("main section, .sweep [role=row]:not(:first-child)")) {
    const own = cardsIn(part);
    part.toggleAttribute("hidden", !isAll && !own.some((card) => kept.has(card)));
    if (part.matches("[role=row]")) own.forEach((card) => (card.style.visibility = kept.has(card) ? "" : "hidden"));
  }
  byId("count").textContent = isAll ? extent : `${countPictures(shown.cards)} of ${extent?.replace(/ of .*/, "")}`;
  byId("nothing").hidden = isAll || shown.cards.length > 0;
}
