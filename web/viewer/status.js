/**
 * The line under the picture: what is being drawn or has been, Stop, and the zoom.
 * @import { Dispatch, Progress, Shot, State } from "./types.js"
 */

import { countShapes, describeProgress, element, iconButton, showText } from "./dom.js";
import { INITIAL, isDrawable } from "./state.js";

/** Milliseconds after which a render shows its progress and Stop. */
const SLOW = 250;

/** @param {Shot} shot */
function describeShot({ settings, picture, milliseconds }) {
  if (settings.frame) return `Frame ${settings.frame} of ${settings.frames}`;
  if (picture.isStopped) return `Stopped at ${countShapes(picture.shapes)}`;
  return `${countShapes(picture.shapes)} in ${milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`}`;
}

/** @param {number} zoom */
function describeZoom(zoom) {
  return `${zoom.toLocaleString("en", { notation: "compact", maximumSignificantDigits: zoom < 100 ? 2 : 3 })}×`;
}

export class Status {
  #text = element("span", { id: "status" });
  #stop = element("button", { type: "button", className: "urgent", hidden: true }, "Stop");
  #resume = element("button", { type: "button", hidden: true, title: "Draw the whole picture after all" }, "Draw all");
  #highlight = element("button", { id: "highlight", type: "button", className: "chip", hidden: true, title: "Show all shapes again" });
  #zoom = element("span", { id: "zoom", className: "faint" });
  #zoomButtons;
  element;
  #state = INITIAL;
  /** @type {Shot | null} */
  #shot = null;
  #hasFailed = false;
  /** @type {string | null} What a slow render is doing. */
  #progress = null;
  #timer = 0;

  /**
   * @param {Dispatch} dispatch
   * @param {{ onStop: () => void, onZoom: (factor: number) => void }} listener
   * @param {HTMLElement} warnings The button that shows them.
   */
  constructor(dispatch, { onStop, onZoom }, warnings) {
    this.#stop.onclick = onStop;
    this.#resume.onclick = () => dispatch({ type: "resume" });
    this.#highlight.onclick = () => dispatch({ type: "highlight", shape: null });
    this.#zoomButtons = [
      iconButton("minus", "Zoom out", () => onZoom(1 / 2), "-"),
      iconButton("fit", "Show the whole picture", () => onZoom(0), "0"),
      iconButton("plus", "Zoom in", () => onZoom(2), "+"),
    ];
    const zoom = element("div", { className: "zoom" }, this.#zoom, ...this.#zoomButtons);
    this.element = element("div", { className: "status" }, this.#text, this.#stop, this.#resume, this.#highlight, warnings, zoom);
  }

  /**
   * @param {State} state
   * @param {Shot | null} shot
   * @param {boolean} hasFailed
   */
  show(state, shot, hasFailed) {
    [this.#state, this.#shot, this.#hasFailed] = [state, shot, hasFailed];
    const { view } = state.choice;
    showText(this.#zoom, view ? describeZoom(view.zoom) : "");
    showText(this.#highlight, state.highlight === null ? "" : `${state.highlight} ✕`);
    for (const button of this.#zoomButtons) button.disabled = !isDrawable(state);
    this.#update();
  }

  /** @param {boolean} isBusy It is true again for each further job. */
  showBusy(isBusy) {
    clearTimeout(this.#timer);
    this.#progress = null;
    if (isBusy) this.#timer = window.setTimeout(() => ((this.#progress = "Drawing…"), this.#update()), SLOW);
    this.#update();
  }

  /** @param {Progress} progress */
  showProgress(progress) {
    this.#progress &&= describeProgress(progress);
    this.#update();
  }

  #update() {
    const { error, stop } = this.#state;
    const isHalted = stop?.shapes === null;
    const progress = error || isHalted ? null : this.#progress;
    const outcome = error || this.#hasFailed ? "Not drawn" : isHalted ? "Stopped" : this.#shot ? describeShot(this.#shot) : "";
    this.#text.textContent = progress ?? outcome;
    this.#stop.hidden = progress === null;
    this.#resume.hidden = !stop || error !== null || progress !== null;
  }
}
