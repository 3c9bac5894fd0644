/** Draws CFDG designs. */

import type { Picture } from "../generated/glue.js";
import { CfdgError } from "./error.js";
import { Instance } from "./instance.js";
import type {
  Analysis, AnimationOptions, ChanceOptions, Drawing, Inspection, Pixels, Position, Reel, RenderOptions, SourceOptions,
} from "./types.js";

export { CfdgError, type ErrorKind } from "./error.js";
export { init } from "./instance.js";
export type * from "./types.js";

/** Options as the library reads them, which leaves one way to write each. */
function toRequest(text: unknown, options: RenderOptions): string {
  if (typeof text !== "string") throw new CfdgError("Options", "the design must be a string");
  const { size, tile, variation, seed, definitions = [], imports = {} } = options;
  const pair = (value: unknown): unknown => (typeof value === "number" ? [value, value] : value);
  const request = {
    ...options,
    format: undefined,
    onProgress: undefined,
    size: pair(size),
    tile: pair(tile),
    variation: variation?.toString(),
    seed: seed?.toString(),
    definitions: Array.isArray(definitions) ? definitions : Object.entries(definitions).map((entry) => entry.join("=")),
    imports: imports instanceof Map ? Object.fromEntries(imports) : imports,
  };
  return JSON.stringify(request, (name, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) throw new CfdgError("Options", `\`${name}\` must be finite`);
    // Half of a surrogate pair is no character, and the library reads only characters.
    return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : (value ?? undefined);
  });
}

function toDrawing(picture: Picture): Drawing {
  const facts = JSON.parse(picture.facts()) as Omit<Drawing, "bytes">;
  return { ...facts, bytes: picture.into_bytes() as Uint8Array<ArrayBuffer> };
}

/** Draws a design, and gives the picture with what is known about it. */
export async function draw(text: string, options: RenderOptions = {}): Promise<Drawing> {
  const request = toRequest(text, options);
  const format = String(options.format ?? "png");
  return Instance.withShared((instance) => instance.call((glue) => toDrawing(glue.draw(text, request, format)), options.onProgress));
}

/** Draws a design, and gives the file that the command would write. */
export async function render(text: string, options: RenderOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return (await draw(text, options)).bytes;
}

/** Draws a design, and gives its pixels. `new ImageData(data, width)` shows them on a canvas. */
export async function pixels(text: string, options: Omit<RenderOptions, "format"> = {}): Promise<Pixels> {
  const { width, height, bytes } = await draw(text, { ...options, format: "rgba" });
  return { width, height, data: new Uint8ClampedArray(bytes.buffer) };
}

/** Prepares an animation. Its `timeout` covers all its frames. */
export async function animate(text: string, options: AnimationOptions): Promise<Reel> {
  const request = toRequest(text, options);
  // With an instance of its own, all its memory goes when the reel does.
  const instance = await Instance.create();
  const reel = instance.call((glue) => new glue.Reel(text, request), options.onProgress);
  const { frames } = options;
  const frame = (number: number, format = options.format ?? "png"): Drawing => {
    const checked = Number.isInteger(number) && number > 0 && number <= frames ? number : 0;
    return instance.call(() => toDrawing(reel.frame(checked, String(format))), options.onProgress);
  };
  return {
    frames,
    frame,
    *[Symbol.iterator]() {
      for (let number = 1; number <= frames; number++) yield frame(number);
    },
  };
}

/** Reads a design without drawing it. */
export async function inspect(text: string, options: SourceOptions = {}): Promise<Inspection> {
  const request = toRequest(text, options);
  return Instance.withShared((instance) => JSON.parse(instance.call((glue) => glue.inspect(text, request))) as Inspection);
}

/** The variation code or the seed that comes so many steps after this one, or before it. */
export async function step(chance: ChanceOptions, steps = 1): Promise<string> {
  const request = toRequest("", chance);
  return Instance.withShared((instance) => instance.call((glue) => glue.step(request, steps)));
}

/** Reads a design for an editor. Mistakes in it are among the answers, and are not thrown. */
export async function analyze(text: string, options: SourceOptions = {}): Promise<Analysis> {
  const request = toRequest(text, options);
  return Instance.withShared((instance) => {
    const analysis = instance.call((glue) => new glue.Analysis(text, request));
    let isFreed = false;
    const ask = <T>(question: () => string): T => {
      if (isFreed) throw new CfdgError("Options", "this analysis has been freed");
      return JSON.parse(instance.call(question)) as T;
    };
    const at = ({ line, character }: Position): [number, number] => [line, character];
    return {
      problems: () => ask(() => analysis.problems()),
      completions: (position) => ask(() => analysis.completions(...at(position))),
      hover: (position) => ask(() => analysis.hover(...at(position))),
      definitions: (position) => ask(() => analysis.definitions(...at(position))),
      references: (position) => ask(() => analysis.references(...at(position))),
      outline: () => ask(() => analysis.outline()),
      tokens: () => ask(() => analysis.tokens()),
      free() {
        if (!isFreed) instance.call(() => analysis.free());
        isFreed = true;
      },
    };
  });
}
