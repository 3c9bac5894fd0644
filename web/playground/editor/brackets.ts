/** Brackets that close themselves, and the indentation between them. */

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { bracketMatching, indentOnInput, indentService } from "@codemirror/language";
import { EditorState, type Extension, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

const OPENERS = new Map([["}", "{"], ["]", "["], [")", "("]]);
const COMMENTS = /(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$)/g;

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

/** Whether a closing bracket at this offset would be code, and one too many. */
function isSurplus(text: string, offset: number, closer: string): boolean {
  const count = (code: string, char = ""): number => code.split(char).length - 1;
  const code = text.replace(COMMENTS, "");
  const typed = (text.slice(0, offset) + closer + text.slice(offset)).replace(COMMENTS, "");
  return count(typed, closer) > count(code, closer) && count(code, closer) >= count(code, OPENERS.get(closer));
}

/** A closing bracket that is typed where only blanks lie before the one that is there already takes that one's place. */
const stepOverCloser = EditorView.inputHandler.of((view, from, to, typed) => {
  if (from !== to || !OPENERS.has(typed)) return false;
  const { doc } = view.state;
  const text = doc.toString();
  const closer = from + text.slice(from).search(/\S|$/);
  if (text[closer] !== typed || !isSurplus(text, from, typed)) return false;
  // From a line of its own it goes to where that one is indented. After code it brings that one up.
  const line = doc.lineAt(from);
  const isAlone = text.slice(line.from, from).trim() === "";
  const changes = isAlone ? { from: line.from, to: doc.lineAt(closer).from } : { from, to: closer };
  view.dispatch({ changes, selection: { anchor: closer + 1 - (changes.to - changes.from) }, userEvent: "input.type", scrollIntoView: true });
  return true;
});

export const brackets: Extension = [
  Prec.high(stepOverCloser),
  bracketMatching(),
  closeBrackets(),
  indentation,
  indentOnInput(),
  keymap.of(closeBracketsKeymap),
  EditorState.languageData.of(() => [{ closeBrackets: { brackets: [...OPENERS.values()] }, indentOnInput: /^\s*[}\])]$/ }]),
];
