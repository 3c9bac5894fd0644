/**
 * Downloading the picture at a chosen size, and the command that draws it.
 * @import { Job, PictureRequest, Renderer } from "./types.js"
 */

import { copyButton, describeProgress, element, messageOf, saveFile, showText } from "./dom.js";

export class Download {
  #size = element("input", { id: "size", type: "number", min: "10", max: "30000", value: "2000", required: true });
  #format = element("select", { id: "format", ariaLabel: "Format" });
  #button = element("button", { id: "download", className: "primary" }, "Download");
  #status = element("p", { id: "download-status", role: "status", hidden: true });
  #command = element("pre", { id: "command", className: "command" });
  #form = element(
    "form",
    { className: "line" },
    element("label", { className: "line" }, this.#size, element("span", { className: "faint" }, "pixels")),
    this.#format,
    this.#button,
  );
  element = element("section", {}, element("h2", {}, "Download"), this.#form, this.#status);
  /** @type {Omit<PictureRequest, "size" | "format"> | null} */
  #shown = null;
  #name = "";
  /** @type {Job | null} */
  #job = null;
  /** Counts the requests for the command, of which only the last is shown. */
  #asked = 0;
  #renderer;

  /** @param {Renderer} renderer */
  constructor(renderer) {
    this.#renderer = renderer;
    this.#format.append(...renderer.formats.map((format) => element("option", { value: format }, format.toUpperCase())));
    this.#form.onchange = () => this.#showCommand();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      if (this.#job) this.#job.cancel();
      else void this.#save();
    };
    if (renderer.command) {
      this.element.append(element("h2", {}, "Command"), this.#command, copyButton("Copy the command", () => this.#command.textContent ?? ""));
    }
  }

  /**
   * @param {string} name The design's.
   * @param {Omit<PictureRequest, "size" | "format">} shown
   */
  show(name, shown) {
    this.#name = name;
    this.#shown = shown;
    void this.#showCommand();
  }

  /** @returns {PictureRequest | null} */
  #request() {
    return this.#shown && { ...this.#shown, size: this.#size.valueAsNumber, format: this.#format.value };
  }

  async #showCommand() {
    const request = this.#request();
    const asked = ++this.#asked;
    const command = request && (await this.#renderer.command?.(request).catch(() => ""));
    if (asked === this.#asked) this.#command.textContent = command ?? "";
  }

  /**
   * @param {string} text
   * @param {boolean} [isError]
   */
  #say(text, isError = false) {
    showText(this.#status, text);
    this.#status.className = isError ? "error" : "faint";
  }

  async #save() {
    const request = this.#request();
    if (!request) return this.#say("There is no picture to download yet.", true);
    const name = `${this.#name.replace(/\.cfdg$/i, "")}-${request.chance.text}.${request.format}`;
    this.#job = this.#renderer.draw(request, "download", (progress) => this.#say(describeProgress(progress)));
    this.#button.textContent = "Cancel";
    this.#say("Drawing…");
    try {
      const picture = await this.#job.picture;
      if (picture) saveFile(picture.file, name);
      this.#say(picture ? [`${name}: ${picture.width} × ${picture.height}`, ...picture.warnings].join("\n") : "The download was cancelled.");
    } catch (cause) {
      this.#say(`The download failed.\n${messageOf(cause)}`, true);
    }
    this.#job = null;
    this.#button.textContent = "Download";
  }
}
