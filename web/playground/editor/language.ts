/** CFDG for CodeMirror: colours, problems, completion, hover and go to definition, all from the library. */

import { type CompletionSource, acceptCompletion, autocompletion, moveCompletionSelection, selectedCompletion } from "@codemirror/autocomplete";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, hoverTooltip, keymap } from "@codemirror/view";
import type { Heading, Problem } from "cfdg";

import { element } from "../../viewer/dom.js";
import { placeNotice } from "../state.js";
import type { Context } from "./context.js";
import { toOffsets, toPosition } from "./places.js";

/** More would keep the page busy, and only a generated design has them. */
const MOST_TOKENS = 50_000;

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

const setOutline = StateEffect.define<Heading[]>();

/** The definitions of the text. It is empty from an edit until the text has been checked. */
export const outline = StateField.define<Heading[]>({
  create: () => [],
  update: (old, { effects, docChanged }) => effects.find((effect) => effect.is(setOutline))?.value ?? (docChanged ? [] : old),
});

export const checkAgain = StateEffect.define<null>();

/** Keeps colours, problems and the outline up to date, with one question under way at a time. */
function checker({ reader, source }: Context): Extension {
  return ViewPlugin.define((view) => {
    let [isChecking, isOutdated, isDestroyed] = [false, false, false];
    const check = async (): Promise<void> => {
      isOutdated = true;
      if (isChecking) return;
      isChecking = true;
      // The state takes an edit after this plugin has seen it.
      await Promise.resolve();
      isOutdated = false;
      const { doc } = view.state;
      // If the text cannot be read, the viewer says why.
      const found = await reader.call("check", [source(doc)]).catch(() => null);
      isChecking = false;
      if (isDestroyed) return;
      if (isOutdated) return check();
      if (!found) return;
      const marks = found.tokens.slice(0, MOST_TOKENS).map((token) => {
        const { from, to } = toOffsets(doc, token.range);
        return Decoration.mark({ class: `token-${token.class}`, inclusiveEnd: true }).range(from, to);
      });
      const diagnostics = setDiagnostics(view.state, found.problems.map((problem) => toDiagnostic(doc, problem)));
      view.dispatch(diagnostics, { effects: [setColours.of(Decoration.set(marks)), setOutline.of(found.outline)] });
    };
    void check();
    return {
      update({ docChanged, transactions }) {
        if (docChanged || transactions.some(({ effects }) => effects.some((effect) => effect.is(checkAgain)))) void check();
      },
      destroy: () => void (isDestroyed = true),
    };
  });
}

/** Enter takes only a word that has been chosen with the arrows, and Tab also the first one. */
function completion({ reader, source }: Context): Extension {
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
  const acceptFirst = (view: EditorView): boolean => (selectedCompletion(view.state) !== null || moveCompletionSelection(true)(view)) && acceptCompletion(view);
  return [autocompletion({ override: [complete], icons: false, selectOnOpen: false, interactionDelay: 0 }), keymap.of([{ key: "Tab", run: acceptFirst }])];
}

export function cfdgLanguage(context: Context): Extension {
  const { reader, source } = context;
  const hover = hoverTooltip(async ({ state: { doc } }, offset) => {
    const found = await reader.call("hover", [source(doc), toPosition(doc, offset)]);
    if (!found) return null;
    const { from, to } = toOffsets(doc, found.range);
    return { pos: from, end: to, above: true, create: () => ({ dom: explanation(found.code, found.meaning) }) };
  });

  const goToDefinition = (view: EditorView): boolean => {
    const { doc, selection } = view.state;
    const asked = source(doc);
    void reader.call("definitions", [asked, toPosition(doc, selection.main.head)]).then(([place]) => {
      if (!place || doc !== view.state.doc) return;
      if (place.file !== asked.name) return context.tell(placeNotice(context.state(), place.file, place.range.start.line + 1));
      view.dispatch({ selection: { anchor: toOffsets(doc, place.range).from }, scrollIntoView: true });
    });
    return true;
  };

  return [
    colours,
    outline,
    checker(context),
    hover,
    completion(context),
    keymap.of([{ key: "F12", run: goToDefinition }]),
    EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
  ];
}
