/** The orders in which cards can be sorted. */

import { byId } from "../../collection/page.mjs";
import { cards } from "./cards.js";
import { starredCards } from "./stars.js";

/** @type {HTMLSelectElement} */
export const order = byId("order");
/** What a difference in each feature of a picture's look counts. */
const weights = (order.dataset.weights ?? "").split(" ").map(Number);
/** Likeness is measured to no more stars than this, so that sorting stays quick. */
const MOST_MODELS = 50;

/** The card that the viewer has been asked to show the like of. It wins over the stars. */
export const model = { file: "" };

/**
 * @param {string} first
 * @param {string} second
 */
function unlikeness(first, second) {
  let sum = 0;
  for (let at = 0; at < weights.length; at++) sum += (weights[at] ?? 0) * (first.charCodeAt(at) - second.charCodeAt(at)) ** 2;
  return sum;
}

/** What gives each card its place in the chosen order, unless that is the gallery's own. */
export function ranking() {
  /** @type {Record<string, () => (card: HTMLElement) => number>} */
  const rankings = {
    likeness() {
      const asked = cards.filter((card) => card.getAttribute("href") === model.file);
      const models = [asked, starredCards(), cards.slice(0, 1)].find((some) => some.length > 0) ?? [];
      const looks = models.slice(0, MOST_MODELS).map((card) => card.dataset.look ?? "");
      return (card) => (models.some((own) => own === card) ? -1 : Math.min(...looks.map((look) => unlikeness(look, card.dataset.look ?? ""))));
    },
    colour: () => (card) => Number(card.dataset.color),
    fewest: () => (card) => Number(card.dataset.shapes),
    most: () => (card) => -Number(card.dataset.shapes),
  };
  return rankings[order.value]?.();
}

/**
 * Cards in the order of their ranks. Those of equal rank keep theirs.
 * @template {HTMLElement} Card
 * @param {Card[]} some
 * @param {(card: HTMLElement) => number} rank
 */
export const sorted = (some, rank) =>
  some.map((card) => ({ card, rank: rank(card) })).sort((first, second) => first.rank - second.rank).map(({ card }) => card);
