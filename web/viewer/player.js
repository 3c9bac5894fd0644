/** Playing and scrubbing an animation, or the growth of a design that is not animated. */

import { element, iconButton, setIcon } from "./dom.js";

const FRAMES = 60;
const MILLISECONDS_PER_FRAME = 50;

export class Player {
  #button = iconButton("play", "Play", () => this.toggle());
  #bar = element("input", { type: "range", min: "1", max: `${FRAMES}`, value: `${FRAMES}`, ariaLabel: "Frame" });
  #still = iconButton("close", "Back to the still picture", () => this.leave());
  element = element("div", { className: "line player" }, this.#button, this.#bar, this.#still);
  /** @type {number | null} None for the still picture. */
  #number = null;
  #isPlaying = false;
  #isAnimated = false;
  #timer = 0;
  /** When the current frame was asked for. */
  #since = 0;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#bar.oninput = () => this.#go(this.#bar.valueAsNumber, false);
    this.#update();
  }

  /** The frame to show. */
  get frame() {
    return this.#number === null ? null : { number: this.#number, count: FRAMES };
  }

  /** @param {boolean} isAnimated An animation loops, and growth ends in the still picture. */
  set isAnimated(isAnimated) {
    this.#isAnimated = isAnimated;
    this.#update();
  }

  toggle() {
    if (this.#isPlaying) this.pause();
    else this.#go(((this.#number ?? 0) % FRAMES) + 1, true);
  }

  pause() {
    clearTimeout(this.#timer);
    this.#isPlaying = false;
    this.#update();
  }

  leave() {
    if (this.#number !== null) this.#go(null, false);
  }

  /** Is called when the current frame is on the screen. Playing waits for that, so it skips none. */
  shown() {
    clearTimeout(this.#timer);
    if (!this.#isPlaying) return;
    const next = this.#number === FRAMES && !this.#isAnimated ? null : ((this.#number ?? 0) % FRAMES) + 1;
    const wait = this.#since + MILLISECONDS_PER_FRAME - performance.now();
    this.#timer = window.setTimeout(() => this.#go(next, next !== null), wait);
  }

  /**
   * @param {number | null} number
   * @param {boolean} isPlaying
   */
  #go(number, isPlaying) {
    clearTimeout(this.#timer);
    this.#number = number;
    this.#isPlaying = isPlaying;
    this.#since = performance.now();
    this.#update();
    this.#onChange();
  }

  #update() {
    const label = this.#isPlaying ? "Pause" : this.#isAnimated ? "Play the animation" : "Watch it grow";
    if (this.#button.ariaLabel !== label) setIcon(this.#button, this.#isPlaying ? "pause" : "play", label, "Space");
    this.#bar.value = String(this.#number ?? (this.#isAnimated ? 1 : FRAMES));
    this.#still.disabled = this.#number === null;
  }
}
