/**
 * What the form for downloads comes to. The player takes its frames and its rate from there too, so a film is what was
 * played.
 * @import { Sheet } from "./types.js"
 */

export const MOST_FRAMES = 1000;
export const FILMS = ["gif", "apng", "mp4", "mov", "prores", "webm"];
/** The longer side of a download, if no side is given. */
const USUAL_SIDE = { picture: 2000, film: 600 };

/** @type {Sheet} */
export const EMPTY_SHEET = { paper: "", width: "", height: "", dpi: "", fit: "", margin: "", format: "png", frames: "60", fps: "20", bounce: false };

/**
 * @param {string} text
 * @param {string} usual For a field that is empty or wrong.
 * @param {number} most
 */
function count(text, usual, most) {
  return Math.min(Math.round(Number(Number(text) >= 1 ? text : usual)), most);
}

/** @param {Sheet} sheet */
export const framesOf = ({ frames }) => count(frames, EMPTY_SHEET.frames, MOST_FRAMES);
/** @param {Sheet} sheet */
export const rateOf = ({ fps }) => count(fps, EMPTY_SHEET.fps, 1000);
/** @param {Sheet} sheet */
export const isFilm = ({ format }) => FILMS.includes(format);

/**
 * The width and the height. One that is not given follows from these proportions.
 * @param {Sheet} sheet
 * @param {[number, number]} [proportions]
 * @returns {[number, number]}
 */
export function pixelsOf(sheet, [across, down] = [1, 1]) {
  const [width, height] = [Number(sheet.width), Number(sheet.height)];
  const scale = width / across || height / down || USUAL_SIDE[isFilm(sheet) ? "film" : "picture"] / Math.max(across, down);
  return [width || Math.round(across * scale), height || Math.round(down * scale)];
}

/** @param {string} format */
export const extensionOf = (format) => (format === "prores" ? "mov" : format);
