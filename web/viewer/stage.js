/**
 * The picture. Until that of a new view has come, the last one is scaled and moved to stand in for it.
 * @import { Dispatch, Shot, State } from "./types.js"
 * @import { Point, Size } from "./view.js"
 * @typedef {object} Listener
 * @property {() => void} onResize
 * @property {(shot: Shot, x: number, y: number) => void} onClick With a pixel of that picture.
 */

import { element } from "./dom.js";
import { followGestures } from "./gestures.js";
import { INITIAL, isDrawable } from "./state.js";
import { fitted, moved, standIn, whole } from "./view.js";

/** Milliseconds without a change after which a size counts, and a view goes into the address. */
const SETTLING_TIME = 200;
/** The most pixels along a side. Frames have fewer, so that they come fast enough to play. */
const LONGEST_SIDE = { still: 8192, frame: 1200 };

export class Stage {
  #image = element("img", { id: "picture", alt: "The design's picture", hidden: true, draggable: false });
  element = element("div", { className: "surface" }, this.#image);
  /** @type {Shot | null} What is shown. */
  shot = null;
  #state = INITIAL;
  /** @type {Size | null} The size that pictures are drawn for, which lags while the window changes. */
  #box = null;
  /** Counts the pictures that were handed over, of which only the last may appear. */
  #handed = 0;
  #resizeTimer = 0;
  #settleTimer = 0;
  #dispatch;

  /**
   * @param {Dispatch} dispatch
   * @param {Listener} listener
   */
  constructor(dispatch, { onResize, onClick }) {
    this.#dispatch = dispatch;
    const resize = () => {
      this.#place();
      clearTimeout(this.#resizeTimer);
      this.#resizeTimer = window.setTimeout(() => ((this.#box = null), onResize()), SETTLING_TIME);
    };
    const watchDensity = () => matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", () => (watchDensity(), resize()), { once: true });
    watchDensity();
    new ResizeObserver(resize).observe(this.element);
    followGestures(this.element, {
      onMove: (gesture) => this.move(gesture),
      onClick: (point) => {
        const pixel = this.#pixelAt(point);
        if (this.shot && pixel) onClick(this.shot, pixel.x, pixel.y);
      },
      onDoubleClick: (about) => this.move({ factor: 3, about }),
    });
  }

  /**
   * The pixels that fill the stage at the screen's density.
   * @param {State} state
   * @returns {[number, number]}
   */
  wantedSize({ motion, reading }) {
    const { width, height } = this.#box ?? this.element.getBoundingClientRect();
    // Until there is something to draw, the page may still be laying itself out.
    this.#box = reading && { width, height };
    const scale = Math.min(devicePixelRatio, LONGEST_SIDE[motion ? "frame" : "still"] / Math.max(width, height, 1));
    return [Math.max(Math.round(width * scale), 32), Math.max(Math.round(height * scale), 32)];
  }

  /** @param {State} state */
  show(state) {
    const isNew = state.opening !== this.#state.opening;
    this.#state = state;
    if (isNew) {
      clearTimeout(this.#settleTimer);
      URL.revokeObjectURL(this.#image.src);
      this.#image.removeAttribute("src");
      this.#image.hidden = true;
      this.shot = null;
    }
    this.#place();
  }

  /**
   * Shows a picture, unless another one or another design comes first. Gives whether it did.
   * @param {Shot} shot
   */
  async put(shot) {
    const handed = ++this.#handed;
    const address = URL.createObjectURL(shot.picture.file);
    // Decoding it first keeps the old picture up until the new one can be painted.
    await element("img", { src: address }).decode().catch(() => {});
    const isWanted = handed === this.#handed && shot.state.opening === this.#state.opening;
    URL.revokeObjectURL(isWanted ? this.#image.src : address);
    if (!isWanted) return false;
    this.#image.src = address;
    this.#image.hidden = false;
    this.shot = shot;
    this.#place();
    return true;
  }

  /** @param {Parameters<typeof moved>[2]} gesture */
  move(gesture) {
    const { shot } = this;
    const from = this.#state.choice.view ?? (shot && whole(shot.state.choice.view ?? shot.picture));
    if (!from || !isDrawable(this.#state)) return;
    this.#dispatch({ type: "choose", choice: { view: moved(from, this.element.getBoundingClientRect(), gesture) }, isSettled: false });
    clearTimeout(this.#settleTimer);
    this.#settleTimer = window.setTimeout(() => this.#dispatch({ type: "choose", choice: {} }), SETTLING_TIME);
  }

  /** @param {Point} point */
  #pixelAt(point) {
    if (!this.shot) return null;
    const [stage, image, { picture }] = [this.element.getBoundingClientRect(), this.#image.getBoundingClientRect(), this.shot];
    const x = Math.floor(((stage.left + stage.width / 2 + point.x - image.left) / image.width) * picture.width);
    const y = Math.floor(((stage.top + stage.height / 2 + point.y - image.top) / image.height) * picture.height);
    return x >= 0 && x < picture.width && y >= 0 && y < picture.height ? { x, y } : null;
  }

  #place() {
    const { view } = this.#state.choice;
    this.element.classList.toggle("zoomed", view !== null);
    if (!this.shot) return;
    const stage = this.element.getBoundingClientRect();
    const { width, height } = fitted(this.shot.picture, stage);
    const { scale, x, y } = standIn(this.shot.state.choice.view, view, stage);
    Object.assign(this.#image.style, { width: `${width}px`, height: `${height}px`, transform: `translate(${x}px, ${y}px) scale(${scale})` });
  }
}
