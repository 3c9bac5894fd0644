/**
 * The visitor's choice in the page's address, as in `#link=1&v=ABC&set.angle=20`. `link` is the version of this
 * format, and every later release must read every earlier one.
 * @import { Chance, Choice } from "./types.js"
 */

export const VERSION = 1;
const VALUE = "set.";

export function currentFields() {
  return new URLSearchParams(location.hash.slice(1));
}

/**
 * @param {URLSearchParams} fields
 * @param {Chance} fallback For fields that name no chance.
 * @returns {Choice}
 */
export function readChoice(fields, fallback) {
  const kind = fields.has("seed") ? "seed" : "v";
  const text = fields.get(kind);
  const values = new Map();
  for (const [name, value] of fields) {
    if (name.startsWith(VALUE) && Number.isFinite(parseFloat(value))) values.set(name.slice(VALUE.length), parseFloat(value));
  }
  return { chance: text === null ? fallback : { kind, text }, values };
}

/**
 * A choice as fields, after those of `others` that are no part of one.
 * @param {Choice} choice
 * @param {Iterable<[string, string]>} [others]
 */
export function choiceFields({ chance, values }, others = []) {
  const fields = new URLSearchParams([...others].filter(([name]) => !["v", "seed"].includes(name) && !name.startsWith(VALUE)));
  fields.set(chance.kind, chance.text);
  for (const [name, value] of values) fields.set(VALUE + name, String(value));
  return fields;
}

/**
 * The part of an address from its `#` on.
 * @param {URLSearchParams} fields
 */
export function toHash(fields) {
  return `#${new URLSearchParams([["link", String(VERSION)], ...[...fields].filter(([name]) => name !== "link")])}`;
}

/**
 * Puts fields in the address. After a push, Back returns to the ones before.
 * @param {URLSearchParams} fields
 * @param {"push" | "replace"} how
 */
export function writeFields(fields, how) {
  const hash = toHash(fields);
  if (hash === location.hash) return;
  try {
    history[how === "push" ? "pushState" : "replaceState"](null, "", hash);
  } catch {
    // A browser refuses too many changes in a short time. The next one brings the address up to date.
  }
}
