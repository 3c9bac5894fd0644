/** What an analysis answers an editor with. */

import type { Severity } from "./types.js";

/** A place between two characters. Both numbers count from 0, and `character` counts as strings do. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Place {
  file: string;
  range: Range;
}

/** What a piece of text is. */
export type TokenClass =
  | "comment" | "keyword" | "type" | "number" | "text" | "operator" | "shape" | "function" | "variable" | "parameter"
  | "adjustment" | "setting" | "constant";

export interface Problem {
  /** A problem in an imported file is at the `import`, and `origin` has its true place. */
  range: Range;
  severity: Severity;
  message: string;
  hint: string | null;
  fix: { range: Range; text: string } | null;
  origin: Place | null;
}

export interface Completion {
  label: string;
  /** The part of a word that has been typed. */
  range: Range;
  class: TokenClass;
  detail: string;
  /** In Markdown. */
  meaning: string | null;
}

export interface Hover {
  range: Range;
  /** How the word is written or declared. */
  code: string;
  /** In Markdown. */
  meaning: string;
}

export interface Heading {
  name: string;
  class: TokenClass;
  detail: string;
  range: Range;
  /** Its name within the range. */
  selection: Range;
}

export interface Token {
  range: Range;
  class: TokenClass;
}

/** What is known of one text of a design, which may be half written. */
export interface Analysis {
  problems(): Problem[];
  completions(position: Position): Completion[];
  hover(position: Position): Hover | null;
  definitions(position: Position): Place[];
  references(position: Position): Place[];
  outline(): Heading[];
  tokens(): Token[];
  /** The keys of the option `imports` that the design imports, directly or not. */
  imports(): string[];
  /** Gives its memory back now. Otherwise the garbage collector does. */
  free(): void;
}
