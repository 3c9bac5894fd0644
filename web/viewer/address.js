/**
 * The visitor's choice in the page's address, as in `#link=1&v=ABC&set.angle=20`. `link` is the version of this
 * format, and every later release must read every earlier one.
 * @import { Choice, Design } from "./types.js"
 */

import { parseView, viewText } from "./view.js";

export const VERSION = 1;
const VALUE = "set.";
const NAMES = ["v", "seed", "generator", "view"];

/** The fields of the page's address, without the punctuation of a sentence that it was copied from. */
export function currentFields() {
  return fieldsOf(location.hash);
}

/** @param {string} hash */
export function fieldsOf(hash) {
  return new URLSearchParams(hash.replace(/^#/, "").replace(/[.,;:!?)\]]{1,8}$/, ""));
}

/**
 * @param {URLSearchParams} fields
 * @param {Pick<Design, "chance" | "view">} design For fields that name no chance.
 * @returns {Choice}
 */
export function readChoice(fields, design) {
  const kind = fields.has("seed") ? "seed" : "v";
  const text = fields.get(kind);
  const values = new Map();
  for (const [name, value] of fields) {
    if (name.startsWith(VALUE) && Number.isFinite(parseFloat(value))) values.set(name.slice(VALUE.length), parseFloat(value));
  }
  const view = parseView(fields.get("view") ?? (text === null ? design.view : null) ?? "");
  return { chance: text === null ? design.chance : { kind, text }, generator: fields.get("generator"), values, view };
}

/**
 * A choice as fields, after those of `others` that are no part of one. Choices that draw the same give the same fields.
 * @param {Choice} choice
 * @param {Iterable<[string, string]>} [others]
 */
export function choiceFields({ chance, generator, values, view }, others = []) {
  const fields = new URLSearchParams([...others].filter(([name]) => !NAMES.includes(name) && !name.startsWith(VALUE)));
  fields.set(chance.kind, chance.kind === "v" ? chance.text.toUpperCase() : chance.text);
  if (generator !== null && chance.kind === "v") fields.set("generator", generator);
  for (const name of [...values.keys()].sort()) fields.set(VALUE + name, String(values.get(name)));
  if (view) fields.set("view", viewText(view));
  return fields;
}

/**
 * The part of an address from its `#` on. It has `VERSION`, unless the fields have their own.
 * @param {URLSearchParams} fields
 */
export function toHash(fields) {
  const others = [...fields].filter(([name]) => name !== "link");
  // A full stop at the end would be taken for a sentence's.
  return `#${new URLSearchParams([["link", fields.get("link") ?? String(VERSION)], ...others])}`.replace(/\.$/, "%2E");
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
