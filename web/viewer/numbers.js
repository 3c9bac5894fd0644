/**
 * The design's own numbers for the sliders that were moved, kept in the browser. They tell whether a number was changed
 * while the viewer had no text to compare with: in an import, with the page closed, or before a mistake was mended.
 * @import { Choice, State } from "./types.js"
 */

import { valueIn } from "./state.js";
import { load, store } from "./storage.js";

/**
 * What the design had for each slider that is still where it was left. An address may have put one elsewhere since.
 * @param {string} key
 * @param {Choice} choice
 * @returns {Map<string, number>}
 */
export function keptNumbers(key, { values }) {
  const items = load(`numbers.${key}`)?.["items"];
  const isKept = (/** @type {{ name: string, own: unknown, moved: unknown } | null} */ item) => typeof item?.own === "number" && values.get(item.name) === item.moved;
  return new Map((Array.isArray(items) ? items : []).filter(isKept).map(({ name, own }) => [name, own]));
}

/** @param {State} state */
export function keepNumbers({ design, reading, choice }) {
  if (!design || !reading) return;
  const items = [...choice.values].map(([name, moved]) => ({ name, own: valueIn(reading, name), moved }));
  store(`numbers.${design.key}`, items.length > 0 ? { items } : null);
}
