/**
 * The choices that the visitor has starred. A thumbnail is only ever made from a picture of its own choice.
 * @import { Aside } from "./aside.js"
 * @import { Star } from "./stars.js"
 * @import { Dispatch, Host, Shot, State } from "./types.js"
 */

import { choiceFields } from "./address.js";
import { changeDetector, copyButton, element, iconButton, showText } from "./dom.js";
import { choiceSettings } from "./settings.js";
import { changeStars, choiceOf, starsOf } from "./stars.js";
import { INITIAL, identity, isDrawable, next } from "./state.js";
import { worksText } from "./works.js";

const THUMBNAIL_SIDE = 128;
/** A thumbnail that is drawn for itself ends after so many shapes. */
const THUMBNAIL_SHAPES = 200_000;

/**
 * The middle of a picture, small, as a `data:` address.
 * @param {Blob} file
 */
async function thumbnailOf(file) {
  const image = await createImageBitmap(file);
  const canvas = element("canvas", { width: THUMBNAIL_SIDE, height: THUMBNAIL_SIDE });
  const context = canvas.getContext("2d");
  const side = Math.min(image.width, image.height);
  if (context) context.imageSmoothingQuality = "high";
  context?.drawImage(image, (image.width - side) / 2, (image.height - side) / 2, side, side, 0, 0, THUMBNAIL_SIDE, THUMBNAIL_SIDE);
  image.close();
  return canvas.toDataURL("image/webp", 0.8);
}

export class Favourites {
  star = iconButton("star", "Favourite", () => this.toggle(), "F");
  #list = element("ul", { className: "favourites" });
  #advice = element("p", { className: "faint" });
  #copy = copyButton("Copy as works", () => this.#works());
  element = element("section", {}, element("h2", {}, "Favourites"), this.#list, this.#advice, this.#copy);
  #state = INITIAL;
  /** @type {Shot | null} */
  #shot = null;
  /** @type {Star[]} */
  #stars = [];
  #keyDiffers = changeDetector();
  /** @type {Set<string>} The stars of this text whose thumbnails have been asked for. */
  #asked = new Set();
  #dispatch;
  #host;
  #aside;

  /**
   * @param {Dispatch} dispatch
   * @param {Host} host
   * @param {Aside} aside
   */
  constructor(dispatch, host, aside) {
    this.#dispatch = dispatch;
    this.#host = host;
    this.#aside = aside;
    this.#copy.title = "For a project file, cfdg.toml";
    addEventListener("storage", ({ key }) => void ((key === null || key.endsWith(`favourites.${this.#key}`)) && this.#load()));
  }

  get #key() {
    return this.#state.design?.key ?? "";
  }

  get #fields() {
    return choiceFields(this.#state.choice).toString();
  }

  /**
   * @param {State} state
   * @param {Shot | null} shot
   */
  show(state, shot) {
    if (state.revision !== this.#state.revision) this.#asked.clear();
    [this.#state, this.#shot] = [state, shot];
    if (this.#keyDiffers(state.opening, this.#key)) this.#load();
    else this.#update();
  }

  toggle() {
    if (!isDrawable(this.#state)) return;
    const fields = this.#fields;
    this.#asked.delete(fields);
    if (this.#stars.some((star) => this.#isCurrent(star))) this.#change((stars) => stars.filter((star) => !this.#isCurrent(star)));
    else this.#change((stars) => [...stars, { fields, thumbnail: "" }]);
  }

  /**
   * What a star comes to in today's text, which may have lost one of its variables, or taken over its value.
   * @param {Star} star
   */
  #choiceNow({ fields }) {
    return next(this.#state, { type: "choose", choice: choiceOf(fields) }).choice;
  }

  /** @param {Star} star */
  #isCurrent(star) {
    return choiceFields(this.#choiceNow(star)).toString() === this.#fields;
  }

  /** @param {string} fields */
  #remove(fields) {
    this.#change((stars) => stars.filter((star) => star.fields !== fields));
  }

  /** @param {(stars: Star[]) => Star[]} change */
  #change(change) {
    if (changeStars(this.#key, change)) this.#load();
    else showText(this.#advice, "It cannot be kept, because the browser's storage is full or turned off.");
  }

  #works() {
    const { design } = this.#state;
    return design ? worksText(design, this.#stars.map((star) => this.#choiceNow(star))) : "";
  }

  #load() {
    this.#stars = starsOf(this.#key);
    const buttons = () => [...this.#list.querySelectorAll("button")];
    const focused = buttons().findIndex((button) => button === document.activeElement);
    this.#list.replaceChildren(...this.#stars.map((star) => this.#item(star)));
    if (focused >= 0) (buttons()[focused] ?? buttons().at(-1) ?? this.star).focus();
    showText(this.#advice, this.#stars.length > 0 ? "" : "The star keeps a variation, with its sliders and its view.");
    this.#copy.hidden = this.#stars.length === 0;
    this.#update();
  }

  #update() {
    const pressed = this.#stars.map((star) => this.#isCurrent(star));
    pressed.forEach((isPressed, index) => this.#list.children[index]?.firstElementChild?.setAttribute("aria-pressed", String(isPressed)));
    this.star.ariaPressed = String(pressed.includes(true));
    this.star.disabled = !isDrawable(this.#state);
    for (const star of this.#stars) if (!star.thumbnail && !this.#asked.has(star.fields) && isDrawable(this.#state)) void this.#addThumbnail(star);
  }

  /** @param {Star} star */
  async #addThumbnail({ fields }) {
    const [state, shot, choice] = [this.#state, this.#shot, choiceOf(fields)];
    this.#asked.add(fields);
    const isPlain = shot && !shot.settings.frame && shot.settings.highlight === undefined && (!shot.picture.isStopped || state.stop !== null);
    const isShown = isPlain && identity(shot.state) === identity(state, choice);
    const settings = { ...choiceSettings(choice, [2 * THUMBNAIL_SIDE, 2 * THUMBNAIL_SIDE]), ...(!choice.view && { stopAfter: THUMBNAIL_SHAPES }) };
    const draw = () => (this.#state.revision === state.revision ? this.#host.draw(settings, "aside", () => {}) : null);
    // A star that cannot be drawn stays without a thumbnail, and says why when it is opened.
    const picture = isShown ? shot.picture : await this.#aside.run(draw).catch(() => null);
    const thumbnail = picture && (await thumbnailOf(picture.file).catch(() => null));
    if (!thumbnail || this.#state.opening !== state.opening) return;
    this.#change((stars) => stars.map((star) => (star.fields === fields ? { fields, thumbnail } : star)));
  }

  /** @param {Star} star */
  #item({ fields, thumbnail }) {
    const choice = choiceOf(fields);
    const { chance, generator, values, view } = choice;
    const title = [chance.text, generator ?? [], [...values].map((entry) => entry.join(" = ")), view ? `zoom ${view.zoom}` : []].flat().join(", ");
    const contents = [...(thumbnail ? [element("img", { src: thumbnail, alt: "" })] : []), element("span", {}, chance.text)];
    const open = element("button", { type: "button", className: "star", title, ariaLabel: title, onclick: () => this.#dispatch({ type: "choose", choice }) }, ...contents);
    return element("li", {}, open, iconButton("close", `Remove ${title}`, () => this.#remove(fields)));
  }
}
