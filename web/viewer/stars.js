/**
 * A design's stars in the browser's storage. Each holds the fields of a choice, and a thumbnail once there is one.
 * @import { Choice } from "./types.js"
 * @typedef {{ fields: string, thumbnail: string }} Star
 */

import { choiceFields, readChoice } from "./address.js";
import { load, store } from "./storage.js";

/**
 * @param {string} fields
 * @returns {Choice}
 */
export function choiceOf(fields) {
  return readChoice(new URLSearchParams(fields), { chance: { kind: "v", text: "A" } });
}

/**
 * The stars of the design with this key, each choice once, and its fields in the order that they have today.
 * @param {string} key
 * @returns {Star[]}
 */
export function starsOf(key) {
  const items = load(`favourites.${key}`)?.["items"];
  /** @type {Map<string, Star>} */
  const stars = new Map();
  for (const item of Array.isArray(items) ? items : []) {
    if (typeof item?.fields !== "string") continue;
    const fields = choiceFields(choiceOf(item.fields)).toString();
    stars.set(fields, { fields, thumbnail: String(item.thumbnail).startsWith("data:image/") ? item.thumbnail : "" });
  }
  return [...stars.values()];
}

/**
 * Changes the stars as they are stored now, since another tab may have changed them too. Gives false if that fails.
 * @param {string} key
 * @param {(stars: Star[]) => Star[]} change
 */
export function changeStars(key, change) {
  const items = change(starsOf(key));
  return store(`favourites.${key}`, items.length > 0 ? { items } : null);
}
