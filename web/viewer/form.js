/**
 * The fields of the form for downloads, which show the state's sheet and change it.
 * @import { Dispatch, Sheet, State } from "./types.js"
 */

import { element, showText } from "./dom.js";
import { FILMS, MOST_FRAMES, isFilm, pixelsOf } from "./sheet.js";

const PAPERS = ["A6", "A5", "A4", "A3", "A2", "A1", "A0", "letter"];
/** @type {Record<string, string>} The formats whose names are not their extensions in capitals. */
const LABELS = { jpg: "JPEG", webp: "WebP", webm: "WebM", prores: "ProRes" };

/**
 * @param {string} value
 * @param {string} label
 */
const option = (value, label = value) => element("option", { value }, label);

/**
 * @param {string} id
 * @param {number} min
 * @param {number} max
 */
const number = (id, min, max) => element("input", { id, type: "number", min: String(min), max: String(max) });

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
const field = (label, control) => element("label", { className: "field" }, element("span", {}, label), control);

/** @param {State} state */
function describeFilm({ motion, reading }) {
  const morph = motion?.morph;
  if (morph) return `The film takes ${morph.name} from ${morph.from} to ${morph.to}.`;
  return reading?.isAnimated ? "The film is the design's animation." : "The film shows the design growing. Play a slider for a film of that.";
}

export class Form {
  #customPaper = element("option", { hidden: true });
  #controls = {
    format: element("select", { id: "format" }),
    paper: element(
      "select",
      { id: "paper" },
      option("", "In pixels"),
      this.#customPaper,
      element("optgroup", { label: "Upright" }, ...PAPERS.map((paper) => option(paper))),
      element("optgroup", { label: "On its side" }, ...PAPERS.map((paper) => option(`${paper}-landscape`, `${paper} landscape`))),
    ),
    width: number("size", 10, 30_000),
    height: number("height", 10, 30_000),
    dpi: Object.assign(number("dpi", 1, 9600), { step: "any", placeholder: "300" }),
    fit: element("select", { id: "fit" }, option("", "At most"), option("contain", "Contain"), option("cover", "Cover")),
    margin: element("input", { id: "margin", placeholder: "40, 5%, 1cm", spellcheck: false, maxLength: 100, autocomplete: "off" }),
    frames: Object.assign(number("frames", 1, MOST_FRAMES), { required: true }),
    fps: Object.assign(number("fps", 1, 1000), { required: true }),
    bounce: element("input", { id: "bounce", type: "checkbox" }),
  };
  #about = element("p", { className: "faint wide" });
  element;

  /**
   * @param {Dispatch} dispatch
   * @param {string[]} formats
   */
  constructor(dispatch, formats) {
    const { format, paper, width, height, dpi, fit, margin, frames, fps, bounce } = this.#controls;
    const group = (/** @type {string} */ label, /** @type {boolean} */ films) =>
      element("optgroup", { label }, ...formats.filter((own) => FILMS.includes(own) === films).map((own) => option(own, LABELS[own] ?? own.toUpperCase())));
    format.append(group("A picture", false), group("A film", true));
    fit.title = "Contain pads the design to exactly the size, and Cover crops it";
    this.element = element(
      "div",
      { className: "fields" },
      ...[field("Format", format), field("Size", paper), field("Width", width), field("Height", height), field("Fit", fit), field("Margin", margin)],
      ...[field("Dots an inch", dpi), field("Frames", frames), field("Frames a second", fps)],
      element("label", { className: "line wide" }, bounce, "There and back"),
      this.#about,
    );
    for (const [name, control] of Object.entries(this.#controls)) {
      control.oninput = control.onchange = () => dispatch({ type: "sheet", sheet: { [name]: control === bounce ? bounce.checked : control.value } });
    }
  }

  /** @param {State} state */
  show(state) {
    const { sheet } = state;
    const { bounce, ...texts } = this.#controls;
    const { paper, width, height, dpi, frames, fps } = texts;
    if (![...paper.options].some(({ value }) => value === sheet.paper)) Object.assign(this.#customPaper, { value: sheet.paper, text: sheet.paper, hidden: false });
    for (const [name, control] of Object.entries(texts)) {
      const value = sheet[/** @type {Exclude<keyof Sheet, "bounce">} */ (name)];
      if (control.value !== value) control.value = value;
    }
    bounce.checked = sheet.bounce;
    [width.placeholder = "", height.placeholder = ""] = pixelsOf(sheet, state.design?.size).map(String);
    const showIf = (/** @type {boolean} */ isShown, /** @type {HTMLInputElement[]} */ ...inputs) => {
      // A field that is disabled does not hold the form up with its mistakes.
      for (const input of inputs) Object.assign(input, { disabled: !isShown }).parentElement?.toggleAttribute("hidden", !isShown);
    };
    showIf(!sheet.paper, width, height);
    showIf(Boolean(sheet.paper || sheet.dpi) || document.activeElement === dpi, dpi);
    showIf(isFilm(sheet), frames, fps, bounce);
    showText(this.#about, isFilm(sheet) ? describeFilm(state) : "");
  }
}
