/** Draws CFDG designs. */

import type { Picture } from "../generated/glue.js";
import * as checked from "./arguments.js";
import { CfdgError, hintAtPath } from "./error.js";
import { Instance } from "./instance.js";
import { load } from "./module.js";
import type {
  Analysis, AnimationOptions, ChanceOptions, Drawing, FilmOptions, Inspection, Pixels, Position, Reel, RenderOptions, SourceOptions, Upgrade,
  UpgradeOptions, WasmSource,
} from "./types.js";

export { CfdgError, type ErrorKind } from "./error.js";
export type * from "./types.js";

/**
 * Loads the WebAssembly, and gives it as a `WebAssembly.Module`. Every function does this by itself. Call it first only
 * to load from another place, or to hand one module to several workers.
 */
export function init(source?: WasmSource): Promise<object> {
  return load(source);
}

function toDrawing(picture: Picture): Drawing {
  const facts = JSON.parse(picture.facts()) as Omit<Drawing, "bytes">;
  return { ...facts, bytes: picture.into_bytes() as Uint8Array<ArrayBuffer> };
}

/** Checks a design and its options, and runs work with them. */
async function withDesign<T>(text: unknown, options: unknown, work: (text: string, call: checked.Call) => Promise<T>): Promise<T> {
  const design = checked.text("the design", text);
  return work(design, checked.readOptions(options)).catch((cause: unknown) => {
    throw hintAtPath(cause, design);
  });
}

function drawIn(text: string, { request, format, onProgress }: checked.Call): Promise<Drawing> {
  return Instance.withShared("pictures", (instance) => instance.call((glue) => toDrawing(glue.draw(text, request(glue), format)), onProgress));
}

/** Draws a design, and gives the picture with what is known about it. With `frames`, a GIF or an APNG is a whole film. */
export function draw(text: string, options: RenderOptions = {}): Promise<Drawing> {
  return withDesign(text, options, drawIn);
}

/** As `draw`, but gives only the file that the command would write. */
export async function render(text: string, options: RenderOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return (await draw(text, options)).bytes;
}

/** Draws a design, and gives its pixels. `new ImageData(data, width)` shows them on a canvas. */
export async function pixels(text: string, options: Omit<RenderOptions, "format"> = {}): Promise<Pixels> {
  const { width, height, bytes, warnings } = await withDesign(text, options ?? {}, (design, call) => drawIn(design, { ...call, format: "rgba" }));
  return { width, height, data: new Uint8ClampedArray(bytes.buffer), warnings };
}

/** Prepares an animation. Its `timeout` covers the work on all its frames, and not the time between them. */
export function animate(text: string, options: AnimationOptions | FilmOptions): Promise<Reel> {
  // With an instance of its own, all its memory goes when the reel does.
  return withDesign(text, options, (design, { request, format: usual, onProgress }) => Instance.withOwn((instance) => {
    const reel = instance.call((glue) => new glue.Reel(design, request(glue), usual), onProgress);
    const frames = instance.call(() => reel.frames);
    const frame = (number: number, format: string = usual): Drawing => {
      const parts = [checked.frameNumber(number, frames), checked.text("the format", format)] as const;
      return instance.call(() => toDrawing(reel.frame(...parts)), onProgress);
    };
    return {
      frames,
      frame,
      *[Symbol.iterator]() {
        for (let number = 1; number <= frames; number++) yield frame(number);
      },
    };
  }));
}

/** Reads a design without drawing it. */
export function inspect(text: string, options: SourceOptions = {}): Promise<Inspection> {
  return withDesign(text, options, (design, { request }) =>
    Instance.withShared("pictures", (instance) => JSON.parse(instance.call((glue) => glue.inspect(design, request(glue)))) as Inspection));
}

/** A design's text in the one style of `cfdg fmt`. Its pictures stay. */
export function format(text: string, options: SourceOptions = {}): Promise<string> {
  return withDesign(text, options, (design, { request }) =>
    Instance.withShared("analyses", (instance) => instance.call((glue) => glue.format(design, request(glue)))));
}

/** Rewrites a design of version 2 in version 3, and draws both to prove it. One of version 3 gives null. */
export function upgrade(text: string, options: UpgradeOptions = {}): Promise<Upgrade | null> {
  return withDesign(text, options, (design, { request, onProgress }) =>
    Instance.withShared("pictures", (instance) => JSON.parse(instance.call((glue) => glue.upgrade(design, request(glue)), onProgress)) as Upgrade | null));
}

/** The variation code or the seed that comes so many steps after this one, or before it. */
export async function step(chance: ChanceOptions, steps: number | bigint = 1): Promise<string> {
  const [{ request }, count] = [checked.readOptions(chance), checked.steps(steps)];
  return Instance.withShared("pictures", (instance) => instance.call((glue) => glue.step(request(glue), count)));
}

/** Reads a design for an editor. Mistakes in it are among the answers, and are not thrown. */
export function analyze(text: string, options: SourceOptions = {}): Promise<Analysis> {
  return withDesign(text, options, (design, { request }) => Instance.withShared("analyses", (instance): Analysis => {
    const analysis = instance.call((glue) => new glue.Analysis(design, request(glue)));
    let isFreed = false;
    const ask = <T>(question: () => string): T => {
      if (isFreed) throw new CfdgError("Options", "this analysis has been freed");
      return JSON.parse(instance.call(question)) as T;
    };
    const askAt = <T>(question: "completions" | "hover" | "definitions" | "references", position: Position): T => {
      const place = checked.position(position);
      return ask(() => analysis[question](...place));
    };
    return {
      problems: () => ask(() => analysis.problems()),
      completions: (position) => askAt("completions", position),
      hover: (position) => askAt("hover", position),
      definitions: (position) => askAt("definitions", position),
      references: (position) => askAt("references", position),
      outline: () => ask(() => analysis.outline()),
      tokens: () => ask(() => analysis.tokens()),
      free() {
        if (!isFreed && !instance.hasTrapped) instance.call(() => analysis.free());
        isFreed = true;
      },
    };
  }));
}
