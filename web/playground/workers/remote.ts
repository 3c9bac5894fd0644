/** Calling a worker as if it were an object. */

import type { Answer, Methods, Question, Stage } from "./messages.js";

interface Waiting {
  resolve(result: unknown): void;
  reject(cause: Error): void;
  onProgress: ((progress: Stage) => void) | undefined;
}

/** What the calls of a worker fail with when it is ended. */
export class Terminated extends Error {}

/** What a call has failed with. Its message is as the command would print it. */
export class Refused extends Error {
  /** The cause in one sentence, with its place and its hint. */
  readonly reason: string;

  constructor(message: string, reason: string) {
    super(message);
    this.reason = reason;
  }
}

/** Why something has failed, in few words. */
export function reasonOf(cause: unknown): string {
  return cause instanceof Refused ? cause.reason : cause instanceof Error ? cause.message : String(cause);
}

/** A worker that starts when it is first needed, and again after it has been ended. */
export class Remote {
  readonly #module: WebAssembly.Module;
  #worker: Worker | null = null;
  #waiting: Waiting[] = [];

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  /** Starts the worker ahead of its first call. */
  start(): Worker {
    return (this.#worker ??= this.#create());
  }

  call<Name extends keyof Methods>(
    method: Name,
    args: Parameters<Methods[Name]>,
    onProgress?: (progress: Stage) => void,
  ): ReturnType<Methods[Name]> {
    this.start().postMessage({ method, args } satisfies Question);
    const result = new Promise((resolve, reject) => this.#waiting.push({ resolve, reject, onProgress }));
    return result as ReturnType<Methods[Name]>;
  }

  terminate(cause: Error = new Terminated()): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = null;
    for (const waiting of this.#waiting.splice(0)) waiting.reject(cause);
  }

  #create(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.postMessage({ module: this.#module } satisfies Question);
    worker.onerror = (event) => this.terminate(new Error(event.message || "The renderer could not be started."));
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      if ("progress" in data) this.#waiting[0]?.onProgress?.(data.progress);
      else if ("error" in data) this.#waiting.shift()?.reject(new Refused(data.error, data.reason));
      else this.#waiting.shift()?.resolve(data.result);
    };
    return worker;
  }
}
