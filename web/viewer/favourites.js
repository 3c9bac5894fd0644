/**
 * The choices that the visitor has starred, for each design.
 * @import { Choice } from "./types.js"
 * @typedef {{ fields: string, thumbnail: string }} Favourite
 */

import { choiceFields, readChoice } from "./address.js";
import { element, iconButton, showText } from "./dom.js";
import { load, store } from "./storage.js";

export class Favourites {
  star = iconButton("star", "Favourite", () => this.toggle(), "F");
  #list = element("div", { className: "favourites" });
  #advice = element("p", { className: "faint" });
  element = element("section", {}, element("h2", {}, "Favourites"), this.#list, this.#advice);
  #key = "";
  /** The current choice, as it is stored. */
  #fields = "";
  #thumbnail;
  #onPick;

  /**
   * @param {() => string} thumbnail Gives a small copy of the current picture.
   * @param {(choice: Choice) => void} onPick
   */
  constructor(thumbnail, onPick) {
    this.#thumbnail = thumbnail;
    this.#onPick = onPick;
  }

  /**
   * @param {string} design
   * @param {Choice} choice
   */
  show(design, choice) {
    this.#key = `favourites.${design}`;
    this.#fields = choiceFields(choice).toString();
    this.#update();
  }

  toggle() {
    const all = this.#all();
    const others = all.filter(({ fields }) => fields !== this.#fields);
    const items = others.length < all.length ? others : [...all, { fields: this.#fields, thumbnail: this.#thumbnail() }];
    if (store(this.#key, { items })) this.#update();
    else showText(this.#advice, "It cannot be kept, because the browser's storage is full or turned off.");
  }

  /** @returns {Favourite[]} */
  #all() {
    const items = load(this.#key)?.["items"];
    return Array.isArray(items) ? items.filter((item) => typeof item?.fields === "string") : [];
  }

  #update() {
    const all = this.#all();
    const buttons = all.map(({ fields, thumbnail }) => {
      const choice = readChoice(new URLSearchParams(fields), { kind: "v", text: "A" });
      const title = [choice.chance.text, ...[...choice.values].map((entry) => entry.join(" = "))].join(", ");
      const ariaPressed = String(fields === this.#fields);
      const contents = [element("img", { src: thumbnail, alt: "" }), element("span", {}, choice.chance.text)];
      return element("button", { type: "button", title, ariaLabel: title, ariaPressed, onclick: () => this.#onPick(choice) }, ...contents);
    });
    const focused = [...this.#list.children].findIndex((child) => child === document.activeElement);
    this.#list.replaceChildren(...buttons);
    buttons[focused]?.focus();
    this.star.ariaPressed = String(all.some(({ fields }) => fields === this.#fields));
    showText(this.#advice, all.length > 0 ? "" : "The star keeps a variation, with its sliders.");
  }
}
