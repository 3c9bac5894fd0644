/** The settings, as options. `cargo test generated` writes this file from the library's table of settings. */

/** Values by their names. */
export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

/** The format of a file. Movies are not among them, since they need `ffmpeg`. */
export type FileFormat = "png" | "svg" | "jpg" | "webp" | "tiff" | "pdf" | "gif" | "apng";

/** The settings that bear on reading a design. */
export interface SourceSettings {
  /** Define a variable, function or setting, in place of the design's own. */
  definitions?: Named<number | string | boolean | readonly number[]> | readonly string[];
  /**
   * Give up on a picture after this many seconds. It is for all stages together, and loading counts too if it had a
   * limit.
   */
  timeout?: number;
  /** Give shapes and pixels this much memory, such as 500M. Default: 1 GB, which is also the most. */
  maxMemory?: number | string;
}

/** What decides a design's random choices. */
export interface ChanceOptions {
  /** The variation code: letters, or a number. Default: A. */
  variation?: string | number;
  /** Any text, in place of a variation code; its choices survive edits to the design. */
  seed?: string | number;
}

/** The settings of a picture and of its file. */
export interface PictureSettings {
  /**
   * The size: N or WxH pixels, a paper such as A4 or letter-landscape, or lengths such as 30cm or 20x30in. `CF::Size`,
   * `CF::Tile` and cropping shrink one side, unless there is a fit or a margin. Default: 500.
   */
  size?: number | readonly [number, number] | string;
  /**
   * The Context Free that a variation code was made with: standard, 3.4.0, 3.0.9, 3.0.8, 2.2 or 2.2-ppc. Debian 12 has
   * 3.4.0. Codes from before 2019 need one of the older ones. Default: standard.
   */
  generator?: "standard" | "3.4.0" | "3.0.9" | "3.0.8" | "2.2" | "2.2-ppc";
  /** What paints the pixels: exact, or skia for tiny-skia. Default: exact. */
  painter?: "exact" | "skia";
  /** The width in pixels. Default: 500. */
  width?: number;
  /** The height in pixels. Default: 500. */
  height?: number;
  /**
   * From -1 to 1, a border of 8 times as many pixels; up to 2, one that grows with the shapes. A design's own setting
   * for the border wins. Default: 2.
   */
  border?: number;
  /** Leave out shapes smaller than this many pixels. A design's own `CF::MinimumSize` wins. Default: 0.3. */
  minimumSize?: number;
  /**
   * Stop before the next rule once this many shapes are finished or queued, and draw the finished ones. It wins over
   * `CF::MaxShapes`. As in Context Free, one rule's loop runs to its end.
   */
  maxShapes?: number;
  /** Trim the side that the design does not fill. */
  crop?: boolean;
  /** Repeat a tiled or frieze design: N times each way, or NxM across and down. */
  tile?: number | readonly [number, number] | string;
  /** Give exactly the size asked: contain pads with the background, and cover crops or repeats a tile. */
  fit?: "contain" | "cover";
  /**
   * Blank space inside the size, in pixels, mm, cm, in or %: one, two or four lengths, as in CSS. It implies the fit
   * `contain`. A percentage is of the shorter side.
   */
  margin?: string | number | readonly (string | number)[];
  /** Extend the picture by this much beyond each edge, to be cut off after printing. */
  bleed?: string | number;
  /** Add crop marks outside the bleed. */
  marks?: boolean;
  /** The background, in place of the design's own: a colour such as '#2a9d8f', or none. */
  background?: string;
  /**
   * Stop at exactly this many shapes, even inside a loop, as Ctrl-C does. An interrupted picture's recipe has it. Such
   * a render expands on one thread.
   */
  stopAfter?: number;
  /**
   * Show the place at the fractions X and Y of the picture, ZOOM times closer; an animation can fly from one view to
   * another, as in A..B. With @WxH after it, the fractions are of the picture at that size.
   */
  view?: readonly [number, number, number] | string;
  /** Fade all that this shape did not make. Such a render expands on one thread. An empty name fades nothing. */
  highlight?: string;
  /** Take a global variable evenly from its first value to its last over the frames. */
  morph?: Named<readonly [number, number] | string> | readonly string[];
  /** Play the frames there and back. */
  bounce?: boolean;
  /** Rest on the last frame for this many seconds. Default: 0. */
  hold?: number;
  /**
   * The print resolution, in dots an inch. A PNG, JPEG or TIFF states it, and it gives an SVG or PDF its size. Default:
   * 300 for a size on paper.
   */
  dpi?: number;
  /** The quality of a JPEG or a movie, from 1 to 100. Default: 90. */
  quality?: number;
  /** The title that the file states. */
  title?: string | number;
  /** The author that the file states. */
  author?: string | number;
  /** The copyright notice that the file states. */
  copyright?: string | number;
  /** Give up after this many instructions that neither finish nor queue a shape. Default: 2000000000. */
  maxWork?: number;
}

/** The settings of an animation. */
export interface AnimationSettings {
  /** Make an animation of so many frames. */
  frames?: number;
  /** The frames a second of a film. Default: 15. */
  fps?: number;
  /** Follow the growth with the framing. */
  zoom?: boolean;
  /** How many times a GIF plays, or for ever at 0. Default: 0. */
  plays?: number;
}

/** The settings of one frame. */
export interface FrameSettings {
  /** Make only this frame, counted from 1. */
  frame?: number;
}
