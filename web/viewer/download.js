/**
 * Downloading the picture or its film, and the command that draws the same file. A download goes on whatever is edited or
 * opened meanwhile.
 * @import { Dispatch, Host, Job, Picture, State } from "./types.js"
 */

import { changeDetector, copyButton, describeProgress, element, messageOf, saveFile, showText } from "./dom.js";
import { Form } from "./form.js";
import { commandFor, downloadName, downloadSettings } from "./settings.js";
import { INITIAL, isDrawable } from "./state.js";

export class Download {
  #button = element("button", { id: "download", className: "primary" }, "Download");
  #cancel = element("button", { type: "button", hidden: true, onclick: () => this.#job?.cancel() }, "Cancel");
  #status = element("p", { id: "download-status", role: "status", hidden: true });
  #command = element("pre", { id: "command", className: "command" });
  #copy = copyButton("Copy the command", () => this.#asked);
  #form;
  element;
  #state = INITIAL;
  /** @type {Job<Picture> | null} */
  #job = null;
  /** The command for the latest state. */
  #asked = Promise.resolve("");
  #commandDiffers = changeDetector();
  #host;

  /**
   * @param {Dispatch} dispatch
   * @param {Host} host
   */
  constructor(dispatch, host) {
    this.#host = host;
    this.#form = new Form(dispatch, host.formats);
    const form = element("form", {}, this.#form.element, element("div", { className: "line" }, this.#button, this.#cancel));
    // The second half of a double click would download a quick picture twice.
    this.#button.onclick = (event) => void (event.detail > 1 && event.preventDefault());
    form.onsubmit = (event) => {
      event.preventDefault();
      if (!this.#job && isDrawable(this.#state)) void this.#save(this.#state);
    };
    this.element = element("section", {}, element("h2", {}, "Download"), form, this.#status, element("h2", {}, "Command"), this.#command, this.#copy);
  }

  /** @param {State} state */
  show(state) {
    if (state.opening !== this.#state.opening && !this.#job) this.#say("");
    this.#state = state;
    this.#form.show(state);
    this.#button.disabled = this.#copy.disabled = !isDrawable(state);
    if (!state.isSettled) return;
    const [settings, design] = [downloadSettings(state), state.design?.name ?? ""];
    // The command follows every change but that from one played frame to the next.
    const followed = state.motion?.direction ? { ...settings, frame: 0 } : settings;
    if (!this.#commandDiffers(isDrawable(state), state.revision, design, followed)) return;
    // Settings that have no command fail to download too, which says why.
    const command = !isDrawable(state) ? "" : (this.#host.command?.(settings).catch(() => "") ?? commandFor(settings, design, downloadName(state)));
    const asked = (this.#asked = Promise.resolve(command));
    void asked.then((text) => asked === this.#asked && showText(this.#command, text));
  }

  /**
   * @param {string} text
   * @param {boolean} [isError]
   */
  #say(text, isError = false) {
    showText(this.#status, text);
    this.#status.className = isError ? "error" : "faint";
  }

  /** @param {Job<Picture> | null} job */
  #showJob(job) {
    this.#job = job;
    this.#button.ariaDisabled = String(job !== null);
    this.#cancel.hidden = job === null;
  }

  /** @param {State} state */
  async #save(state) {
    const name = downloadName(state);
    const job = this.#host.draw(downloadSettings(state), "download", (progress) => this.#say(describeProgress(progress)));
    this.#showJob(job);
    this.#say("Drawing…");
    try {
      const picture = await job.result;
      if (picture) saveFile(picture.file, name);
      this.#say(picture ? [`${name}: ${picture.width} × ${picture.height}`, ...picture.warnings].join("\n") : "The download was cancelled.");
    } catch (cause) {
      this.#say(`The download failed.\n${messageOf(cause)}`, true);
    }
    this.#showJob(null);
  }
}
