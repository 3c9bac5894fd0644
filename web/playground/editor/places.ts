/** Between the library's lines and characters, and the editor's offsets. */

import { ChangeSet, Text } from "@codemirror/state";
import type { Edit, Position, Range } from "cfdg";

export function toOffsets(doc: Text, { start, end }: Range): { from: number; to: number } {
  const offset = ({ line, character }: Position): number => {
    if (line >= doc.lines) return doc.length;
    const { from, to } = doc.line(line + 1);
    return Math.min(from + character, to);
  };
  return { from: offset(start), to: offset(end) };
}

export function toPosition(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function toChanges(doc: Text, edits: readonly Edit[]): ChangeSet {
  return ChangeSet.of(edits.map(({ range, text }) => ({ ...toOffsets(doc, range), insert: text })), doc.length);
}

/** A text after some edits. One that is given twice is made once. */
export function edited(text: string, edits: readonly Edit[]): string {
  const doc = Text.of(text.split("\n"));
  return toChanges(doc, [...new Map(edits.map((edit) => [JSON.stringify(edit), edit])).values()]).apply(doc).toString();
}
