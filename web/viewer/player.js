/**
 * Playing and scrubbing an animation, a morph, or the growth of a design that has neither.
 * @import { Dispatch, Shot, State } from "./types.js"
 */

import { element, iconButton, setIcon } from "./dom.js";
import { framesOf, rateOf } from "./sheet.js";
import { INITIAL, isDrawable } from "./state.js";

export class Player {
  #button = iconButton("play", "Play", () => this.toggle());
  #bar = element("input", { type: "range", min: "1", ariaLabel: "Frame" });
  #still = iconButton("close", "Back to the still picture", () => this.#dispatch({ type: "scrub", frame: null }));
  element = element("div", { className: "line player" }, this.#button, this.#bar, this.#still);
  #state = INITIAL;
  #timer = 0;
  /** When the current frame was asked for. */
  #since = 0;
  #dispatch;

  /** @param {Dispatch} dispatch */
  constructor(dispatch) {
    this.#dispatch = dispatch;
    this.#bar.oninput = () => dispatch({ type: "scrub", frame: this.#bar.valueAsNumber });
  }

  toggle() {
    this.#dispatch({ type: this.#state.motion?.direction ? "pause" : "play" });
  }

  /**
   * Playing goes on only when the current frame is on the screen, so it skips none.
   * @param {State} state
   * @param {Shot | null} shot
   */
  show(state, shot) {
    const { motion, reading, sheet } = state;
    if (motion !== this.#state.motion) this.#since = performance.now();
    this.#state = state;
    clearTimeout(this.#timer);
    if (motion?.direction && shot?.settings.frame === motion.frame) {
      this.#timer = window.setTimeout(() => this.#dispatch({ type: "advance" }), this.#since + 1000 / rateOf(sheet) - performance.now());
    }
    const moves = Boolean(motion?.morph || reading?.isAnimated);
    const label = motion?.direction ? "Pause" : moves ? "Play the animation" : "Watch it grow";
    if (this.#button.getAttribute("aria-label") !== label) setIcon(this.#button, motion?.direction ? "pause" : "play", label, "Space");
    this.#bar.max = String(framesOf(sheet));
    this.#bar.value = String(motion?.frame ?? (moves ? 1 : framesOf(sheet)));
    this.#button.disabled = this.#bar.disabled = !isDrawable(state);
    this.#still.disabled = motion === null;
  }
}
