/**
 * The viewer is shared by the playground and the live page of `cfdg watch --serve`. It is plain JavaScript with checked
 * types, because the command serves these files as they are and must build without Node.
 */

/** A variation code or a seed. */
export interface Chance {
  kind: "v" | "seed";
  text: string;
}

/** What the visitor has chosen. */
export interface Choice {
  chance: Chance;
  /** The sliders that have been moved, by their variables. */
  values: Map<string, number>;
}

export interface Variable {
  name: string;
  value: number;
  range: [number, number] | null;
}

/** A design that compiles. */
export interface Design {
  /** What tells it from other designs. It stays the same while the design is edited. */
  key: string;
  /** Its file's name. */
  name: string;
  variables: Variable[];
  isAnimated: boolean;
  /** The chance that is shown while the address names none. */
  chance: Chance;
}

export interface PictureRequest extends Choice {
  /** In pixels: the longer side, or the width and the height. */
  size: number | [number, number];
  format: string;
  frame: { number: number; count: number } | null;
}

export interface Picture {
  file: Blob;
  width: number;
  height: number;
  shapes: number;
  warnings: string[];
  isStopped: boolean;
}

/** Shapes that are finished, or else the share of the picture that is painted. */
export type Progress = { shapes: number } | { painted: number };

/** A picture that is being drawn. */
export interface Job {
  /** It is null if the job was cancelled. */
  picture: Promise<Picture | null>;
  /** Asks for the shapes so far. */
  stop(): void;
  cancel(): void;
}

/** What a picture is for. The viewer has at most one job for each purpose. */
export type Purpose = "view" | "grid" | "download";

/** What draws the current design. */
export interface Renderer {
  /** The extensions that can be downloaded. */
  formats: string[];
  draw(request: PictureRequest, purpose: Purpose, onProgress: (progress: Progress) => void): Job;
  step(chance: Chance, steps: number): Promise<Chance>;
  /** The shell command that draws a picture. */
  command?(request: PictureRequest): Promise<string>;
}
