/**
 * What the recipe of a picture means for the viewer.
 * @import { Choice, Morph, Motion, Sheet, State, Variable } from "./types.js"
 */

import { EMPTY_SHEET, MOST_FRAMES } from "./sheet.js";
import { parseView } from "./view.js";

/** The fields that the viewer takes, or that change no pixel. */
const KNOWN = "version variation seed generator width height print_size dpi fit margin view stop_after definitions frame fps morph bounce source title author copyright quality plays".split(" ");
/** @type {Record<string, unknown>} What a recipe states though nobody asked for it. */
const USUAL = { border: 2, minimum_size: Math.fround(0.3), crop: false };

/** @param {unknown} value */
const textOf = (value) => (typeof value === "string" || typeof value === "number" ? String(value) : "");
/** @param {unknown} value */
const textsOf = (value) => (Array.isArray(value) ? value.map(textOf) : []);

/**
 * A number, or a colour such as `#2a9d8f`. Anything else is not finite.
 * @param {string} text
 */
function numberOf(text) {
  const digits = /^#([\da-f]{3}|[\da-f]{6})$/i.exec(text)?.[1];
  if (digits) return parseInt(digits.length === 3 ? digits.replace(/./g, "$&$&") : digits, 16);
  return text ? Number(text) : NaN;
}

/**
 * The name and the value of `NAME=VALUE`, if the design may have a number of that name.
 * @param {string} text
 * @param {Variable[] | undefined} variables
 */
function assignment(text, variables) {
  const [name = "", value = ""] = text.split(/=(.*)/s).map((part) => part.trim());
  const isKnown = variables ? variables.some((own) => own.name === name && own.value !== null) : !name.startsWith("CF::");
  return isKnown ? { name, value } : null;
}

/**
 * @param {Record<string, unknown>} recipe
 * @param {State} state
 * @param {string[]} left Gets what cannot be taken.
 * @returns {Choice}
 */
function choiceOf(recipe, { choice, reading }, left) {
  const kind = "seed" in recipe ? "seed" : "v";
  const values = new Map();
  for (const definition of textsOf(recipe["definitions"])) {
    const { name, value = "" } = assignment(definition, reading?.variables) ?? {};
    if (Number.isFinite(numberOf(value))) values.set(name, numberOf(value));
    else left.push(definition);
  }
  const stated = textOf(recipe["view"]);
  const view = parseView(stated.includes("@") ? stated : `${stated}@${textOf(recipe["width"])}x${textOf(recipe["height"])}`);
  if (stated && !view) left.push(`view ${stated}`);
  const text = textOf(recipe[kind === "seed" ? kind : "variation"]);
  return { chance: text ? { kind, text } : choice.chance, generator: textOf(recipe["generator"]) || null, values, view };
}

/**
 * @param {Record<string, unknown>} recipe
 * @param {State} state
 * @param {string[]} left Gets what cannot be taken.
 * @returns {[Motion | null, string]} With the number of frames.
 */
function motionOf(recipe, { reading }, left) {
  const { number, frames, zoom } = Object(recipe["frame"]);
  if (!Number.isInteger(number) || !Number.isInteger(frames)) return [null, EMPTY_SHEET.frames];
  if (frames > MOST_FRAMES) left.push(`${frames} frames`);
  if (zoom) left.push("zoom");
  /** @type {Morph | null} */
  let morph = null;
  for (const text of textsOf(recipe["morph"])) {
    const { name = "", value = "" } = assignment(text, reading?.variables) ?? {};
    const [from = NaN, to = NaN] = value.split("..").map(numberOf);
    if (!morph && Number.isFinite(from + to)) morph = { name, from, to };
    else left.push(`morph ${text}`);
  }
  return [{ frame: number, direction: 0, morph }, String(Math.min(frames, MOST_FRAMES))];
}

/**
 * The parts of the state that a recipe sets, and a notice of what it has that the viewer has no control for.
 * @param {Record<string, unknown>} recipe
 * @param {State} state
 * @returns {Pick<State, "choice" | "motion" | "sheet" | "stop" | "notice">}
 */
export function restored(recipe, state) {
  const isLeft = (/** @type {[string, unknown]} */ [name, value]) => !KNOWN.includes(name) && value !== null && value !== USUAL[name];
  const left = Object.entries(recipe).filter(isLeft).map(([name, value]) => `${name.replaceAll("_", " ")} ${textOf(value)}`.trim());
  const choice = choiceOf(recipe, state, left);
  const [motion, frames] = motionOf(recipe, state, left);
  const [width = "", height = "", dpi = "", fit = "", margin = "", fps = ""] = ["width", "height", "dpi", "fit", "margin", "fps"].map((name) => textOf(recipe[name]));
  const paper = Array.isArray(recipe["print_size"]) ? `${textsOf(recipe["print_size"]).join("x")}mm` : "";
  /** @type {Sheet} */
  const sheet = { paper, width, height, dpi, fit, margin, format: fps ? "gif" : "png", frames, fps: fps || EMPTY_SHEET.fps, bounce: recipe["bounce"] === true };
  const shapes = recipe["stop_after"];
  const notice = `The picture's settings are restored${left.length > 0 ? `, except for: ${left.join("; ")}` : ""}.`;
  return { choice, motion, sheet, stop: typeof shapes === "number" ? { shapes } : null, notice };
}
