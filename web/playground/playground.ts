/** The playground: an editor and a viewer around the design that is open. */

import { choiceFields, currentFields, toHash, writeFields } from "../viewer/address.js";
import { copyButton, element, messageOf, saveFile } from "../viewer/dom.js";
import { themeButton } from "../viewer/theme.js";
import { Viewer } from "../viewer/viewer.js";
import { Editor } from "./editor.js";
import { acceptDrops, readDesign } from "./files.js";
import { cfdgLanguage } from "./language.js";
import { fileName, pack } from "./link.js";
import type { Source } from "./messages.js";
import { FIRST_SAMPLE, type Opened, isNamedBy, keyOf, openedBy, sample, samples } from "./opened.js";
import { Remote } from "./remote.js";
import { WorkerRenderer } from "./renderer.js";
import * as shelf from "./shelf.js";

/** Milliseconds without a keystroke after which the picture follows. */
const TYPING_PAUSE = 120;
const NOTES = {
  own: "Your design is kept in this browser as you type.",
  sample: "Change anything. Your changes are kept as a copy, in this browser.",
  design: "This design came from a link. Your own are untouched, and a change here makes a copy.",
};
const NEW_DESIGN = `startshape Spiral

turn = 20 // 5..60

shape Spiral {
  CIRCLE [sat 0.7 b 0.9]
  Spiral [x 1 r turn s 0.97 hue 3]
}
`;

function byId<Type extends HTMLElement = HTMLButtonElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export class Playground {
  readonly #reader: Remote;
  readonly #renderer: WorkerRenderer;
  readonly #viewer: Viewer;
  readonly #editor: Editor;
  readonly #list = byId<HTMLSelectElement>("designs");
  #opened: Opened = { kind: "sample", id: "", name: "", text: "" };
  /** Whether the text could not be stored, so that leaving the page would lose it. */
  #isUnsaved = false;
  #timer = 0;

  constructor(module: WebAssembly.Module) {
    this.#reader = new Remote(module);
    this.#renderer = new WorkerRenderer(module, this.#reader);
    this.#viewer = new Viewer(document.querySelector("main") ?? document.body, this.#renderer);
    this.#editor = new Editor(byId("editor"), cfdgLanguage(this.#reader, () => this.#opened.name), (text) => this.#edit(text));
    this.#addControls();
    addEventListener("popstate", () => void this.followAddress());
    addEventListener("storage", () => this.#followOtherTab());
    addEventListener("pagehide", () => this.#remember());
    addEventListener("beforeunload", (event) => void (this.#isUnsaved && event.preventDefault()));
    acceptDrops((files) => void this.#openFiles(files));
  }

  #addControls(): void {
    const share = Object.assign(copyButton("Copy link", () => this.#link()), { className: "primary" });
    document.querySelector("header")?.append(share, themeButton());
    for (const { name } of samples) {
      const image = element("img", { src: `samples/${name}.png`, alt: name });
      byId("samples").append(element("button", { type: "button", title: name, onclick: () => this.#go(sample(name)) }, image));
    }
    const files = byId<HTMLInputElement>("files");
    files.onchange = () => void this.#openFiles([...(files.files ?? [])]).finally(() => (files.value = ""));
    byId("open").onclick = () => files.click();
    byId("new").onclick = () => {
      this.#add({ name: "design.cfdg", text: NEW_DESIGN });
      this.#editor.focus();
    };
    byId("save").onclick = () => saveFile(new Blob([this.#opened.text]), this.#opened.name);
    byId("rename").onclick = () => this.#rename();
    byId("delete").onclick = () => this.#delete();
    this.#list.onchange = () => {
      const own = shelf.find(this.#list.value);
      this.#go(own && { kind: "own", ...own });
    };
    for (const tab of ["controls", "code"]) {
      byId(`show-${tab}`).onclick = () => {
        document.body.classList.toggle("coding", tab === "code");
        for (const button of byId("tabs").children) button.ariaPressed = String(button.id === `show-${tab}`);
      };
    }
  }

  /** Opens the design that the address names, or else the last own one, or else the first sample. */
  async followAddress(): Promise<void> {
    const fields = currentFields();
    if (isNamedBy(this.#opened, fields)) return this.#viewer.followAddress();
    let problem = "";
    const named = await openedBy(fields).catch((cause: unknown) => void (problem = messageOf(cause)));
    if (named) return this.#open(named);
    const fallback = shelf.remembered() ?? new URLSearchParams({ sample: FIRST_SAMPLE });
    writeFields(fallback, "replace");
    const opened = await openedBy(fallback);
    if (opened) this.#open(opened);
    if (problem) this.#say(problem, true);
  }

  /** Opens a design as a new step of the browser's history. */
  #go(opened: Opened | null): void {
    if (!opened || (this.#isUnsaved && !confirm("Your design could not be kept. Leave it all the same?"))) return this.#showShelf();
    this.#remember();
    writeFields(new URLSearchParams({ [opened.kind]: opened.id }), "push");
    this.#open(opened);
  }

  #open(opened: Opened): void {
    this.#opened = opened;
    this.#isUnsaved = false;
    this.#renderer.isFromLink = opened.kind === "design";
    this.#editor.open(opened.text);
    this.#say(NOTES[opened.kind]);
    this.#showShelf();
    void this.#draw();
  }

  #add(source: Source): void {
    const own: Opened = { kind: "own", ...shelf.create(source) };
    this.#go(own);
    if (this.#opened === own) this.#save();
    this.#showShelf();
  }

  async #openFiles(files: File[]): Promise<void> {
    for (const file of files) {
      await readDesign(file).then((source) => this.#add(source), (cause: unknown) => this.#say(messageOf(cause), true));
    }
  }

  #edit(text: string): void {
    const before = this.#opened;
    this.#opened = before.kind === "own" ? { ...before, text } : { kind: "own", ...shelf.create({ name: before.name, text }) };
    if (before.kind !== "own") {
      shelf.copyFavourites(keyOf(before), keyOf(this.#opened));
      writeFields(choiceFields(this.#viewer.choice, [["own", this.#opened.id]]), "push");
    }
    this.#save();
    if (before.kind !== "own") this.#showShelf();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#draw(), TYPING_PAUSE);
  }

  #save(): void {
    this.#isUnsaved = !shelf.save(this.#opened);
    this.#remember();
    if (this.#isUnsaved) this.#say("The browser's storage is full or turned off, so this is not kept. Download the design.", true);
    else this.#say(NOTES.own);
  }

  #remember(): void {
    if (this.#opened.kind === "own" && isNamedBy(this.#opened, currentFields())) shelf.remember(location.hash);
  }

  /** Takes over what another tab has made of the open design, so that typing here does not undo it. */
  #followOtherTab(): void {
    const stored = this.#opened.kind === "own" && !this.#isUnsaved ? shelf.find(this.#opened.id) : null;
    if (stored && (stored.text !== this.#opened.text || stored.name !== this.#opened.name)) this.#open({ kind: "own", ...stored });
    else this.#showShelf();
  }

  #rename(): void {
    const name = prompt("The design's name:", this.#opened.name);
    if (!name) return;
    this.#opened = { ...this.#opened, name: fileName(name) };
    this.#save();
    this.#showShelf();
    void this.#draw();
  }

  #delete(): void {
    if (!confirm(`Delete ${this.#opened.name} from this browser?`)) return;
    shelf.remove(this.#opened.id);
    this.#isUnsaved = false;
    const [next] = shelf.all();
    this.#go(next ? { kind: "own", ...next } : sample(FIRST_SAMPLE));
  }

  async #draw(): Promise<void> {
    const opened = this.#opened;
    const { name, text } = opened;
    try {
      const { variables, isAnimated } = await this.#reader.call("inspect", [{ name, text }]);
      if (opened !== this.#opened) return;
      this.#renderer.source = { name, text };
      const sliders = variables.flatMap(({ value, ...variable }) => (value === null ? [] : [{ ...variable, value }]));
      this.#viewer.show({ key: keyOf(opened), name, variables: sliders, isAnimated, chance: { kind: "seed", text: "1" } });
    } catch (cause) {
      if (opened === this.#opened) this.#viewer.showError(messageOf(cause));
    }
  }

  async #link(): Promise<string> {
    try {
      return location.href.replace(/#.*/s, "") + toHash(choiceFields(this.#viewer.choice, [["design", await pack(this.#opened)]]));
    } catch (cause) {
      this.#say(messageOf(cause), true);
      throw cause;
    }
  }

  #showShelf(): void {
    const { kind, id, name } = this.#opened;
    const own = shelf.all().map((design) => element("option", { value: design.id, selected: kind === "own" && design.id === id }, design.name));
    const current = own.some((option) => option.selected) ? [] : [element("option", { value: "", selected: true }, name)];
    this.#list.replaceChildren(...current, element("optgroup", { label: own.length > 0 ? "Your designs" : "You have no designs yet" }, ...own));
    byId("rename").hidden = byId("delete").hidden = kind !== "own";
    for (const button of byId("samples").querySelectorAll("button")) button.ariaCurrent = String(kind === "sample" && button.title === id);
    document.title = `${name} – CFDG playground`;
  }

  #say(text: string, isError = false): void {
    const note = byId("note");
    if (note.textContent !== text) note.textContent = text;
    note.className = isError ? "error" : "";
    // On a phone the note is under the code.
    if (isError) byId("show-code").click();
  }
}
