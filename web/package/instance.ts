/** Copies of the library, and keeping calls into them from spoiling one another. */

import { CfdgError, type ErrorKind } from "./error.js";
import { type Glue, createGlue } from "../generated/glue.js";
import { type Build, moduleOf } from "./module.js";
import type { Diagnostic, PictureOptions, Progress } from "./types.js";

/** An instance never gives memory back, so one that has grown past this is not used again. */
const MOST_KEPT_BYTES = 128 * 2 ** 20;

/** What an instance is shared for. Analyses have their own, so that they answer during a render and outlive a failed one. */
export type Purpose = "analyses" | "pictures";

/** The refusal of the small build to do what only the full one can. */
export class NeedsFull extends CfdgError {}

const shared = new Map<string, Promise<Instance>>();
let servesPlayground = false;

/** Leaves options out of all hints, for a page whose visitors can set none. Call it before all else. */
export function servePlayground(): void {
  servesPlayground = true;
}

/** Runs work with the small build, and again with the full one if it needs that. */
async function onEitherBuild<T>(work: (build: Build) => Promise<T>): Promise<T> {
  try {
    return await work("small");
  } catch (cause) {
    if (cause instanceof NeedsFull) return work("full");
    throw cause;
  }
}

/** One copy of the library, with a memory of its own. */
export class Instance {
  readonly #glue: Glue;
  readonly #memory: WebAssembly.Memory;
  #isBusy = false;
  #hasTrapped = false;

  private constructor(glue: Glue, memory: WebAssembly.Memory) {
    this.#glue = glue;
    this.#memory = memory;
  }

  static async #create(build: Build): Promise<Instance> {
    const glue = createGlue();
    const { memory } = await glue({ module_or_path: await moduleOf(build) });
    if (servesPlayground) glue.serve_playground();
    return new Instance(glue, memory);
  }

  /** Runs work on a new instance. */
  static withOwn<T>(work: (instance: Instance) => T): Promise<T> {
    return onEitherBuild(async (build) => work(await Instance.#create(build)));
  }

  /** Runs work on an instance that many calls share, which is replaced when it is no longer fit. */
  static withShared<T>(purpose: Purpose, work: (instance: Instance) => T): Promise<T> {
    return onEitherBuild((build) => Instance.withSharedBuild(purpose, build, work));
  }

  /** As `withShared`, for one build. */
  static async withSharedBuild<T>(purpose: Purpose, build: Build, work: (instance: Instance) => T): Promise<T> {
    const key = `${purpose} ${build}`;
    for (;;) {
      const current = shared.get(key) ?? Instance.#create(build);
      shared.set(key, current);
      const forget = (): void => void (shared.get(key) === current && shared.delete(key));
      current.catch(forget);
      const instance = await current;
      if (instance.#hasTrapped) {
        forget();
        continue;
      }
      try {
        return work(instance);
      } finally {
        if (instance.#memory.buffer.byteLength > MOST_KEPT_BYTES) forget();
      }
    }
  }

  /** Whether a call has failed halfway, and left its memory unusable. */
  get hasTrapped(): boolean {
    return this.#hasTrapped;
  }

  /**
   * Calls into the library, and turns its errors into a {@link CfdgError}. Any other exception ends the instance, so
   * `work` may use only arguments that have been checked.
   */
  call<T>(work: (glue: Glue) => T, onProgress?: PictureOptions["onProgress"]): T {
    if (this.#hasTrapped) throw new CfdgError("Memory", "an earlier call ran out of memory, and this object went with it");
    if (this.#isBusy) throw new CfdgError("Options", "a reel cannot draw a frame from within its own `onProgress`");
    const thrown: unknown[] = [];
    const report = (isPainting: boolean, done: number, other: number): number => {
      const progress: Progress = isPainting
        ? { stage: "painting", done, total: other }
        : { stage: "expanding", finished: done, queued: other };
      try {
        if (thrown.length === 0) return onProgress?.(progress) === "stop" ? 1 : 0;
      } catch (cause) {
        thrown.push(cause);
      }
      return 2;
    };
    let result: T;
    this.#isBusy = true;
    try {
      this.#glue.listen(onProgress && { report });
      result = work(this.#glue);
    } catch (cause) {
      const error = this.#explain(cause);
      throw thrown.length > 0 ? thrown[0] : error;
    } finally {
      this.#isBusy = false;
    }
    if (thrown.length > 0) throw thrown[0];
    return result;
  }

  #explain(cause: unknown): unknown {
    if (typeof cause === "string") {
      const { kind, message, diagnostics } = JSON.parse(cause) as { kind: ErrorKind | "NeedsFull"; message: string; diagnostics: Diagnostic[] };
      return kind === "NeedsFull" ? new NeedsFull("Options", message, diagnostics) : new CfdgError(kind, message, diagnostics);
    }
    // The library keeps within its limits, but a host may have less memory or stack than those allow.
    this.#hasTrapped = true;
    const isExhausted = cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError;
    return isExhausted ? new CfdgError("Memory", "the host has no more memory for this design", undefined, cause) : cause;
  }
}
