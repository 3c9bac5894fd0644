/**
 * The viewer: a design's picture, and all that chooses among its variations.
 * @import { Choice, Design, Picture, PictureRequest, Renderer } from "./types.js"
 */

import { choiceFields, currentFields, readChoice, writeFields } from "./address.js";
import { Chances } from "./chances.js";
import { countShapes, describeProgress, element, iconButton, messageOf, showText } from "./dom.js";
import { Download } from "./download.js";
import { Favourites } from "./favourites.js";
import { CELLS, Grid } from "./grid.js";
import { Player } from "./player.js";
import { Scheduler } from "./scheduler.js";
import { Sliders } from "./sliders.js";
import { Stage } from "./stage.js";

/** Frames are drawn with at most this many pixels along a side, so that they come fast enough to play. */
const LONGEST_FRAME_SIDE = 1200;
/** Milliseconds after which a render shows its progress and Stop. */
const SLOW = 250;

export class Viewer {
  #renderer;
  #scheduler;
  #grid;
  #download;
  #stage = new Stage(() => this.#redraw());
  #player = new Player(() => this.#redraw());
  #chances = new Chances((chance) => this.#choose({ ...this.#choice, chance }), (direction) => this.#step(direction));
  #sliders = new Sliders((values, isFinal) => this.#choose({ ...this.#choice, values }, isFinal ? "push" : null));
  #favourites = new Favourites(() => this.#stage.thumbnail(), (choice) => this.#choose(choice));
  #gridButton = iconButton("grid", "Twelve variations", () => this.#showGrid(!this.#grid.isOpen), "G");
  #status = element("span", { id: "status" });
  #stop = element("button", { type: "button", hidden: true, onclick: () => this.#stopDrawing() }, "Stop");
  #error = element("pre", { id: "error", className: "error", role: "alert", hidden: true });
  #warnings = element("pre", { id: "warnings", role: "status", hidden: true });

  /** @type {Design | null} */
  #design = null;
  /** Counts the texts that have been shown. */
  #revision = 0;
  /** Whether the current text has an error, so that the last good picture stays. */
  #isBroken = false;
  /** @type {Choice} */
  #choice = { chance: { kind: "v", text: "A" }, values: new Map() };
  /** The last request, as text. */
  #requested = "";
  #slowTimer = 0;
  /** Settles when the steps that were asked for have been taken. */
  #stepped = Promise.resolve();

  /**
   * @param {HTMLElement} root
   * @param {Renderer} renderer
   */
  constructor(root, renderer) {
    this.#renderer = renderer;
    this.#download = new Download(renderer);
    this.#grid = new Grid(renderer, (chance) => {
      this.#showGrid(false);
      this.#choose({ ...this.#choice, chance });
    });
    this.#scheduler = new Scheduler(renderer, {
      onProgress: (progress) => void (this.#stop.hidden || (this.#status.textContent = describeProgress(progress))),
      onPicture: (...result) => this.#showPicture(...result),
      onError: (cause) => this.#showFailure(messageOf(cause)),
      onBusy: (isBusy) => this.#showBusy(isBusy),
    });
    this.#gridButton.ariaPressed = "false";
    this.#stage.element.append(
      element("div", { className: "status" }, this.#status, this.#stop),
      this.#grid.element,
      element("div", { className: "messages" }, this.#error, this.#warnings),
    );
    this.#chances.element.append(this.#gridButton, this.#favourites.star);
    const toolbar = element("div", { className: "toolbar" }, this.#chances.element, this.#player.element);
    const panel = element("div", { className: "panel" }, this.#sliders.element, this.#favourites.element, this.#download.element);
    root.classList.add("viewer");
    root.append(element("div", { className: "layout" }, this.#stage.element, toolbar, panel));

    addEventListener("keydown", (event) => this.#press(event));
    // A control that was used with the pointer gives the keys back. One that was reached with Tab keeps them.
    root.addEventListener("pointerup", ({ target }) => {
      if (target instanceof HTMLInputElement && target.type === "range") setTimeout(() => target.blur());
    });
  }

  get choice() {
    return this.#choice;
  }

  /**
   * Draws a design, or a new text of the current one.
   * @param {Design} design
   */
  show(design) {
    const last = this.#design;
    this.#design = design;
    this.#revision++;
    this.#isBroken = false;
    this.#player.isAnimated = design.isAnimated;
    if (last?.key !== design.key) {
      this.#isBroken = true;
      this.#player.leave();
      this.#isBroken = false;
      this.#stage.zoomBy(0);
      return this.followAddress();
    }
    // A value that the text changes wins over its slider.
    const valueIn = (/** @type {Design} */ { variables }, /** @type {string} */ name) => variables.find((one) => one.name === name)?.value;
    const values = new Map([...this.#choice.values].filter(([name]) => valueIn(design, name) === valueIn(last, name)));
    this.#choose({ ...this.#choice, values }, "replace");
  }

  /**
   * Shows why the current text has no picture. The last good one stays.
   * @param {string} message
   */
  showError(message) {
    this.#isBroken = true;
    this.#scheduler.cancel();
    this.#showFailure(message);
  }

  /** Takes the choice from the page's address. */
  followAddress() {
    if (this.#design) this.#choose(readChoice(currentFields(), this.#design.chance), "replace");
  }

  /**
   * @param {Choice} choice
   * @param {"push" | "replace" | null} [history] How it goes into the address.
   */
  #choose({ chance, values }, history = "push") {
    if (!this.#design) return;
    const { key, variables } = this.#design;
    this.#choice = { chance, values: new Map([...values].filter(([name]) => variables.some((one) => one.name === name))) };
    if (history) writeFields(choiceFields(this.#choice, currentFields()), history);
    this.#chances.show(chance);
    this.#sliders.show(variables, this.#choice.values);
    this.#favourites.show(key, this.#choice);
    if (this.#grid.isOpen && history) this.#grid.open(this.#choice);
    this.#redraw();
  }

  /** @param {number} direction */
  #step(direction) {
    const step = async () => {
      const chance = await this.#renderer.step(this.#choice.chance, direction * (this.#grid.isOpen ? CELLS : 1));
      this.#choose({ ...this.#choice, chance });
    };
    this.#stepped = this.#stepped.then(step).catch((cause) => this.#showFailure(messageOf(cause)));
  }

  #redraw() {
    if (!this.#design || this.#isBroken) return;
    const { frame } = this.#player;
    const size = this.#stage.wantedSize(frame ? LONGEST_FRAME_SIDE : undefined);
    const key = `${this.#revision} ${size} ${frame?.count} ${choiceFields(this.#choice)}`;
    const requested = `${key} ${frame?.number}`;
    if (requested === this.#requested) return;
    this.#requested = requested;
    this.#download.show(this.#design.name, { ...this.#choice, frame });
    this.#scheduler.want({ ...this.#choice, size, format: "png", frame }, key);
  }

  /**
   * @param {Picture} picture
   * @param {PictureRequest} request
   * @param {number} milliseconds
   */
  async #showPicture(picture, { frame }, milliseconds) {
    await this.#stage.show(picture.file);
    if (this.#isBroken) return;
    const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
    const shapes = countShapes(picture.shapes);
    this.#status.textContent = frame ? `Frame ${frame.number} of ${frame.count}` : picture.isStopped ? `Stopped at ${shapes}` : `${shapes} in ${time}`;
    showText(this.#error, "");
    showText(this.#warnings, picture.warnings.join("\n"));
    if (frame?.number === this.#player.frame?.number) this.#player.shown();
  }

  /** @param {string} message */
  #showFailure(message) {
    this.#player.pause();
    this.#status.textContent = "Not drawn";
    showText(this.#error, message);
    showText(this.#warnings, "");
  }

  /** @param {boolean} isBusy */
  #showBusy(isBusy) {
    clearTimeout(this.#slowTimer);
    this.#stop.hidden = true;
    this.#stage.element.ariaBusy = String(isBusy);
    if (!isBusy) return;
    this.#slowTimer = window.setTimeout(() => {
      this.#stop.hidden = false;
      this.#status.textContent = "Drawing…";
    }, SLOW);
  }

  /** A frame that was cut short would not fit the others, so it is dropped. */
  #stopDrawing() {
    if (!this.#player.frame) return this.#scheduler.stop();
    this.#player.pause();
    this.#scheduler.cancel();
    this.#status.textContent = "Stopped";
  }

  /** @param {boolean} isOpen */
  #showGrid(isOpen) {
    const hadFocus = this.#grid.element.contains(document.activeElement);
    if (isOpen) this.#grid.open(this.#choice);
    else this.#grid.close();
    this.#gridButton.ariaPressed = String(isOpen);
    if (hadFocus) this.#gridButton.focus();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { key, target } = event;
    if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || !(target instanceof HTMLElement)) return;
    if (key === "Escape") return this.#grid.isOpen ? this.#showGrid(false) : undefined;
    const isTyping = target.isContentEditable || target.matches("input:not([type=range]), select, textarea");
    const isTaken = key === " " ? target.matches("button, a, summary") : key.startsWith("Arrow") && target.matches("input");
    if (isTyping || isTaken || target.closest("dialog")) return;
    const pan = (/** @type {number} */ x, /** @type {number} */ y) => () => this.#stage.panBy(80 * x, 80 * y);
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.#step(-1),
      ArrowRight: () => this.#step(1),
      ...(event.shiftKey ? { ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1) } : {}),
      r: () => this.#chances.pickAtRandom(),
      g: () => this.#showGrid(!this.#grid.isOpen),
      f: () => this.#favourites.toggle(),
      " ": () => this.#player.toggle(),
      "+": () => this.#stage.zoomBy(2),
      "=": () => this.#stage.zoomBy(2),
      "-": () => this.#stage.zoomBy(1 / 2),
      0: () => this.#stage.zoomBy(0),
    };
    const action = actions[key.length === 1 ? key.toLowerCase() : key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
