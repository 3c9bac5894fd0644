/** Options made of the values in `tests/settings.json`, each with the command's words for them. */

import { readFileSync } from "node:fs";

import { project } from "./support.js";

const { design, values } = JSON.parse(readFileSync(project("tests/settings.json"), "utf8"));
const manual = readFileSync(project("docs/settings.md"), "utf8");

/** The name, the flag and the option of each setting in a part of the manual that JavaScript has. */
const rowsIn = (text) => [...text.matchAll(/^\| `(\w+)` \| (?:`-\w`, )?`(-[-\w]+)` \| `(\w+)` \|/gm)].map(([, name, flag, key]) => ({ name, flag, key }));
const ROWS = rowsIn(manual);
const OF_ANIMATION = rowsIn(manual.split("## Animation")[1].split("##")[0]);
const SAMPLED_ROWS = ROWS.filter(({ name }) => name in values);

export const DESIGN = design;
/** The options that have sample values. */
export const SAMPLED = SAMPLED_ROWS.map(({ key }) => key);

function wordsOf(key, value) {
  const { flag } = ROWS.find((row) => row.key === key);
  if (typeof value === "boolean") return value ? [flag] : [];
  if (Array.isArray(value)) return [`${flag}=${value.join(["size", "tile"].includes(key) ? "x" : ",")}`];
  if (typeof value !== "object") return [`${flag}=${value}`];
  return Object.entries(value).map(([name, own]) => `${flag}=${name}=${Array.isArray(own) ? own.join("..") : own}`);
}

/** So many sets of options that do not contradict each other. They are the same in every run. */
export function* samples(count) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const pick = (list) => list[Math.floor(random() * list.length)];
  for (let made = 0; made < count; made++) {
    const options = Object.fromEntries(SAMPLED_ROWS.filter(() => random() < 0.4).map(({ name, key }) => [key, pick(values[name])]));
    options.format = pick(options.frames && !options.frame ? ["gif", "apng"] : ["png", "svg", "pdf", "jpg", "webp", "tiff", "gif", "apng"]);
    if (!options.frames) OF_ANIMATION.forEach(({ key }) => delete options[key]);
    if (["svg", "pdf"].includes(options.format)) delete options.painter;
    if (options.format !== "gif") delete options.plays;
    if (options.crop) delete options.zoom;
    if ("seed" in options) delete options.variation;
    else options.variation ??= "A";
    if (!(options.width && options.height)) options.size ??= 30;
    yield { options, words: Object.entries(options).flatMap((entry) => wordsOf(...entry)) };
  }
}
