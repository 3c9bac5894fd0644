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

/** New text for a range. The edits of one list do not overlap, and all count in the unchanged text. */
export interface Edit {
  range: Range;
  text: string;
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
  fix: Edit | null;
  origin: Place | null;
  /** The name by which a comment allows a warning. */
  lint?: string;
  /** It is there if the problem marks something that is never used. */
  isUnused?: true;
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

/** A name that can be renamed. */
export interface Renamable {
  /** Where it is, without the namespaces before it. */
  range: Range;
  name: string;
  /** What the user should know: a new name changes what variation codes draw. */
  warning: string;
}

export interface Rename {
  /** Each file that changes, by the option `name` or by its key in `imports`. */
  files: { file: string; edits: Edit[] }[];
  warning: string;
}

/** A colour in sRGB. Each part runs from 0 to 1. */
export interface Color {
  red: number;
  green: number;
  blue: number;
  alpha: number;
}

/** Text that states a colour: terms of an adjustment, or a number that reaches `rgb`. */
export interface Swatch {
  range: Range;
  color: Color;
  /** The global variable whose value the number is. */
  variable: string | null;
}

/** What the call around a position takes. */
export interface Signature {
  /** The ways to write it. Each parameter is a part of its label. */
  forms: { label: string; parameters: string[] }[];
  /** The index of the form that fits. */
  form: number;
  /** The index of that form's parameter at the position, unless it has too few. */
  parameter: number | null;
  /** In Markdown. */
  meaning: string | null;
}

/** A place in the design's own text that has a name. */
export interface Highlight {
  range: Range;
  isDefinition: boolean;
}

/** Lines that can be folded away. They count from 0, and the first stays in view. */
export interface Fold {
  firstLine: number;
  lastLine: number;
  kind: "code" | "comment";
}

/** How likely one rule is. */
export interface RuleChance {
  /** The end of the rule's head, before its `{`. */
  position: Position;
  /** From 0 to 1. */
  chance: number;
  /** The same as it is shown, such as `33.3%`. */
  label: string;
}

/** A way to mend a problem. */
export interface Fix {
  title: string;
  edits: Edit[];
  /** Whether it is plainly the one to take. */
  isPreferred: boolean;
}

/** What is known of one text of a design, which may be half written. The methods that give a promise need `cfdg-full.wasm`. */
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
  /** The name at a position. If there is none that can be renamed, it throws a `CfdgError` that says why. */
  prepareRename(position: Position): Promise<Renamable>;
  /** The edits that rename it, also in each text of `imports` that uses it. A name that is taken throws a `CfdgError`. */
  rename(position: Position, name: string): Promise<Rename>;
  /** The colours that the design's own text states. */
  colors(): Promise<Swatch[]>;
  /** The edits that give the swatch at a position another colour. That is opaque unless it has an `alpha`. */
  recolor(position: Position, color: Omit<Color, "alpha"> & { alpha?: number }): Promise<Edit[]>;
  signature(position: Position): Promise<Signature | null>;
  highlights(position: Position): Promise<Highlight[]>;
  folds(): Promise<Fold[]>;
  /** The chance of each rule whose shape has several. */
  chances(): Promise<RuleChance[]>;
  /** The ways to mend the problems that touch a range. */
  fixes(range: Range): Promise<Fix[]>;
  /** Gives its memory back now. Otherwise the garbage collector does. */
  free(): void;
}
