/**
 * A slider for each of a design's variables.
 * @import { Variable } from "./types.js"
 */

import { copyButton, element } from "./dom.js";

/** More would be of no use, and a generated design can have thousands. */
const MOST_SLIDERS = 100;

/**
 * The ends and the step of a variable's slider.
 * @param {Variable} variable
 */
export function sliderRange({ value, range }) {
  const size = Math.abs(value);
  // A number just below 1 is mostly a factor that shrinks, and at 1 or above the design would never end.
  const [near, far] = size >= 0.5 && size < 1 ? [Math.max(0, 1 - 5 * (1 - size)), (1 + size) / 2] : [0, 2 * size];
  const guess = value === 0 ? [-1, 1] : value > 0 ? [near, far] : [-far, -near];
  const [min = 0, max = 1] = (range ?? guess).map((end) => Number(end.toPrecision(12)));
  const isWhole = [value, min, max].every(Number.isInteger) && max - min > 2;
  return { min, max, step: isWhole ? 1 : Number(`1e${Math.floor(Math.log10((max - min) / 100))}`) };
}

export class Sliders {
  #list = element("div", { className: "sliders" });
  #advice = element("p", { className: "faint" }, "A line such as ", element("code", {}, "angle = 20 // 0..90"), " gets a slider here.");
  #reset = element("button", { type: "button", onclick: () => this.#onChange(new Map(), true) }, "Reset");
  #buttons = element("div", { className: "line" }, copyButton("Copy as definitions", () => this.#definitions()), this.#reset);
  element = element("section", {}, element("h2", {}, "Sliders"), this.#list, this.#advice, this.#buttons);
  /** @type {Variable[]} */
  #variables = [];
  /** @type {Map<string, number>} */
  #values = new Map();
  #onChange;

  /** @param {(values: Map<string, number>, isFinal: boolean) => void} onChange A value is not final during a drag. */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * @param {Variable[]} variables
   * @param {Map<string, number>} values Those that have been moved.
   */
  show(variables, values) {
    const shown = variables.slice(0, MOST_SLIDERS);
    if (JSON.stringify(shown) !== JSON.stringify(this.#variables)) this.#list.replaceChildren(...shown.map((one) => this.#row(one)));
    this.#variables = shown;
    this.#values = values;
    shown.forEach(({ name, value }, index) => {
      const wanted = values.get(name) ?? value;
      for (const input of this.#list.children[index]?.querySelectorAll("input") ?? []) {
        if (input.valueAsNumber !== wanted) input.value = String(wanted);
      }
    });
    this.#advice.hidden = shown.length > 0;
    this.#buttons.hidden = shown.length === 0;
    this.#reset.disabled = values.size === 0;
  }

  /** The values as lines for the design, each with its range if it has one. */
  #definitions() {
    const line = (/** @type {Variable} */ { name, value, range }) =>
      `${name} = ${this.#values.get(name) ?? value}${range ? ` // ${range.join("..")}` : ""}\n`;
    return this.#variables.map(line).join("");
  }

  /** @param {Variable} variable */
  #row(variable) {
    const { min, max, step } = sliderRange(variable);
    const bar = element("input", { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, ariaLabel: variable.name });
    const number = element("input", { type: "number", step: "any" });
    for (const input of [bar, number]) {
      const report = (/** @type {Event} */ event) => {
        if (!Number.isFinite(input.valueAsNumber)) return;
        const values = new Map(this.#values).set(variable.name, input.valueAsNumber);
        if (input.valueAsNumber === variable.value) values.delete(variable.name);
        this.#onChange(values, event.type === "change");
      };
      input.oninput = input.onchange = report;
    }
    return element("div", {}, element("label", {}, element("span", {}, variable.name), number), bar);
  }
}
