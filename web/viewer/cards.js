/**
 * What is said over the picture: an error, a notice, the calls behind a shape, and the warnings if they are asked for.
 * @import { Call, Dispatch, Hit, Host, State } from "./types.js"
 */

import { changeDetector, element, iconButton, showText } from "./dom.js";

/**
 * @param {HTMLElement} content
 * @param {string} label Of the button that closes it.
 * @param {() => void} onClose
 */
function card(content, label, onClose) {
  return element("div", { className: "card", hidden: true }, content, iconButton("close", label, onClose, "Escape"));
}

export class Cards {
  #error = element("pre", { id: "error", className: "card error", role: "alert", hidden: true });
  #warnings = element("pre", { id: "warnings" });
  #notice = element("p", { id: "notice", role: "status" });
  #calls = element("ol", { id: "calls", ariaLabel: "What drew this shape" });
  /** It has the start of the first warning, and shows them all. */
  warningsButton = element("button", { id: "show-warnings", type: "button", className: "chip warning", hidden: true, ariaLive: "polite" });
  #warningsCard = card(this.#warnings, "Close the warnings", () => this.#showWarnings(false));
  #noticeCard = card(this.#notice, "Close the notice", () => this.#dispatch({ type: "notice", text: null }));
  #callsCard = card(this.#calls, "Close the calls", () => this.#dispatch({ type: "trace", hit: null }));
  element = element("div", { className: "messages" }, this.#noticeCard, this.#callsCard, this.#warningsCard, this.#error);
  #callsDiffer = changeDetector();
  #dispatch;
  #host;

  /**
   * @param {Dispatch} dispatch
   * @param {Host} host
   */
  constructor(dispatch, host) {
    this.#dispatch = dispatch;
    this.#host = host;
    this.#callsCard.classList.add("calls");
    this.warningsButton.onclick = () => this.#showWarnings(Boolean(this.#warningsCard.hidden));
  }

  /**
   * @param {State} state
   * @param {string} error
   * @param {string[]} warnings
   */
  show({ notice, hit, highlight, grid }, error, warnings) {
    showText(this.#error, error);
    showText(this.#warnings, warnings.join("\n"));
    const first = warnings[0]?.split("\n")[0]?.replace(/^.*?warning: /, "");
    showText(this.warningsButton, first === undefined ? "" : `⚠ ${warnings.length > 1 ? `${warnings.length}: ` : ""}${first}`);
    this.#showWarnings(!this.#warningsCard.hidden && warnings.length > 0);
    showText(this.#notice, notice ?? "");
    this.#noticeCard.hidden = notice === null;
    this.#callsCard.hidden = hit === null || grid !== null;
    if (this.#callsDiffer(hit)) this.#calls.replaceChildren(...(hit ? this.#rows(hit) : []));
    for (const button of this.#calls.querySelectorAll("button")) {
      if (button.value) button.ariaPressed = String(button.value === highlight);
    }
  }

  /** Closes one card, and gives false if none was open. */
  closeOne() {
    const open = [this.#warningsCard, this.#callsCard, this.#noticeCard].find((own) => !own.hidden);
    /** @type {HTMLElement | null | undefined} */ (open?.lastElementChild)?.click();
    return open !== undefined;
  }

  /** @param {boolean} isOpen */
  #showWarnings(isOpen) {
    this.#warningsCard.hidden = !isOpen;
    this.warningsButton.ariaExpanded = String(isOpen);
  }

  /** @param {Hit} hit */
  #rows({ shape, calls }) {
    const heading = element("li", { className: "faint" }, shape === null ? "There is no shape here." : `This ${shape} comes from`);
    return [heading, ...calls.map((call) => this.#row(call))];
  }

  /** @param {Call} call */
  #row(call) {
    const { caller, file, line, column, times } = call;
    const light = iconButton("light", `Light up ${caller}`, () => this.#dispatch({ type: "highlight", shape: light.ariaPressed === "true" ? null : caller }));
    light.value = caller ?? "";
    const place = `${file.split(/[\\/]/).at(-1)}:${line}`;
    const link = this.#host.goTo ? element("button", { type: "button", className: "link", onclick: () => this.#host.goTo?.(call) }, place) : element("span", {}, place);
    link.title = `${file}:${line}:${column}`;
    const where = `${caller === null ? "at the start" : `in ${caller}`}${times > 1 ? `, ${times.toLocaleString("en")} times` : ""}`;
    return element("li", {}, link, element("span", { className: "faint grow" }, ` ${where}`), ...(caller === null ? [] : [light]));
  }
}
