/**
 * Twelve variations side by side: the next ones, the most different of many, or those most like the current one.
 * @import { Chance, Dispatch, GridKind, Host, Job, Picking, State } from "./types.js"
 */

import { changeDetector, describeProgress, element, iconButton, messageOf } from "./dom.js";
import { choiceSettings } from "./settings.js";
import { INITIAL, identity, isDrawable } from "./state.js";

const CELLS = 12;
/** How many variations are compared. */
const AMONG = 120;
/** After so many milliseconds a cell shows the shapes so far, and after so many it is given up. */
const PATIENCE = { drawing: 3000, painting: 10_000 };
/** @type {[GridKind, string][]} */
const KINDS = [["next", "In order"], ["different", "Most different"], ["alike", "More like this"]];

/**
 * How many variations the arrows step over.
 * @param {State} state
 */
export function strideOf({ grid }) {
  return grid === "next" ? CELLS : grid === "different" ? AMONG : 1;
}

export class Grid {
  button = iconButton("grid", "Twelve variations", () => this.toggle(), "G");
  #kinds = KINDS.map(([kind, label]) => element("button", { type: "button", value: kind, onclick: () => this.#dispatch({ type: "grid", kind }) }, label));
  #status = element("span", { id: "grid-status", className: "faint" });
  #cells = element("div", { className: "cells", role: "group", ariaLabel: "Variations" });
  element = element("div", { id: "grid", hidden: true }, element("div", { className: "line" }, ...this.#kinds, this.#status), this.#cells);
  #state = INITIAL;
  #differs = changeDetector();
  /** @type {Job<unknown> | null} */
  #job = null;
  /** Counts the fillings, so that an earlier one knows to stop. */
  #filling = 0;
  /** Settles when the last filling has stopped. */
  #idle = Promise.resolve();
  #dispatch;
  #host;

  /**
   * @param {Dispatch} dispatch
   * @param {Host} host
   */
  constructor(dispatch, host) {
    this.#dispatch = dispatch;
    this.#host = host;
  }

  toggle() {
    this.#dispatch({ type: "grid", kind: this.#state.grid ? null : "next" });
  }

  /** @param {State} state */
  show(state) {
    this.#state = state;
    if (!state.grid && this.element.contains(document.activeElement)) this.button.focus();
    this.element.hidden = !state.grid;
    this.button.ariaPressed = String(state.grid !== null);
    this.button.disabled = !state.grid && !isDrawable(state);
    for (const button of this.#kinds) button.ariaPressed = String(button.value === state.grid);
    if (!state.isSettled || !this.#differs(state.grid, isDrawable(state), identity(state, { view: null }))) return;
    const filling = ++this.#filling;
    this.#job?.cancel();
    this.#status.textContent = "";
    const { grid } = state;
    if (!grid) return this.#cells.replaceChildren();
    if (!isDrawable(state)) return;
    const cells = Array.from({ length: CELLS }, () => element("button", { type: "button", disabled: true, ariaLabel: "Not drawn yet" }));
    this.#cells.replaceChildren(...cells);
    const isWanted = () => filling === this.#filling;
    const fail = (/** @type {unknown} */ cause) => void (isWanted() && this.#showFailure(messageOf(cause)));
    this.#idle = this.#idle.then(() => (isWanted() ? this.#fill(cells, state, grid, isWanted) : undefined)).catch(fail);
  }

  /** @param {string} message */
  #showFailure(message) {
    this.#status.textContent = "";
    this.#cells.replaceChildren(element("pre", { className: "error" }, message));
  }

  /**
   * @template T
   * @param {Job<T>} job
   */
  #run(job) {
    this.#job = job;
    return job.result.finally(() => (this.#job = null));
  }

  /**
   * @param {HTMLButtonElement[]} cells
   * @param {State} state
   * @param {GridKind} kind
   * @param {() => boolean} isWanted
   */
  async #fill(cells, state, kind, isWanted) {
    const choice = { ...state.choice, view: null };
    const picked = kind === "next" ? null : await this.#pick(choice, kind, isWanted);
    for (const [step, cell] of cells.entries()) {
      const chance = picked ? picked[step] : await this.#host.step(choice.chance, step);
      if (!isWanted()) return;
      cell.hidden = !chance;
      if (!chance) continue;
      Object.assign(cell, { disabled: false, ariaLabel: chance.text, onclick: () => this.#choose(chance) }).append(element("span", {}, chance.text));
      await this.#draw(cell, { ...choice, chance }).catch((cause) => cell.prepend(element("p", { title: messageOf(cause) }, "Not drawn")));
    }
  }

  /**
   * @param {State["choice"]} choice
   * @param {Picking["kind"]} kind
   * @param {() => boolean} isWanted
   */
  async #pick(choice, kind, isWanted) {
    const say = (/** @type {string} */ text) => void (isWanted() && (this.#status.textContent = text));
    say("Comparing…");
    const job = this.#host.pick(choiceSettings(choice, [500, 500]), { kind, among: AMONG, count: CELLS }, (now) => "compared" in now && say(describeProgress(now)));
    const picked = (await this.#run(job)) ?? [];
    say(`of ${AMONG}`);
    return kind === "alike" ? [choice.chance, ...picked.filter(({ text }) => text !== choice.chance.text)] : picked;
  }

  /** @param {Chance} chance */
  #choose(chance) {
    this.#dispatch({ type: "grid", kind: null });
    this.#dispatch({ type: "choose", choice: { chance, view: null } });
  }

  /**
   * @param {HTMLButtonElement} cell
   * @param {State["choice"]} choice
   */
  async #draw(cell, choice) {
    const pixels = (/** @type {number} */ length) => Math.max(Math.round(length * Math.max(devicePixelRatio, 1)), 32);
    const job = this.#host.draw(choiceSettings(choice, [pixels(cell.clientWidth), pixels(cell.clientHeight)]), "grid", () => {});
    const timers = [setTimeout(job.stop, PATIENCE.drawing), setTimeout(job.cancel, PATIENCE.painting)];
    const picture = await this.#run(job).finally(() => timers.forEach(clearTimeout));
    if (!picture) throw new Error("It takes too long.");
    const src = URL.createObjectURL(picture.file);
    cell.prepend(element("img", { alt: "", src, onload: () => URL.revokeObjectURL(src) }));
  }
}
