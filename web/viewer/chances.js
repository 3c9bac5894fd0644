/**
 * Choosing a variation code and its generator, or a seed.
 * @import { Chance, Dispatch, Host, State } from "./types.js"
 */

import { changeDetector, element, iconButton } from "./dom.js";
import { INITIAL } from "./state.js";

/** What each kind starts with. */
const FIRST = { v: "A", seed: "1" };

export class Chances {
  #kind = element(
    "select",
    { id: "kind", ariaLabel: "Kind of chance", title: "A seed keeps its choices when you edit the design, and a variation code does not" },
    element("option", { value: "v" }, "Variation"),
    element("option", { value: "seed" }, "Seed"),
  );
  #text = element("input", { id: "chance", maxLength: 200, spellcheck: false, autocomplete: "off", ariaLabel: "Variation code or seed" });
  #generator = element("select", { id: "generator" });
  element;
  /** For the panel, as few need it. */
  generator = element(
    "label",
    { className: "field", title: "A code from an older Context Free draws its picture with that version's generator" },
    element("span", {}, "Generator"),
    this.#generator,
  );
  #state = INITIAL;
  /** This design's last text of each kind, for switching back. */
  #last = { ...FIRST };
  #differs = changeDetector();
  #host;
  #dispatch;

  /**
   * @param {Dispatch} dispatch
   * @param {Host} host
   * @param {(direction: number) => void} onStep
   */
  constructor(dispatch, host, onStep) {
    this.#dispatch = dispatch;
    this.#host = host;
    this.element = element(
      "div",
      { className: "line chances" },
      this.#kind,
      iconButton("previous", "Previous variation", () => onStep(-1), "←"),
      this.#text,
      iconButton("next", "Next variation", () => onStep(1), "→"),
      iconButton("random", "Random variation", () => this.pickAtRandom(), "R"),
    );
    this.#kind.onchange = () => this.#pick(this.#kind.value === "seed" ? "seed" : "v", "");
    this.#text.onchange = () => this.#pick(this.#state.choice.chance.kind, this.#text.value.trim());
    this.#generator.onchange = () => dispatch({ type: "choose", choice: { generator: this.#generator.value } });
  }

  /** @param {State} state */
  show(state) {
    const { opening, design, choice } = state;
    if (opening !== this.#state.opening) this.#last = { ...FIRST };
    this.#state = state;
    const generator = choice.generator ?? design?.generator ?? "standard";
    // A code that is being typed stays while pictures come and go.
    if (!this.#differs(opening, choice.chance, generator)) return;
    this.#kind.value = choice.chance.kind;
    this.#text.value = this.#last[choice.chance.kind] = choice.chance.text;
    const names = [...new Set([...this.#host.generators, generator])];
    this.#generator.replaceChildren(...names.map((name) => element("option", { value: name, selected: name === generator }, name)));
    this.generator.hidden = choice.chance.kind === "seed";
  }

  pickAtRandom() {
    const below = (/** @type {number} */ count) => Math.floor(Math.random() * count);
    const { kind } = this.#state.choice.chance;
    this.#pick(kind, kind === "seed" ? String(below(100_000)) : String.fromCharCode(...[0, 0, 0].map(() => 65 + below(26))));
  }

  /**
   * @param {Chance["kind"]} kind
   * @param {string} typed If it is empty, the last of that kind comes back.
   */
  #pick(kind, typed) {
    const text = (kind === "v" ? typed.toUpperCase() : typed) || this.#last[kind];
    this.#text.value = text;
    this.#dispatch({ type: "choose", choice: { chance: { kind, text } } });
  }
}
