/** The filter: it leaves the cards that have every word, in their work's names or as one of their labels. */

import { byId } from "../../collection/page.mjs";
import { cards, cardsIn, filesOf, shown, workOf } from "./cards.js";

/** The cards in a block, as the page was written. */
const BLOCK = 120;

/** @type {HTMLInputElement} */
export const filter = byId("filter");
const extent = byId("count").textContent;
/** Each list of flowing cards, with all that it holds while nothing is filtered. */
const lists = [...document.querySelectorAll(".cards")].map((list) => ({ list, all: [...list.querySelectorAll(".block > *")] }));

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

export function applyFilter() {
  const words = wordsOf(filter.value);
  const isAll = words.length === 0;
  shown.cards = isAll ? cards : matching(words);
  /** @type {Set<Element>} */
  const kept = new Set(shown.cards);
  for (const { list, all } of lists) {
    const left = all.filter((card) => isAll || kept.has(card));
    const blocks = Array.from({ length: Math.ceil(left.length / BLOCK) }, (_, index) => {
      const block = Object.assign(document.createElement("div"), { className: "block" });
      block.append(...left.slice(index * BLOCK, (index + 1) * BLOCK));
      return block;
    });
    list.replaceChildren(...blocks);
  }
  for (const part of document.querySelectorAll("main section, .sweep [role=row]:not(:first-child)")) {
    const own = cardsIn(part);
    part.toggleAttribute("hidden", !isAll && !own.some((card) => kept.has(card)));
    if (part.matches("[role=row]")) own.forEach((card) => (card.style.visibility = kept.has(card) ? "" : "hidden"));
  }
  byId("count").textContent = isAll ? extent : `${countPictures(shown.cards)} of ${extent?.replace(/ of .*/, "")}`;
  byId("nothing").hidden = isAll || shown.cards.length > 0;
}
