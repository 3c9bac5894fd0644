/** Drawing the viewer's pictures in workers. */

import type { Diagnostic, Format, Progress as Stage, RenderOptions } from "cfdg";

import type { Chance, Job, Picture, PictureRequest, Progress, Purpose, Renderer } from "../viewer/types.js";
import type { Source } from "./messages.js";
import { Remote, Terminated } from "./remote.js";

/** Seconds and bytes. A link can hold any design, so what is drawn without being asked for gets the least. */
const LIMITS = {
  fromLink: { timeout: 20, maxMemory: 512 * 2 ** 20 },
  own: { timeout: 120, maxMemory: 2 ** 30 },
  download: { timeout: 600, maxMemory: 2 ** 30 },
};

function describe({ line, message, hint }: Diagnostic): string {
  return `${line ? `line ${line}: ` : ""}warning: ${message}${hint ? `\n  hint: ${hint}` : ""}`;
}

function chanceOptions({ kind, text }: Chance): RenderOptions {
  return kind === "seed" ? { seed: text } : { variation: text };
}

export class WorkerRenderer implements Renderer {
  readonly formats = ["png", "svg"];
  /** The last text that compiled. */
  source: Source = { name: "", text: "" };
  isFromLink = false;
  readonly #workers: Record<Purpose, Remote>;
  readonly #reader: Remote;

  /** `reader` answers the questions that need no drawing. */
  constructor(module: WebAssembly.Module, reader: Remote) {
    this.#workers = { view: new Remote(module), grid: new Remote(module), download: new Remote(module) };
    this.#reader = reader;
  }

  draw({ chance, values, size, format, frame }: PictureRequest, purpose: Purpose, onProgress: (progress: Progress) => void): Job {
    const worker = this.#workers[purpose];
    const options: RenderOptions = {
      ...chanceOptions(chance),
      ...LIMITS[purpose === "download" ? purpose : this.isFromLink ? "fromLink" : "own"],
      ...(frame && { frame: frame.number, frames: frame.count }),
      name: this.source.name,
      definitions: [...values].map((entry) => entry.join("=")),
      size,
      format: format as Format,
    };
    const stopAddress = URL.createObjectURL(new Blob(["go on"]));
    const stop = (): void => URL.revokeObjectURL(stopAddress);
    const report = (now: Stage): void => onProgress(now.stage === "expanding" ? { shapes: now.finished } : { painted: now.done / now.total });
    let isRunning = true;
    const run = async (): Promise<Picture | null> => {
      try {
        const { bytes, warnings, ...facts } = await worker.call("draw", [this.source.text, options, stopAddress], report);
        const file = new Blob([bytes], { type: format === "svg" ? "image/svg+xml" : "image/png" });
        return { ...facts, file, warnings: warnings.map(describe) };
      } catch (cause) {
        if (cause instanceof Terminated) return null;
        throw cause;
      } finally {
        isRunning = false;
        stop();
        if (purpose === "download") worker.terminate();
      }
    };
    return { picture: run(), stop, cancel: () => void (isRunning && worker.terminate()) };
  }

  async step(chance: Chance, steps: number): Promise<Chance> {
    return { ...chance, text: await this.#reader.call("step", [chanceOptions(chance), steps]) };
  }
}
