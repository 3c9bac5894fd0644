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

/** A diagnostic of a strict check. It is as `cfdg check --strict --json` prints it. */
export interface Finding extends Diagnostic {
  /** The name that a comment such as `// allow(unused-shape)` takes. */
  lint?: string;
  fix?: {
    title: string;
    /** Whether every picture stays, so that the function `fix` applies it. */
    safe: boolean;
    /** They count in the unchanged text, from 1 and in characters. Each ends after its last character. */
    edits: { line: number; column: number; end_line: number; end_column: number; text: string }[];
  };
}

/** A design with its safe fixes applied. */
export interface Fixed {
  text: string;
  /** What each fix has done. There are none if the text is unchanged. */
  titles: string[];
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
  /** It is there if the variable is worked out from others or by chance, so that a number would replace a formula. */
  isDerived?: true;
  /** It is there if the value is the number of a colour, as `rgb` takes it. */
  isColor?: true;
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

/** What a picture remembers of how it was drawn, as `cfdg info --json` prints it. */
export interface Recipe {
  version: number;
  /** It has either this or a `seed`. */
  variation?: string;
  seed?: string;
  generator: string;
  width: number;
  height: number;
  /** As `NAME=VALUE`. */
  definitions: string[];
  /** Which frame it is. A whole film has its first one here, and `fps`. */
  frame?: { number: number; frames: number; zoom: boolean };
  fps?: number;
  /** A hash of the design and its imports. */
  source: string;
  /** The other settings, by their names in a project file. */
  [setting: string]: unknown;
}

/** Which picture is looked at: a still one, or with `frames` and `frame` one of an animation. */
export type LookOptions = Omit<RenderOptions, "format">;

/** What one rule or path has done. */
export interface RuleStats {
  shape: string;
  file: string;
  /** Counted from 1. */
  line: number;
  /** Counted from 1, in characters. */
  column: number;
  /** Whether it is a path. */
  path: boolean;
  runs: number;
  /** Its own primitives that are painted. */
  drawn: number;
  /** The primitives and shapes that it called, and that are below the minimum size. */
  tooSmall: number;
  /** Those that are transparent, have no area, or are not alive. */
  invisible: number;
  /** Those that lie outside the picture. */
  outside: number;
  /** Its share of the work, from 0 to 1. */
  work: number;
}

/** What each rule of a design does in one picture. */
export interface Stats {
  /** That of `cfdg stats --json`, which has the same fields. */
  version: number;
  variation?: string;
  seed?: string;
  width: number;
  height: number;
  /** How many shapes are painted. */
  drawn: number;
  /** The box around all shapes in the design's own units, if there are any. */
  bounds: { left: number; right: number; bottom: number; top: number } | null;
  /** The maximum of shapes, if that ended the design. */
  cutShortAt: number | null;
  /** The number of shapes at which `onProgress` or `stopAfter` stopped it. */
  stoppedAfter: number | null;
  /** The mistake or the limit that ended the design. The counts go up to there. */
  failure: Diagnostic | null;
  /** The shapes that are in the picture, themselves or through those that they call. */
  shown: string[];
  /** In reading order, with those that never ran. */
  rules: RuleStats[];
  /** What `cfdg stats` prints. */
  table: string;
}

/** A line that calls a shape. */
export interface Call {
  /** The shape in whose rule it stands, or null for the call of the start shape. */
  caller: string | null;
  file: string;
  /** Counted from 1. */
  line: number;
  /** Counted from 1, in characters. */
  column: number;
  /** How often the chain goes through it, which is more than once in a recursion. */
  times: number;
}

/** A shape of a picture, with the calls that made it. */
export interface Hit {
  /** The name of the primitive or the path. */
  shape: string;
  /** From its own call back to that of the start shape. */
  calls: Call[];
}

/** Which variations to choose. The other options are those of each picture. */
export interface PickOptions extends Omit<LookOptions, "onProgress"> {
  /** How many to try. It is 200 by default. */
  variations?: number;
  /** How many to keep. It is 12 by default. */
  count?: number;
  /** Keep those most like the picture of this code, or of this seed among seeds. */
  near?: string | number;
  /** Keep only those in which these shapes are drawn. */
  with?: string | readonly string[];
  /** Keep only those in which these shapes are not drawn. */
  without?: string | readonly string[];
  /** Is called as pictures are tried. It may throw to cancel, and `"stop"` cancels too. */
  onProgress?: (progress: { stage: "comparing"; done: number; total: number }) => unknown;
}

/** Which variations were kept, and how many were dropped as of no use. */
export interface Choice {
  /** The code or the seed of each: the nearest first, or else in the order in which they were tried. */
  chances: string[];
  tried: number;
  blank: number;
  /** Those that fail, or meet a limit. */
  failed: number;
  /** Those that a maximum of shapes ends. */
  cutShort: number;
  warnings: Diagnostic[];
}
