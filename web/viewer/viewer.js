/**
 * The viewer: a design's picture, and all that chooses among its variations. It holds the state, passes each action
 * through `next`, and has the address, the widgets and the scheduler follow.
 * @import { Action, Choice, Controls, Design, Host, Reading, Shot } from "./types.js"
 */

import { choiceFields, currentFields, readChoice, writeFields } from "./address.js";
import { Aside } from "./aside.js";
import { Cards } from "./cards.js";
import { Chances } from "./chances.js";
import { changeDetector, element, messageOf } from "./dom.js";
import { Download } from "./download.js";
import { Favourites } from "./favourites.js";
import { Grid, strideOf } from "./grid.js";
import { followKeys } from "./keys.js";
import { keepNumbers, keptNumbers } from "./numbers.js";
import { Player } from "./player.js";
import { Scheduler } from "./scheduler.js";
import { Sliders } from "./sliders.js";
import { Stage } from "./stage.js";
import { INITIAL, identity, isDrawable, next } from "./state.js";
import { Status } from "./status.js";

/** The CSS pixels that Shift and an arrow move the picture. */
const PAN = 80;

/** @implements {Controls} */
export class Viewer {
  #state = INITIAL;
  /** @type {string | null} Why the picture that the state asks for was not drawn. */
  #failure = null;
  #host;
  #scheduler;
  #aside = new Aside();
  #dispatch = (/** @type {Action} */ action) => this.#apply(action, "push");
  #stage = new Stage(this.#dispatch, { onResize: () => this.#draw(), onClick: (...click) => void this.#trace(...click) });
  #frame = element("div", { className: "stage" });
  #player = new Player(this.#dispatch);
  #sliders = new Sliders(this.#dispatch);
  #cards;
  #status;
  #chances;
  #grid;
  #favourites;
  #download;
  #addressDiffers = changeDetector();
  #numbersDiffer = changeDetector();
  /** Settles when the steps that were asked for have been taken. */
  #stepped = Promise.resolve();
  /** Counts the clicks on the picture, of which only the last is answered. */
  #clicks = 0;

  /**
   * @param {HTMLElement} root
   * @param {Host} host
   */
  constructor(root, host) {
    const dispatch = this.#dispatch;
    this.#host = host;
    this.#cards = new Cards(dispatch, host);
    this.#status = new Status(dispatch, { onStop: () => this.#scheduler.stop(), onZoom: (factor) => this.#stage.move({ factor }) }, this.#cards.warningsButton);
    this.#chances = new Chances(dispatch, host, (direction) => this.#step(direction));
    this.#grid = new Grid(dispatch, host);
    this.#favourites = new Favourites(dispatch, host, this.#aside);
    this.#download = new Download(dispatch, host);
    this.#scheduler = new Scheduler(host, {
      onProgress: (progress) => this.#status.showProgress(progress),
      onShot: (shot) => this.#put(shot),
      onPreview: (shot) => this.#put(shot),
      onStop: (shapes) => dispatch({ type: "stop", shapes }),
      onError: (cause) => {
        // The shape that was lit may have gone from the text. Any other failure comes again without it.
        if (this.#state.highlight !== null) return this.highlight(null);
        this.#failure = messageOf(cause);
        dispatch({ type: "pause" });
      },
      onBusy: (isBusy) => {
        this.#frame.ariaBusy = String(isBusy);
        this.#status.showBusy(isBusy);
      },
    });
    this.#frame.append(this.#stage.element, this.#grid.element, this.#cards.element, this.#status.element);
    this.#chances.element.append(this.#grid.button, this.#favourites.star);
    this.#sliders.element.append(this.#chances.generator);
    const toolbar = element("div", { className: "toolbar" }, this.#chances.element, this.#player.element);
    const panel = element("div", { className: "panel" }, this.#sliders.element, this.#favourites.element, this.#download.element);
    root.classList.add("viewer");
    root.append(element("div", { className: "layout" }, this.#frame, toolbar, panel));
    this.#followKeys();
    this.#render();
  }

  get choice() {
    return this.#state.choice;
  }

  /**
   * @param {Design} design
   * @param {Choice} [choice]
   */
  open(design, choice = readChoice(currentFields(), design)) {
    this.#aside.cancel();
    this.#failure = null;
    this.#apply({ type: "open", design, choice, numbers: keptNumbers(design.key, choice) }, "replace");
  }

  /**
   * @param {string} key
   * @param {string} name
   */
  rename(key, name) {
    this.#apply({ type: "rename", key, name }, "replace");
  }

  /** @param {Reading} reading */
  show({ variables, isAnimated, warnings = [] }) {
    this.#apply({ type: "read", reading: { variables, isAnimated, warnings } }, "replace");
  }

  /** @param {string} message */
  showError(message) {
    this.#failure = null;
    this.#apply({ type: "fail", message }, "replace");
  }

  followAddress() {
    const { design } = this.#state;
    this.#addressDiffers(null);
    if (design) this.#apply({ type: "choose", choice: readChoice(currentFields(), design) }, "replace");
  }

  /** @param {string | null} shape */
  highlight(shape) {
    if (shape !== this.#state.highlight) this.#dispatch({ type: "highlight", shape });
  }

  /** @param {Record<string, unknown>} recipe */
  restore(recipe) {
    this.#dispatch({ type: "restore", recipe });
  }

  /** @param {string} text */
  notify(text) {
    this.#dispatch({ type: "notice", text });
  }

  /**
   * @param {Action} action
   * @param {"push" | "replace"} history How a new choice goes into the address.
   */
  #apply(action, history) {
    const { design, opening, revision, choice, isSettled } = (this.#state = next(this.#state, action));
    this.#draw();
    this.#render();
    if (!design || !isSettled) return;
    if (this.#numbersDiffer(revision, design.key, [...choice.values])) keepNumbers(this.#state);
    if (!this.#addressDiffers(opening, design.key, choiceFields(choice).toString())) return;
    writeFields(choiceFields(choice, currentFields()), history);
    this.#host.onChoice?.(design.key, choice);
  }

  #draw() {
    this.#scheduler.follow(this.#state, this.#stage.wantedSize(this.#state));
  }

  #render() {
    const state = this.#state;
    this.#stage.show(state);
    const { shot } = this.#stage;
    // One variation's failure must not cover the grid, in which another is chosen.
    const error = state.error ?? (state.grid ? null : this.#failure);
    const warnings = error ? [] : [...(state.reading?.warnings ?? []), ...(shot?.picture.warnings ?? [])];
    // A picture that Stop has left from another choice must not pass for this one's.
    this.#frame.classList.toggle("outdated", state.stop?.shapes === null && shot !== null && identity(shot.state) !== identity(state));
    this.#cards.show(state, error ?? "", warnings);
    this.#status.show(state, shot, this.#failure !== null);
    this.#player.show(state, shot);
    this.#favourites.show(state, shot);
    for (const widget of [this.#chances, this.#sliders, this.#grid, this.#download]) widget.show(state);
  }

  /** @param {Shot} shot */
  async #put(shot) {
    if (!(await this.#stage.put(shot))) return;
    this.#failure = null;
    this.#render();
  }

  /** @param {number} direction */
  #step(direction) {
    const { opening } = this.#state;
    const step = async () => {
      const from = this.#state.choice.chance;
      const chance = await this.#host.step(from, direction * strideOf(this.#state));
      if (this.#state.opening === opening && this.#state.choice.chance === from) this.#dispatch({ type: "choose", choice: { chance } });
    };
    this.#stepped = this.#stepped.then(step).catch((cause) => this.notify(messageOf(cause)));
  }

  /**
   * Finds what drew a pixel of a picture, if that is still the state's picture.
   * @param {Shot} shot
   * @param {number} x
   * @param {number} y
   */
  async #trace(shot, x, y) {
    this.#dispatch({ type: "pause" });
    const click = ++this.#clicks;
    const isWanted = () => click === this.#clicks && isDrawable(this.#state) && identity(this.#state) === identity(shot.state) && !this.#state.motion?.direction;
    const settings = { ...shot.settings };
    delete settings.highlight;
    this.#aside.cancel();
    this.#stage.element.classList.add("asking");
    try {
      const hit = await this.#aside.run(() => (isWanted() ? this.#host.shapeAt(settings, x, y) : null));
      if (hit && isWanted()) this.#dispatch({ type: "trace", hit });
      if (hit?.calls[0] && isWanted()) this.#host.goTo?.(hit.calls[0]);
    } catch (cause) {
      if (isWanted()) this.notify(messageOf(cause));
    }
    if (click === this.#clicks) this.#stage.element.classList.remove("asking");
  }

  #followKeys() {
    const pan = (/** @type {number} */ x, /** @type {number} */ y) => () => this.#stage.move({ shift: { x: PAN * x, y: PAN * y } });
    const zoom = (/** @type {number} */ factor) => () => this.#stage.move({ factor });
    followKeys({
      ArrowLeft: () => this.#step(-1),
      ArrowRight: () => this.#step(1),
      "Shift+ArrowLeft": pan(1, 0),
      "Shift+ArrowRight": pan(-1, 0),
      "Shift+ArrowUp": pan(0, 1),
      "Shift+ArrowDown": pan(0, -1),
      Escape: () => this.#cards.closeOne() || (this.#state.grid !== null && this.#grid.toggle()),
      r: () => this.#chances.pickAtRandom(),
      g: () => this.#grid.toggle(),
      f: () => this.#favourites.toggle(),
      " ": () => this.#player.toggle(),
      "+": zoom(2),
      "=": zoom(2),
      "-": zoom(1 / 2),
      0: zoom(0),
    });
  }
}
