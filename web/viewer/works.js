/**
 * Stars as the works of a project file.
 * @import { Choice, Design } from "./types.js"
 */

import { stemOf } from "./settings.js";
import { viewText } from "./view.js";

/**
 * A value in TOML.
 * @param {unknown} value
 * @returns {string}
 */
function toml(value) {
  if (typeof value === "number") return Math.abs(value) < 2 ** 53 ? String(value) : value.toExponential();
  if (Array.isArray(value)) return `[${value.map(toml).join(", ")}]`;
  if (value instanceof Map) return `{ ${[...value].map(([key, own]) => `${/^[\w-]+$/.test(key) ? key : toml(key)} = ${toml(own)}`).join(", ")} }`;
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

/**
 * @param {Design} design
 * @param {Choice[]} choices
 */
export function worksText(design, choices) {
  const { definitions: given = [], ...others } = design.work ?? {};
  const taken = new Set();
  const work = (/** @type {Choice} */ choice) => {
    const { chance, values, view } = choice;
    const stem = stemOf(design.name, choice).replace(/[^\p{L}\p{N}_-]+/gu, "_");
    let name = stem;
    // Some disks do not tell capitals from small letters.
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}-${count}`;
    taken.add(name.toLowerCase());
    /** @type {Map<string, unknown>} */
    const definitions = new Map(given.map((text) => /** @type {[string, string]} */ (text.split(/=(.*)/s, 2).map((part) => part.trim()))));
    for (const [variable, value] of values) definitions.set(variable, value);
    const generator = choice.generator ?? design.generator ?? "standard";
    const keys = {
      name,
      design: design.name,
      ...(chance.kind === "seed" ? { seed: chance.text } : { variation: chance.text, ...(generator !== "standard" && { generator }) }),
      ...others,
      ...(definitions.size > 0 && { definitions }),
      ...(view && { view: viewText(view) }),
    };
    return `[[work]]\n${Object.entries(keys).map(([key, value]) => `${key} = ${toml(value)}\n`).join("")}`;
  };
  return choices.map(work).join("\n");
}
