/** Loading the WebAssembly, and keeping calls into it from spoiling one another. */

import { CfdgError, type ErrorKind } from "./error.js";
import { type Glue, createGlue } from "../generated/glue.js";
import type { Diagnostic, PictureOptions, Progress } from "./types.js";

/** An instance never gives memory back, so one that has grown past this is not used again. */
const MOST_KEPT_BYTES = 128 * 2 ** 20;

type Source = URL | string | BufferSource | WebAssembly.Module;

let read = async (url: URL | string): Promise<BufferSource> => {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${String(url)}: status ${response.status}`);
  return response.arrayBuffer();
};
let compiled: Promise<WebAssembly.Module> | undefined;
let shared: Promise<Instance> | undefined;

/** Sets how a URL is read, for hosts in which `fetch` cannot read files. */
export function readWith(reader: typeof read): void {
  read = reader;
}

/**
 * Loads the WebAssembly, and gives it compiled. Every function does this by itself. Call it first only to load from
 * another place, or to hand one module to several workers.
 */
export function init(source?: Source): Promise<WebAssembly.Module> {
  if (compiled && source === undefined) return compiled;
  const compile = async (from: Source): Promise<WebAssembly.Module> => {
    if (from instanceof WebAssembly.Module) return from;
    return WebAssembly.compile(typeof from === "string" || from instanceof URL ? await read(from) : from);
  };
  compiled = compile(source ?? new URL("cfdg.wasm", import.meta.url));
  compiled.catch(() => (compiled = undefined));
  return compiled;
}

/** One copy of the library, with a memory of its own. */
export class Instance {
  readonly glue: Glue;
  readonly #memory: WebAssembly.Memory;
  #hasTrapped = false;

  private constructor(glue: Glue, memory: WebAssembly.Memory) {
    this.glue = glue;
    this.#memory = memory;
  }

  static async create(): Promise<Instance> {
    const glue = createGlue();
    return new Instance(glue, (await glue({ module_or_path: await init() })).memory);
  }

  /** Runs work on the instance that most calls share, which is replaced when it is no longer fit. */
  static async withShared<T>(work: (instance: Instance) => T): Promise<T> {
    for (;;) {
      const current = (shared ??= Instance.create());
      const forget = (): void => void (shared === current && (shared = undefined));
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

  /** Calls into the library, and turns its errors into a {@link CfdgError}. */
  call<T>(work: (glue: Glue) => T, onProgress?: PictureOptions["onProgress"]): T {
    if (this.#hasTrapped) throw new CfdgError("Memory", "an earlier call ran out of memory, and this object went with it");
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
    try {
      this.glue.listen(onProgress && { report });
      result = work(this.glue);
    } catch (cause) {
      const error = this.#explain(cause);
      throw thrown.length > 0 ? thrown[0] : error;
    }
    if (thrown.length > 0) throw thrown[0];
    return result;
  }

  #explain(cause: unknown): unknown {
    if (typeof cause === "string") {
      const { kind, message, diagnostics } = JSON.parse(cause) as { kind: ErrorKind; message: string; diagnostics: Diagnostic[] };
      return new CfdgError(kind, message, diagnostics);
    }
    // The library keeps within its limits, but a host may have less memory or stack than those allow.
    this.#hasTrapped = true;
    const isExhausted = cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError;
    return isExhausted ? new CfdgError("Memory", "the host has no more memory for this design", undefined, cause) : cause;
  }
}
