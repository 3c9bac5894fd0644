/**
 * The geometry of close-ups. Lengths are CSS pixels, and a point is counted from the middle of the stage.
 * @import { View } from "./types.js"
 * @typedef {{ width: number, height: number }} Size
 * @typedef {{ x: number, y: number }} Point
 */

/** Double-precision numbers place the pixels of a screen up to about here. */
const MOST_ZOOM = 1e11;

/**
 * The view of a text such as `0.3,0.4,10@800x600`, if it is one.
 * @param {string} text
 * @returns {View | null}
 */
export function parseView(text) {
  const [x = NaN, y = NaN, zoom = NaN, width = 0, height = 0] = /^(.+),(.+),(.+)@(\d{1,6})x(\d{1,6})$/.exec(text.slice(0, 200))?.slice(1).map(Number) ?? [];
  const isValid = [x, y].every((share) => share >= 0 && share <= 1) && zoom >= 0.01 && zoom < Infinity && width > 0 && height > 0;
  return isValid ? { x, y, zoom, width, height } : null;
}

/** @param {View} view */
export function viewText({ x, y, zoom, width, height }) {
  return `${x},${y},${zoom}@${width}x${height}`;
}

/**
 * The whole picture of this size, as a view.
 * @param {Size} size
 * @returns {View}
 */
export function whole({ width, height }) {
  return { x: 0.5, y: 0.5, zoom: 1, width, height };
}

/**
 * The size at which a picture fits on the stage.
 * @param {Size} picture
 * @param {Size} stage
 * @returns {Size}
 */
export function fitted(picture, stage) {
  const scale = Math.min(stage.width / picture.width, stage.height / picture.height);
  return { width: picture.width * scale, height: picture.height * scale };
}

/**
 * A view after a gesture, which is null if that leads back to the whole picture.
 * @param {View} view
 * @param {Size} stage
 * @param {{ factor?: number, about?: Point, shift?: Point }} gesture It zooms about a point, and moves the picture.
 * @returns {View | null}
 */
export function moved(view, stage, { factor = 1, about = { x: 0, y: 0 }, shift = { x: 0, y: 0 } }) {
  const zoom = Math.min(Number((view.zoom * factor).toPrecision(6)), Math.max(MOST_ZOOM, view.zoom));
  if (!(zoom > 1.001)) return null;
  const extent = fitted(view, stage);
  // These digits place the middle to a hundredth of a pixel.
  const decimals = Math.ceil(Math.log10(100 * zoom * Math.max(view.width, view.height)));
  const place = (/** @type {"x" | "y"} */ axis, /** @type {number} */ length) => {
    const share = view[axis] + (about[axis] / view.zoom - (about[axis] + shift[axis]) / zoom) / length;
    return Number(Math.min(Math.max(share, 0.5 / zoom), 1 - 0.5 / zoom).toFixed(Math.min(decimals, 20)));
  };
  return { ...view, x: place("x", extent.width), y: place("y", extent.height), zoom };
}

/**
 * How the picture of one view must be scaled and moved to stand in for that of another.
 * @param {View | null} drawn
 * @param {View | null} wanted
 * @param {Size} stage
 */
export function standIn(drawn, wanted, stage) {
  const either = wanted ?? drawn;
  if (!either) return { scale: 1, x: 0, y: 0 };
  const [from, to, extent] = [drawn ?? whole(either), wanted ?? whole(either), fitted(either, stage)];
  return { scale: to.zoom / from.zoom, x: (from.x - to.x) * to.zoom * extent.width, y: (from.y - to.y) * to.zoom * extent.height };
}
