/** What the package takes and gives. */

/** How a design is read. */
export interface SourceOptions {
  /** The design's name in messages, from which imports are found. It is `design.cfdg` by default. */
  name?: string;
  /** Variables or settings that replace the design's own, as `{ count: 7 }` or as `["count=7"]`. */
  definitions?: Readonly<Record<string, number | string>> | readonly string[];
  /** The text of each file that may be imported, by its path. The built-in libraries need none. */
  imports?: Readonly<Record<string, string>> | ReadonlyMap<string, string>;
  /** In seconds, for all the work together. There is none by default. */
  timeout?: number;
  /** In bytes. It is 1 GB by default, and cannot be more. */
  maxMemory?: number;
}

/** What decides a design's random choices. With neither, it is variation `A`. */
export interface ChanceOptions {
  /** A variation code, as in Context Free. */
  variation?: string | number;
  /** Any text. Its choices survive edits to the design. */
  seed?: string | number;
}

/** How a design is drawn. Each option is as the command's flag of that name. */
export interface PictureOptions extends SourceOptions, ChanceOptions {
  /** In pixels: both sides, or the width and the height. It is 500 by default. */
  size?: number | readonly [number, number];
  /** `rgba` is four bytes for each pixel, row by row. It is `png` by default. */
  format?: Format;
  generator?: "standard" | "3.4.0";
  /** From -1 to 2. */
  border?: number;
  /** The size in pixels below which shapes are left out. */
  minimumSize?: number;
  maxShapes?: number;
  /** Instructions that the design may run without finishing or queueing a shape. */
  maxWork?: number;
  crop?: boolean;
  /** How often a tiled design is repeated: both ways, or across and down. */
  tile?: number | readonly [number, number];
  dpi?: number;
  /** Is called as the render goes on. It may return `"stop"` to draw the shapes so far, or throw to cancel. */
  onProgress?: (progress: Progress) => unknown;
}

export interface AnimationOptions extends PictureOptions {
  /** How many frames the animation has. */
  frames: number;
  /** Whether the framing follows the shapes of each frame. */
  zoom?: boolean;
}

export interface RenderOptions extends Partial<AnimationOptions> {
  /** Draws only this one of `frames`, counted from 1. */
  frame?: number;
}

export type Format = "png" | "svg" | "rgba";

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
  warnings: Diagnostic[];
  /** Whether `onProgress` stopped it early. */
  isStopped: boolean;
}

export interface Pixels {
  width: number;
  height: number;
  /** Red, green, blue and alpha, row by row. */
  data: Uint8ClampedArray<ArrayBuffer>;
}

/** An animation. Its rules have run once, unless they must run again for each frame. */
export interface Reel extends Iterable<Drawing> {
  readonly frames: number;
  /** Draws a frame, counted from 1. */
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
