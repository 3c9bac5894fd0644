/** What the package takes and gives. */

import type { AnimationSettings, ChanceOptions, FileFormat, FrameSettings, Named, PictureSettings, SourceSettings } from "./settings.js";

export type { ChanceOptions } from "./settings.js";

/**
 * Where `cfdg.wasm` or `cfdg-full.wasm` is: a URL as a string or as a `URL`, in Node also a path, or else its bytes or
 * a `WebAssembly.Module`.
 */
export type WasmSource = string | object;

/** The bytes of a file, as a `Uint8Array` or a `Buffer` holds them. */
export type Bytes = ArrayBuffer | ArrayBufferView;

/** How a design is read. `definitions` are as in `{ count: 7 }` or `["count=7"]`. */
export interface SourceOptions extends SourceSettings {
  /** The design's name in messages, from which imports are found. It is `design.cfdg` by default. */
  name?: string;
  /** The text of each file that may be imported, by its path. The built-in libraries need none. */
  imports?: Named<string>;
}

/** How a design is drawn. Each option is as the command's flag of that name. */
export interface PictureOptions extends SourceOptions, ChanceOptions, PictureSettings {
  /** `rgba` is four bytes for each pixel, row by row. It is `png` by default. */
  format?: Format;
  /** Take the defaults from the recipe in this picture. */
  like?: Bytes;
  /** Is called as the render goes on. It may return `"stop"` to draw the shapes so far, or throw to cancel. */
  onProgress?: (progress: Progress) => unknown;
}

/** How a design is animated. */
export interface AnimationOptions extends PictureOptions, AnimationSettings {
  frames: number;
}

/** As `AnimationOptions`, with a film whose recipe gives the number of frames. */
export interface FilmOptions extends PictureOptions, AnimationSettings {
  like: Bytes;
}

/** How one file is drawn: a still picture, one frame, or a whole film. */
export interface RenderOptions extends PictureOptions, AnimationSettings, FrameSettings {}

export type Format = FileFormat | "rgba";

export type Progress =
  | { stage: "expanding"; finished: number; queued: number }
  | { stage: "painting"; done: number; total: number };

export type Severity = "error" | "warning" | "note";

/** An error, a warning, or a note on what Context Free would refuse. It is as `cfdg check --json` prints it. */
export interface Diagnostic {
  severity: Severity;
  message: string;
  hint: string | null;
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1, in characters. */
  column?: number;
  /** The imports that led to its file, innermost first. */
  imported_from: { file: string; line: number; column: number }[];
}

export interface Drawing {
  /** In the format that was asked for. */
  bytes: Uint8Array<ArrayBuffer>;
  width: number;
  height: number;
  shapes: number;
  /** What the command would warn of. */
  warnings: Diagnostic[];
  /** Whether `onProgress` or `stopAfter` stopped it early. */
  isStopped: boolean;
}

export interface Pixels {
  width: number;
  height: number;
  /** Red, green, blue and alpha, row by row. */
  data: Uint8ClampedArray<ArrayBuffer>;
  /** What the command would warn of. */
  warnings: Diagnostic[];
}

/** An animation. Its rules have run once, unless they must run again for each frame. */
export interface Reel extends Iterable<Drawing> {
  readonly frames: number;
  /** Draws a frame, counted from 1. In a browser, any format but `png`, `svg` and `rgba` must be given to `animate` too. */
  frame(number: number, format?: Format): Drawing;
}

export interface Variable {
  name: string;
  /** Its value, if that is one constant number. */
  value: number | null;
  /** From a comment such as `// 0..90` after its definition. */
  range: [number, number] | null;
}

export interface Inspection {
  variables: Variable[];
  diagnostics: Diagnostic[];
  /** Whether it uses time. Any other design is animated by its growth. */
  isAnimated: boolean;
}

/** How the pictures are drawn that prove an upgrade. It chooses their seeds itself. */
export interface UpgradeOptions extends SourceOptions, PictureSettings {}

/** A design in version 3 that draws, with a seed, what it drew in version 2. */
export interface Upgrade {
  text: string;
  /** Whether variation codes draw the same pictures too. */
  keepsCodes: boolean;
  /** A sentence for each change that its author may not expect, such as a new name. */
  remarks: string[];
  /** The files that it imports and that are in version 2, which Context Free does not mix with version 3. */
  oldImports: string[];
}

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
  /** Gives its memory back now. Otherwise the garbage collector does. */
  free(): void;
}
