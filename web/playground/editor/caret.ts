/** What joins the text to the picture: the shape that the caret is put in, and the line that drew a clicked shape. */

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";

import type { Context } from "./context.js";
import { outline } from "./language.js";
import { toOffsets } from "./places.js";

/** Milliseconds for which the caret rests before its shape lights up. */
const CARET_PAUSE = 250;

/** Marks the line at an offset, until the caret moves or the text changes. */
export const markLine = StateEffect.define<number>();

const markedLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { effects, docChanged, selection, newDoc }) {
    const offset = effects.find((effect) => effect.is(markLine))?.value;
    if (offset !== undefined) return Decoration.set(Decoration.line({ class: "marked" }).range(newDoc.lineAt(offset).from));
    return docChanged || selection ? Decoration.none : old;
  },
  provide: (field) => EditorView.decorations.from(field),
});

function shapeAtCaret({ state }: EditorView): string | null {
  const { head, empty } = state.selection.main;
  const holdsCaret = ({ from, to }: { from: number; to: number }): boolean => from <= head && head <= to;
  const shapes = empty ? state.field(outline).filter((heading) => heading.class === "shape") : [];
  return shapes.find(({ range }) => holdsCaret(toOffsets(state.doc, range)))?.name ?? null;
}

/** A shape lights up when the caret is put into it. Typing shows the whole picture again, as that is what it changes. */
export function caret({ highlight }: Context): Extension {
  const lighter = ViewPlugin.define((view) => {
    let timer = 0;
    let isPut = false;
    return {
      update({ docChanged, focusChanged, transactions, state, startState }) {
        const isEnded = docChanged || (focusChanged && !view.hasFocus);
        const isMoved = transactions.some((transaction) => transaction.isUserEvent("select"));
        if (!isEnded && !isMoved && !(isPut && state.field(outline) !== startState.field(outline))) return;
        clearTimeout(timer);
        isPut = !isEnded;
        timer = window.setTimeout(() => highlight(isPut ? shapeAtCaret(view) : null), isPut ? CARET_PAUSE : 0);
      },
      destroy: () => clearTimeout(timer),
    };
  });
  return [markedLine, lighter];
}
