/**
 * What the state asks of a host: the settings of each kind of picture, and the command that gives them again.
 * @import { Choice, Settings, State } from "./types.js"
 */

import { extensionOf, framesOf, isFilm, pixelsOf, rateOf } from "./sheet.js";
import { viewText } from "./view.js";

/** @type {Record<string, string>} The flags whose names are not the settings' own. */
const FLAGS = { variation: "-v", definitions: "-D", size: "-s", frames: "-a", frame: "-f", stopAfter: "--stop-after" };

/**
 * A still PNG of a choice.
 * @param {Choice} choice
 * @param {Settings["size"]} size
 * @returns {Settings}
 */
export function choiceSettings({ chance, generator, values, view }, size) {
  return {
    ...(chance.kind === "seed" ? { seed: chance.text } : { variation: chance.text, ...(generator !== null && { generator }) }),
    size,
    definitions: [...values].map((entry) => entry.join("=")).sort(),
    ...(view && { view: viewText(view) }),
    format: "png",
  };
}

/**
 * What moves, in how many frames.
 * @param {State} state
 */
function animationSettings({ motion, sheet }) {
  const morph = motion?.morph;
  return { frames: framesOf(sheet), ...(morph && { morph: [`${morph.name}=${morph.from}..${morph.to}`] }) };
}

/**
 * The frame that is shown, or the shapes that Stop has left.
 * @param {State} state
 */
function momentSettings(state) {
  const { motion, stop } = state;
  if (motion) return { ...animationSettings(state), frame: motion.frame };
  return typeof stop?.shapes === "number" ? { stopAfter: stop.shapes } : {};
}

/**
 * The picture on the stage. A close-up fills it, whatever proportions the design has.
 * @param {State} state
 * @param {[number, number]} size
 * @returns {Settings}
 */
export function stageSettings(state, size) {
  const { choice, highlight } = state;
  return { ...choiceSettings(choice, size), ...momentSettings(state), ...(choice.view && { fit: "cover" }), ...(highlight !== null && { highlight }) };
}

/**
 * The picture or the film that Download gives.
 * @param {State} state
 * @returns {Settings}
 */
export function downloadSettings(state) {
  const { choice, sheet, design, stop } = state;
  const { paper, dpi, fit, format } = sheet;
  const margin = sheet.margin.trim();
  const stopAfter = stop?.shapes ?? null;
  const film = { ...animationSettings(state), fps: rateOf(sheet), ...(sheet.bounce && { bounce: true }), ...(stopAfter !== null && { stopAfter }) };
  return {
    ...choiceSettings(choice, paper || pixelsOf(sheet, design?.size)),
    ...(isFilm(sheet) ? film : momentSettings(state)),
    ...(dpi && { dpi: Number(dpi) }),
    ...(fit && { fit }),
    ...(margin && { margin }),
    format,
  };
}

/**
 * A design's name and a chance, as the start of a file's name.
 * @param {string} design
 * @param {Choice} choice
 */
export function stemOf(design, { chance }) {
  return `${design.replace(/\.cfdg$/i, "")}-${chance.text.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 40)}`.replace(/\p{Cs}/gu, "");
}

/** @param {State} state */
export function downloadName({ design, choice, sheet }) {
  return `${stemOf(design?.name ?? "", choice)}.${extensionOf(sheet.format)}`;
}

/**
 * The shell command that writes a file with these settings.
 * @param {Settings} settings
 * @param {string} design
 * @param {string} file
 */
export function commandFor({ size, format, ...others }, design, file) {
  const settings = { ...others, size: Array.isArray(size) ? size.join("x") : size, ...(extensionOf(format) !== format && { format }) };
  const flags = Object.entries(settings).flatMap(([name, values]) => {
    const flag = FLAGS[name] ?? `--${name}`;
    const words = (/** @type {unknown} */ value) => (value === true ? [flag] : String(value).startsWith("-") ? [`${flag}=${value}`] : [flag, String(value)]);
    return [values].flat().flatMap(words);
  });
  const paths = [design, file].map((path) => path.replace(/^-/, "./-"));
  return ["cfdg", ...flags, ...paths].map((word) => (/^[\w./:+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}
