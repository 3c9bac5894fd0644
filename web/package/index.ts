/** Draws CFDG designs. */

import type { Picture } from "../generated/glue.js";
import * as checked from "./arguments.js";
import { ask, callShared, withDesign } from "./calls.js";
import { Instance } from "./instance.js";
import { load } from "./module.js";
import type {
  AnimationOptions, Bytes, ChanceOptions, Drawing, FilmOptions, Hit, Inspection, LookOptions, Pixels, Recipe, Reel, RenderOptions,
  SourceOptions, Stats, WasmSource,
} from "./types.js";

export { analyze } from "./analysis.js";
export type * from "./editing.js";
export { CfdgError, type ErrorKind } from "./error.js";
export { pick } from "./pick.js";
export * from "./tidy.js";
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

function drawIn(text: string, { request, format, onProgress }: checked.Call): Promise<Drawing> {
  return callShared("pictures", (glue) => toDrawing(glue.draw(text, request(glue), format)), onProgress);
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
  return ask(text, options, (glue, design, request) => glue.inspect(design, request));
}

/** Counts what each rule does. A design that fails or meets a limit among its rules gives the counts up to there. */
export function stats(text: string, options: LookOptions = {}): Promise<Stats> {
  return ask(text, options, (glue, design, request) => glue.stats(design, request));
}

/** The top shape at a pixel, counted from 0 at the top left, with the calls that made it. The background gives null. */
export async function shapeAt(text: string, x: number, y: number, options: LookOptions = {}): Promise<Hit | null> {
  const pixel = [checked.coordinate("x", x), checked.coordinate("y", y)] as const;
  return ask(text, options, (glue, design, request) => glue.shape_at(design, request, ...pixel));
}

/** The recipe in the bytes of a picture, or null if it has none. */
export async function recipe(picture: Bytes): Promise<Recipe | null> {
  const bytes = checked.bytes("the picture", picture);
  return JSON.parse(await callShared("pictures", (glue) => glue.recipe(bytes))) as Recipe | null;
}

/** The variation code or the seed that comes so many steps after this one, or before it. */
export async function step(chance: ChanceOptions, steps: number | bigint = 1): Promise<string> {
  const [{ request }, count] = [checked.readOptions(chance), checked.steps(steps)];
  return callShared("pictures", (glue) => glue.step(request(glue), count));
}
