/** The playground: it holds the state, and has the address, the page, the editor and the viewer follow it. */

import { choiceFields, currentFields, fieldsOf, readChoice, toHash, writeFields } from "../viewer/address.js";
import { changeDetector, messageOf } from "../viewer/dom.js";
import type { Call, Design } from "../viewer/types.js";
import { Viewer } from "../viewer/viewer.js";
import { pack } from "./designs/link.js";
import { type Opened, addressOf, choiceIn, isNamedBy, keyOf, openedBy, sample } from "./designs/opened.js";
import { Shelf, remember, remembered } from "./designs/shelf.js";
import type { Context } from "./editor/context.js";
import type { Editor } from "./editor/editor.js";
import { Page, byId } from "./page.js";
import { type Action, START, type State, isDeleted, next, placeNotice } from "./state.js";
import { WorkerHost } from "./workers/host.js";
import { toSource } from "./workers/messages.js";
import { Remote } from "./workers/remote.js";

/** Milliseconds without a keystroke after which the picture follows. */
const TYPING_PAUSE = 120;

function toViewed(opened: Opened): Design {
  return { key: keyOf(opened), name: opened.name, chance: { kind: "seed", text: "1" } };
}

export class Playground {
  readonly shelf = new Shelf();
  /** The worker for files, and for the editor's commands. */
  readonly tools: Remote;
  readonly viewer: Viewer;
  readonly editor: Promise<Editor>;
  readonly #reader: Remote;
  readonly #host: WorkerHost;
  readonly #page = new Page((name) => this.open(sample(name)));
  readonly #sourceDiffers = changeDetector();
  readonly #importsDiffer = changeDetector();
  #editor: Editor | null = null;
  #state = START;
  /** The state that all has last followed. */
  #shown = START;
  #isShowing = false;
  #timer = 0;
  /** Counts the texts that the viewer should draw, and the addresses that were to be followed. Only the last of each is. */
  #readings = 0;
  #addresses = 0;
  #reading = Promise.resolve();
  #endWaiting = (): void => {};

  constructor(module: WebAssembly.Module) {
    this.#reader = new Remote(module);
    this.#reader.start();
    this.tools = new Remote(module);
    this.#host = new WorkerHost(module, this.#reader);
    this.#host.goTo = (call) => this.#goTo(call);
    this.#host.onChoice = (key, choice) => this.dispatch({ type: "choose", key, choice: choiceFields(choice).toString() });
    this.#host.onView = () => this.#endWaiting();
    this.viewer = new Viewer(document.querySelector("main") ?? document.body, this.#host);
    this.editor = this.#loadEditor();
    this.editor.catch((cause: unknown) => this.fail(`The editor could not be loaded, so reload the page. ${messageOf(cause)}`));

    addEventListener("popstate", () => void this.followAddress());
    // A tab that the browser has frozen misses what the others store.
    for (const event of ["storage", "pageshow", "visibilitychange"]) addEventListener(event, () => this.dispatch({ type: "sync" }));
    for (const event of ["pagehide", "visibilitychange"]) addEventListener(event, () => this.#editor?.keepHistory(this.#state));
    addEventListener("beforeunload", (event) => void (this.#state.unsaved.length > 0 && event.preventDefault()));
  }

  get state(): State {
    return this.#state;
  }

  /** Settles when the viewer has been shown the latest text that was sent to be read. */
  get reading(): Promise<void> {
    return this.#reading;
  }

  /** Changes the state. If that opens another design, `history` tells whether Back returns to this one. */
  dispatch(action: Action, history: "push" | "replace" = "push"): void {
    this.#state = next(this.#state, action, this.shelf);
    // The viewer answers what it is told with actions of its own, which are shown in their turn.
    if (this.#isShowing || this.#state.visit === 0) return;
    this.#isShowing = true;
    try {
      while (this.#shown !== this.#state) this.#show(this.#shown, (this.#shown = this.#state), history);
    } finally {
      this.#isShowing = false;
    }
    // A tab that only looks on leaves that to the one in which the work is done.
    if (action.type !== "sync" && this.#state.opened.kind === "own" && !isDeleted(this.#state)) remember(location.hash);
  }

  fail(text: string): void {
    this.dispatch({ type: "tell", notice: { text, isError: true } });
  }

  open(opened: Opened): void {
    if (keyOf(opened) !== keyOf(this.#state.opened)) this.dispatch({ type: "open", opened });
  }

  /** Opens the design that the address names, or else the last own one, or else the first sample. */
  async followAddress(): Promise<void> {
    const [fields, turn] = [currentFields(), ++this.#addresses];
    if (isNamedBy(this.#state.opened, fields)) return this.viewer.followAddress();
    let problem = "";
    const named = await openedBy(fields, this.shelf).catch((cause: unknown) => void (problem = messageOf(cause)));
    const last = fieldsOf(remembered());
    const opened = named ?? (await openedBy(last, this.shelf).catch(() => null)) ?? sample();
    if (turn !== this.#addresses) return;
    // The first release kept a choice only with the last design.
    const choice = named ? choiceIn(fields) : this.shelf.choiceOf(keyOf(opened)) || (isNamedBy(opened, last) ? choiceIn(last) : "");
    this.dispatch({ type: "open", opened, choice }, "replace");
    if (problem) this.fail(problem);
  }

  /** An address that holds the open design, its imports and the choice. */
  async link(): Promise<string> {
    const [{ opened, imports }, { choice }] = [this.#state, this.viewer];
    const imported = [...new Set(imports.map(({ design }) => design))].filter(({ name }) => name !== opened.name);
    return location.href.replace(/#.*/s, "") + toHash(choiceFields(choice, await pack(opened, imported)));
  }

  #show(before: State, now: State, history: "push" | "replace"): void {
    const { opened, imports } = now;
    const isOpening = now.visit !== before.visit;
    const viewed = toViewed(opened);
    if (isOpening || viewed.key !== keyOf(before.opened)) {
      writeFields(addressOf(opened, now.choice), viewed.key === keyOf(before.opened) ? "replace" : history);
      this.#addresses++;
    }
    this.#page.show(now);
    this.#editor?.show(now);
    if (isOpening) this.viewer.open(viewed, readChoice(new URLSearchParams(now.choice), viewed));
    else if (viewed.key !== keyOf(before.opened) || opened.name !== before.opened.name) this.viewer.rename(viewed.key, viewed.name);

    const imported = JSON.stringify([opened.name, imports.map(({ path, design }) => [path, design.text])]);
    if (this.#importsDiffer(imported) && !isOpening) this.#editor?.check();
    if (!this.#sourceDiffers(now.visit, opened.text, imported)) return;
    const turn = ++this.#readings;
    const read = (): void => void (this.#reading = this.#read(now, turn));
    clearTimeout(this.#timer);
    if (isOpening) read();
    else this.#timer = window.setTimeout(read, TYPING_PAUSE);
  }

  async #read({ opened, imports }: State, turn: number): Promise<void> {
    const source = toSource(opened, imports);
    try {
      const { variables, isAnimated } = await this.#reader.call("inspect", [source]);
      if (turn !== this.#readings) return;
      Object.assign(this.#host, { source, isFromLink: opened.kind === "design" });
      this.viewer.show({ variables, isAnimated });
    } catch (cause) {
      if (turn === this.#readings) this.viewer.showError(messageOf(cause));
      this.#endWaiting();
    }
  }

  #goTo({ file, line, column }: Call): void {
    if (file !== this.#host.source.name) return this.dispatch({ type: "tell", notice: placeNotice(this.#state, file, line) });
    if (this.#state.notice?.offer) this.dispatch({ type: "tell", notice: null });
    this.#editor?.goTo(line, column);
  }

  async #loadEditor(): Promise<Editor> {
    const context: Context = {
      reader: this.#reader,
      tools: this.tools,
      isIdle: new Promise((resolve) => (this.#endWaiting = resolve)),
      state: () => this.#state,
      dispatch: (action) => this.dispatch(action),
      tell: (notice) => this.dispatch({ type: "tell", notice }),
      source: (doc) => toSource({ name: this.#state.opened.name, text: doc.toString() }, this.#state.imports),
      highlight: (shape) => this.viewer.highlight(shape),
    };
    const { Editor } = await import("./editor/editor.js");
    this.#editor = new Editor(byId("editor"), context);
    if (this.#state.visit > 0) this.#editor.show(this.#state);
    return this.#editor;
  }
}
