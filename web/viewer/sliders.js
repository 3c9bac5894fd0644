/**
 * A slider or a colour picker for each of a design's variables.
 * @import { Dispatch, State } from "./types.js"
 * @import { Adjustable } from "./variables.js"
 * @typedef {{ element: HTMLElement, show: (value: number, isPlaying: boolean) => void }} Row
 */

import { changeDetector, copyButton, element, iconButton } from "./dom.js";
import { framesOf } from "./sheet.js";
import { INITIAL, isDrawable } from "./state.js";
import { adjustable, definitionsText, hexOf, sliderRange } from "./variables.js";

export class Sliders {
  #list = element("fieldset", { className: "sliders" });
  #advice = element("p", { className: "faint" }, "A line such as ", element("code", {}, "angle = 20 // 0..90"), " gets a slider here.");
  #reset = element("button", { type: "button", onclick: () => this.#dispatch({ type: "choose", choice: { values: new Map() } }) }, "Reset");
  #buttons = element("div", { className: "line" }, copyButton("Copy as definitions", () => definitionsText(this.#state)), this.#reset);
  element = element("section", {}, element("h2", {}, "Sliders"), this.#list, this.#advice, this.#buttons);
  #state = INITIAL;
  /** @type {Row[]} */
  #rows = [];
  #differ = changeDetector();
  #dispatch;

  /** @param {Dispatch} dispatch */
  constructor(dispatch) {
    this.#dispatch = dispatch;
  }

  /** @param {State} state */
  show(state) {
    this.#state = state;
    const { choice, motion, sheet } = state;
    const variables = adjustable(state);
    if (this.#differ(state.opening, variables)) {
      this.#rows = variables.map((variable) => (variable.isColor ? this.#picker(variable) : this.#slider(variable)));
      this.#list.replaceChildren(...this.#rows.map((row) => row.element));
    }
    variables.forEach(({ name, value }, index) => {
      if (motion?.morph?.name !== name) return this.#rows[index]?.show(choice.values.get(name) ?? value, false);
      const { from, to } = motion.morph;
      const played = from + ((to - from) * (motion.frame - 1)) / Math.max(framesOf(sheet) - 1, 1);
      this.#rows[index]?.show(Number(played.toPrecision(5)), motion.direction !== 0);
    });
    this.#list.disabled = !isDrawable(state);
    this.#advice.hidden = variables.length > 0;
    this.#buttons.hidden = variables.length === 0;
    this.#reset.disabled = choice.values.size === 0;
  }

  /**
   * Has an input set a variable. Taking hold of one that is being played ends that.
   * @param {HTMLInputElement} input
   * @param {string} name
   * @param {() => number} read
   */
  #connect(input, name, read) {
    input.oninput = input.onchange = ({ type }) => {
      const value = read();
      if (!Number.isFinite(value)) return;
      const values = new Map(this.#state.choice.values).set(name, value);
      this.#dispatch({ type: "choose", choice: { values }, isSettled: type === "change" });
      if (this.#state.motion?.morph?.name === name) this.#dispatch({ type: "scrub", frame: null });
    };
  }

  /**
   * @param {Adjustable} variable
   * @returns {Row}
   */
  #slider(variable) {
    const { name } = variable;
    const { min, max, step } = sliderRange(variable);
    const bar = element("input", { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, ariaLabel: name });
    const number = element("input", { type: "number", step: "any" });
    for (const input of [bar, number]) this.#connect(input, name, () => input.valueAsNumber);
    const toggle = () => this.#dispatch(play.ariaPressed === "true" ? { type: "pause" } : { type: "play", morph: { name, from: min, to: max } });
    const play = iconButton("play", `Play ${name}`, toggle);
    let shown = NaN;
    number.onblur = () => (number.value = String(shown));
    return {
      element: element("div", {}, element("label", {}, element("span", {}, name), number), element("div", { className: "line" }, bar, play)),
      show(value, isPlaying) {
        play.ariaPressed = String(isPlaying);
        // A number that is half typed stays while pictures come and go.
        if (value === shown) return;
        shown = value;
        for (const input of [bar, number]) if (input.valueAsNumber !== value) input.value = String(value);
      },
    };
  }

  /**
   * @param {Adjustable} variable
   * @returns {Row}
   */
  #picker({ name }) {
    const picker = element("input", { type: "color", ariaLabel: name });
    const hex = element("input", { spellcheck: false, maxLength: 7, ariaLabel: `${name} in hex` });
    for (const input of [picker, hex]) this.#connect(input, name, () => parseInt(/^#?([\da-f]{6})$/i.exec(input.value)?.[1] ?? "", 16));
    let shown = NaN;
    hex.onblur = () => (hex.value = hexOf(shown));
    return {
      element: element("div", {}, element("label", {}, element("span", { className: "grow" }, name), picker, hex)),
      show(value) {
        if (value !== shown) picker.value = hex.value = hexOf((shown = value));
      },
    };
  }
}
