/** The text editor. It shows the state's design, and is loaded after the rest of the page so that the picture comes first. */

import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import { type State, isDeleted } from "../state.js";
import { brackets } from "./brackets.js";
import { caret, markLine } from "./caret.js";
import { format, renameWord, upgrade } from "./commands.js";
import type { Context } from "./context.js";
import { Histories } from "./histories.js";
import { cfdgLanguage, checkAgain } from "./language.js";
import { swatches } from "./swatches.js";

/** Marks a change that comes from the state, and so is not passed back to it. */
const fromState = Annotation.define<boolean>();

/** The one change that turns a text into another, and where the caret then is among the characters that are not blank. */
function difference(old: string, text: string, caret: number): { changes: { from: number; to: number; insert: string }; anchor: number } {
  const isLowHalf = (offset: number): boolean => /[\udc00-\udfff]/.test(old[offset] ?? "");
  const shorter = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  if (isLowHalf(from)) from--;
  while (tail < shorter - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  if (isLowHalf(old.length - tail)) tail--;
  const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
  if (caret <= from || caret >= changes.to) return { changes, anchor: caret <= from ? caret : caret + text.length - old.length };
  let anchor = from;
  for (let left = old.slice(from, caret).replace(/\s/g, "").length; left > 0 && anchor < text.length - tail; anchor++) {
    if (/\S/.test(text[anchor] ?? "")) left--;
  }
  return { changes, anchor };
}

export class Editor {
  readonly #view: EditorView;
  readonly #context: Context;
  readonly #histories: Histories;
  #shown: State | null = null;

  constructor(parent: HTMLElement, context: Context) {
    this.#context = context;
    const run = (command: () => Promise<void>) => (): boolean => (void command(), true);
    this.#histories = new Histories([
      cfdgLanguage(context),
      swatches(context),
      caret(context),
      brackets,
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      keymap.of([{ key: "F2", run: run(() => this.renameWord()) }, { key: "Shift-Alt-f", run: run(() => this.format()) }]),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The design's text" }),
      // A dropped file is opened by the page, and not pasted into the text.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        if (docChanged && !transactions.some((one) => one.annotation(fromState))) context.dispatch({ type: "edit", text: state.doc.toString() });
      }),
    ]);
    this.#view = new EditorView({ parent });
  }

  show(state: State): void {
    const { opened, visit } = state;
    const view = this.#view;
    if (visit !== this.#shown?.visit) {
      this.keepHistory(state);
      view.setState(this.#histories.restore(opened.kind === "own" ? opened.id : null, opened.text));
      view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main.head, { y: "center" }) });
    }
    this.#shown = state;
    const old = view.state.doc.toString();
    if (old === opened.text) return;
    const { changes, anchor } = difference(old, opened.text, view.state.selection.main.head);
    view.dispatch({ changes, selection: { anchor }, annotations: [fromState.of(true), isolateHistory.of("full")] });
  }

  /** Keeps the undo history of the design that is shown. */
  keepHistory(state: State): void {
    const opened = this.#shown?.opened;
    if (opened?.kind !== "own" || isDeleted({ ...state, opened })) return;
    this.#histories.keep(opened.id, this.#view.state, !state.unsaved.includes(opened.id));
  }

  /** Looks for mistakes again, after a change to an import. */
  check(): void {
    this.#view.dispatch({ effects: checkAgain.of(null) });
  }

  /** Marks a line, and puts the caret there. Both numbers count from 1, and the column in characters. */
  goTo(line: number, column = 1): void {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    const anchor = from + [...text].slice(0, column - 1).join("").length;
    this.#view.dispatch({ selection: { anchor }, effects: [markLine.of(anchor), EditorView.scrollIntoView(anchor, { y: "center" })] });
  }

  /** Brings the caret into view, after the editor has been hidden or has changed its size. */
  showCaret(): void {
    this.#view.dispatch({ scrollIntoView: true });
  }

  focus(): void {
    this.#view.focus();
  }

  undo(): void {
    undo(this.#view);
  }

  redo(): void {
    redo(this.#view);
  }

  format(): Promise<void> {
    return format(this.#context);
  }

  upgrade(): Promise<void> {
    return upgrade(this.#context);
  }

  renameWord(): Promise<void> {
    return renameWord(this.#context, this.#view);
  }
}
