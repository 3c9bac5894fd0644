/** CFDG for CodeMirror: colours, problems, completion, hover and go to definition, all from the library. */

import { type CompletionSource, autocompletion } from "@codemirror/autocomplete";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, hoverTooltip, keymap } from "@codemirror/view";
import type { Position, Problem, Range } from "cfdg";

import { element } from "../viewer/dom.js";
import type { Source } from "./messages.js";
import type { Remote } from "./remote.js";

/** More would keep the page busy, and only a generated design has them. */
const MOST_TOKENS = 50_000;

function toOffsets(doc: Text, { start, end }: Range): { from: number; to: number } {
  const offset = ({ line, character }: Position): number => {
    const { from, to } = doc.line(Math.min(line + 1, doc.lines));
    return Math.min(from + character, to);
  };
  return { from: offset(start), to: offset(end) };
}

function toPosition(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

/** Text in which pieces of code stand between backticks. */
function prose(text: string): (Node | string)[] {
  return text.split("`").map((piece, index) => (index % 2 ? element("code", {}, piece) : piece));
}

function explanation(code: string, meaning: string): HTMLElement {
  return element("div", { className: "explanation" }, element("pre", {}, code), element("p", {}, ...prose(meaning)));
}

function toDiagnostic(doc: Text, { range, severity, message, hint, fix }: Problem): Diagnostic {
  const place = toOffsets(doc, range);
  const text = hint ? `${message}\n${hint}` : message;
  const actions = (fix ? [fix] : []).map(({ range, text }) => ({
    name: `Change to ${text}`,
    apply(view: EditorView, from: number) {
      const word = toOffsets(doc, range);
      const moved = from - place.from;
      view.dispatch({ changes: { from: word.from + moved, to: word.to + moved, insert: text } });
    },
  }));
  const renderMessage = (): Node => element("span", {}, ...prose(text));
  return { ...place, severity: severity === "note" ? "info" : severity, message: text, renderMessage, actions };
}

const setColours = StateEffect.define<DecorationSet>();

/** The last colours that are known, moved along with the edits since. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** `reader` answers the questions, and `name` gives that of the design's file. */
export function cfdgLanguage(reader: Remote, name: () => string): Extension {
  const source = (doc: Text): Source => ({ name: name(), text: doc.toString() });

  /** Keeps colours and problems up to date, with one question under way at a time. */
  const checker = ViewPlugin.define((view) => {
    let isChecking = false;
    let isDestroyed = false;
    const check = async (): Promise<void> => {
      if (isChecking) return;
      isChecking = true;
      const { doc } = view.state;
      const { problems, tokens } = await reader.call("check", [source(doc)]).finally(() => (isChecking = false));
      if (isDestroyed) return;
      if (doc !== view.state.doc) return check();
      const marks = tokens.slice(0, MOST_TOKENS).map((token) => {
        const { from, to } = toOffsets(doc, token.range);
        return Decoration.mark({ class: `token-${token.class}`, inclusiveEnd: true }).range(from, to);
      });
      const diagnostics = setDiagnostics(view.state, problems.map((problem) => toDiagnostic(doc, problem)));
      view.dispatch(diagnostics, { effects: setColours.of(Decoration.set(marks)) });
    };
    void check();
    return { update: ({ docChanged }) => void (docChanged && check()), destroy: () => void (isDestroyed = true) };
  });

  const complete: CompletionSource = async (context) => {
    const { doc } = context.state;
    if (!context.explicit && !context.matchBefore(/[\p{L}_][\p{L}\d_]*(::)?/u)) return null;
    const found = await reader.call("complete", [source(doc), toPosition(doc, context.pos)]);
    if (!found[0]) return null;
    const options = found.map(({ label, detail, meaning }) => ({
      label,
      detail: detail === label ? "" : detail,
      ...(meaning && { info: () => element("div", { className: "explanation" }, ...prose(meaning)) }),
    }));
    return { from: toOffsets(doc, found[0].range).from, options };
  };

  const hover = hoverTooltip(async ({ state: { doc } }, offset) => {
    const found = await reader.call("hover", [source(doc), toPosition(doc, offset)]);
    if (!found) return null;
    const { from, to } = toOffsets(doc, found.range);
    return { pos: from, end: to, above: true, create: () => ({ dom: explanation(found.code, found.meaning) }) };
  });

  const goToDefinition = (view: EditorView): boolean => {
    const { doc, selection } = view.state;
    void reader.call("definitions", [source(doc), toPosition(doc, selection.main.head)]).then(([place]) => {
      if (!place || doc !== view.state.doc) return;
      view.dispatch({ selection: { anchor: toOffsets(doc, place.range).from }, scrollIntoView: true });
    });
    return true;
  };

  return [
    colours,
    checker,
    hover,
    autocompletion({ override: [complete], icons: false }),
    keymap.of([{ key: "F12", run: goToDefinition }]),
    EditorState.languageData.of(() => [{ commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "[", "{"] } }]),
  ];
}
