/**
 * Choosing a variation code or a seed.
 * @import { Chance } from "./types.js"
 */

import { element, iconButton } from "./dom.js";

export class Chances {
  #kind = element(
    "select",
    { id: "kind", ariaLabel: "Kind of chance", title: "A seed keeps its choices when you edit the design, and a variation code does not" },
    element("option", { value: "v" }, "Variation"),
    element("option", { value: "seed" }, "Seed"),
  );
  #text = element("input", { id: "chance", maxLength: 200, spellcheck: false, autocomplete: "off", ariaLabel: "Variation code or seed" });
  element;
  /** The last text of each kind, for switching back. */
  #last = { v: "A", seed: "1" };
  #onPick;

  /**
   * @param {(chance: Chance) => void} onPick
   * @param {(direction: number) => void} onStep
   */
  constructor(onPick, onStep) {
    this.#onPick = onPick;
    this.element = element(
      "div",
      { className: "line chances" },
      this.#kind,
      iconButton("previous", "Previous variation", () => onStep(-1), "←"),
      this.#text,
      iconButton("next", "Next variation", () => onStep(1), "→"),
      iconButton("random", "Random variation", () => this.pickAtRandom(), "R"),
    );
    this.#kind.onchange = () => onPick({ kind: this.#currentKind(), text: this.#last[this.#currentKind()] });
    this.#text.onchange = () => onPick({ kind: this.#currentKind(), text: this.#text.value.trim() || this.#last[this.#currentKind()] });
  }

  #currentKind() {
    return this.#kind.value === "seed" ? "seed" : "v";
  }

  /** @param {Chance} chance */
  show({ kind, text }) {
    this.#kind.value = kind;
    this.#text.value = this.#last[kind] = text;
  }

  pickAtRandom() {
    const below = (/** @type {number} */ count) => Math.floor(Math.random() * count);
    const kind = this.#currentKind();
    this.#onPick({ kind, text: kind === "seed" ? String(below(100_000)) : String.fromCharCode(...[0, 0, 0].map(() => 65 + below(26))) });
  }
}
