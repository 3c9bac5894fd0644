/** The page's cards, and moving among them with the keys. */

import { byId } from "../../collection/page.mjs";

/** A row holds fewer cards than this. */
const LONGEST_ROW = 30;

/** @param {ParentNode} parent */
export const cardsIn = (parent) => [...parent.querySelectorAll("a")].filter((link) => link.className === "card");
/** @param {HTMLElement} card */
export const fileOf = (card) => card.getAttribute("href") ?? "";
/** Its own file, and those of the variations that are the same picture. @param {HTMLElement} card */
export const filesOf = (card) => [fileOf(card), ...(card.dataset.same?.match(/\S+/g) ?? [])];
/** The element that holds the title and the source of a card's work. @param {HTMLElement} card */
export const workOf = (card) => byId(`work-${card.dataset.work}`);

export const cards = cardsIn(document);
/** The cards that the filter leaves. */
export const shown = { cards };

/** @param {HTMLElement} card */
function isInView(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

/** The first card that starts in the window. It is found by halving, since measuring a card lays out its block. */
function firstInView() {
  let [low, high] = [0, shown.cards.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((shown.cards[middle]?.getBoundingClientRect().top ?? 0) < 0) low = middle + 1;
    else high = middle;
  }
  return shown.cards[low];
}

/**
 * Gives a card the keys, and brings all of it into view.
 * @param {HTMLElement | undefined} card
 */
export function reveal(card) {
  card?.focus({ preventScroll: true });
  card?.scrollIntoView({ block: isInView(card) ? "nearest" : "center" });
}

/**
 * Moves among the cards, or starts with one in view. Up and down go to the nearest card of the next row.
 * @param {string} key
 */
export function moveFocus(key) {
  const at = shown.cards.findIndex((card) => card === document.activeElement);
  const current = shown.cards[at];
  if (!current || !isInView(current)) return reveal(firstInView());
  const by = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
  if (key === "ArrowLeft" || key === "ArrowRight") return reveal(shown.cards[at + by]);
  const near = Array.from({ length: LONGEST_ROW }, (_, steps) => shown.cards[at + by * (steps + 1)] ?? []).flat();
  const places = near.map((card) => ({ card, box: card.getBoundingClientRect() }));
  const from = current.getBoundingClientRect();
  const others = places.filter(({ box }) => Math.abs(box.top - from.top) > 1);
  const row = others.filter(({ box }) => box.top === others[0]?.box.top);
  const distance = (/** @type {DOMRect} */ box) => Math.abs(box.left + box.right - from.left - from.right);
  reveal(row.sort((first, second) => distance(first.box) - distance(second.box))[0]?.card);
}
