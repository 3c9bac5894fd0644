/** The text editor. */

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentService } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

/** Indents as the line before does, further after an opening brace and less before a closing one. */
const indentation = indentService.of((context, offset) => {
  const { doc } = context.state;
  const line = doc.lineAt(offset);
  const isBreaking = context.simulatedBreak === offset;
  const before = isBreaking ? doc.sliceString(line.from, offset) : doc.lineAt(Math.max(line.from - 1, 0)).text;
  const after = context.textAfterPos(isBreaking ? offset : line.from);
  const steps = Number(/[{[(]\s*$/.test(before)) - Number(/^\s*[}\])]/.test(after));
  return Math.max(context.countColumn(before, before.search(/\S|$/)) + steps * context.unit, 0);
});

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  /** `onEdit` is called after each change that the visitor makes. */
  constructor(parent: HTMLElement, language: Extension, onEdit: (text: string) => void) {
    this.#extensions = [
      language,
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      closeBrackets(),
      indentation,
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The design's text" }),
      // A dropped file is opened by the page, and not pasted into the text.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state }) => void (docChanged && onEdit(state.doc.toString()))),
    ];
    this.#view = new EditorView({ parent });
  }

  /** Shows another text, with a history of its own. */
  open(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
  }

  focus(): void {
    this.#view.focus();
  }
}
