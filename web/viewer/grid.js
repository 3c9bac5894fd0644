/**
 * Twelve variations side by side.
 * @import { Chance, Choice, Job, Renderer } from "./types.js"
 */

import { element, messageOf } from "./dom.js";

export const CELLS = 12;
/** A cell that takes longer than this many milliseconds shows the shapes so far. */
const PATIENCE = 3000;

export class Grid {
  element = element("div", { id: "grid", role: "group", ariaLabel: "Variations", hidden: true });
  #renderer;
  #onPick;
  /** @type {Job | null} */
  #job = null;
  /** Counts the fillings, so that an earlier one knows to stop. */
  #filling = 0;
  /** Settles when the last filling has stopped. */
  #idle = Promise.resolve();

  /**
   * @param {Renderer} renderer
   * @param {(chance: Chance) => void} onPick
   */
  constructor(renderer, onPick) {
    this.#renderer = renderer;
    this.#onPick = onPick;
  }

  get isOpen() {
    return !this.element.hidden;
  }

  close() {
    this.#filling++;
    this.#job?.cancel();
    this.element.hidden = true;
  }

  /** @param {Choice} choice The first cell's. */
  open(choice) {
    this.close();
    this.element.hidden = false;
    const cells = Array.from({ length: CELLS }, () => element("button", { type: "button" }));
    this.element.replaceChildren(...cells);
    const filling = this.#filling;
    this.#idle = this.#idle.then(async () => {
      for (const [step, cell] of cells.entries()) {
        const isWanted = () => filling === this.#filling;
        if (isWanted()) await this.#fill(cell, choice, step, isWanted).catch((cause) => (cell.title = messageOf(cause)));
      }
    });
  }

  /**
   * @param {HTMLButtonElement} cell
   * @param {Choice} first
   * @param {number} step
   * @param {() => boolean} isWanted
   */
  async #fill(cell, first, step, isWanted) {
    const chance = await this.#renderer.step(first.chance, step);
    if (!isWanted()) return;
    cell.append(element("span", {}, chance.text));
    cell.onclick = () => this.#onPick(chance);
    const pixels = (/** @type {number} */ length) => Math.max(Math.round(length * devicePixelRatio), 32);
    /** @type {[number, number]} */
    const size = [pixels(cell.clientWidth), pixels(cell.clientHeight)];
    const job = (this.#job = this.#renderer.draw({ ...first, chance, size, format: "png", frame: null }, "grid", () => {}));
    const timer = setTimeout(job.stop, PATIENCE);
    const picture = await job.picture.finally(() => {
      clearTimeout(timer);
      this.#job = null;
    });
    if (!picture) return;
    const src = URL.createObjectURL(picture.file);
    cell.prepend(element("img", { alt: "", src, onload: () => URL.revokeObjectURL(src) }));
  }
}
