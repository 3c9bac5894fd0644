/**
 * Which variables get a slider, with what range, and how their values go back into the design.
 * @import { State, Variable } from "./types.js"
 * @typedef {Variable & { value: number }} Adjustable
 */

/** More would be of no use, and a generated design can have thousands. */
const MOST_SLIDERS = 100;

/**
 * A derived variable has a slider only while an address or a recipe sets it, so that this can be seen and undone.
 * @param {State} state
 * @returns {Adjustable[]}
 */
export function adjustable({ reading, choice }) {
  const all = (reading?.variables ?? []).filter(({ name, isDerived }) => !isDerived || choice.values.has(name));
  return all.flatMap(({ value, ...variable }) => (value !== null && Number.isFinite(value) ? [{ ...variable, value }] : [])).slice(0, MOST_SLIDERS);
}

/**
 * The ends and the step of a variable's slider.
 * @param {Adjustable} variable
 */
export function sliderRange({ value, range }) {
  const size = Math.abs(value);
  // A number just below 1 is mostly a factor that shrinks, and at 1 or above the design would never end.
  const [near, far] = size >= 0.5 && size < 1 ? [Math.max(0, 1 - 5 * (1 - size)), (1 + size) / 2] : [0, 2 * size];
  const guess = value === 0 ? [-1, 1] : value > 0 ? [near, far] : [-far, -near];
  const [min = 0, max = 1] = (range ?? guess).map((end) => Number(end.toPrecision(12)));
  // A short range is a count's only if it starts above 1, as that of a polygon's sides does.
  const isWhole = [value, min, max].every(Number.isInteger) && max - min >= (min > 1 ? 2 : 5);
  return { min, max, step: isWhole ? 1 : Number(`1e${Math.floor(Math.log10((max - min) / 100))}`) };
}

/**
 * A colour's number as `#rrggbb`.
 * @param {number} number
 */
export function hexOf(number) {
  return `#${(number & 0xffffff).toString(16).padStart(6, "0")}`;
}

/**
 * The sliders as lines for the design, each with the comment that gives it its slider.
 * @param {State} state
 */
export function definitionsText(state) {
  const line = (/** @type {Adjustable} */ { name, value: own, range, isColor }) => {
    const value = state.choice.values.get(name) ?? own;
    return `${name} = ${value}${isColor ? ` // colour ${hexOf(value)}` : range ? ` // ${range.join("..")}` : ""}\n`;
  };
  return adjustable(state).map(line).join("");
}
