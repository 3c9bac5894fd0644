/** What the viewer asks of the playground, done in workers: one for each purpose. */

import type { Diagnostic, RenderOptions } from "cfdg";

import type { Chance, Hit, Host, Job, Picking, Picture, Progress, Purpose, Settings } from "../../viewer/types.js";
import type { Source, Stage } from "./messages.js";
import { Remote, Terminated } from "./remote.js";

/** Seconds and bytes. A link can hold any design, so what is drawn without being asked for gets the least. */
const LIMITS = {
  fromLink: { timeout: 20, maxMemory: 512 * 2 ** 20 },
  own: { timeout: 120, maxMemory: 2 ** 30 },
  download: { timeout: 600, maxMemory: 2 ** 30 },
};

const MEDIA_TYPES: Record<string, string> = {
  png: "image/png", svg: "image/svg+xml", pdf: "application/pdf", jpg: "image/jpeg", webp: "image/webp", tiff: "image/tiff",
  gif: "image/gif", apng: "image/apng",
};

/** A record, so that the compiler holds it to the package's list. */
const GENERATORS: Record<NonNullable<RenderOptions["generator"]>, true> = {
  standard: true, "3.4.0": true, "3.0.9": true, "3.0.8": true, "2.2": true, "2.2-ppc": true,
};

function describe({ file, line, message, hint }: Diagnostic, design: string): string {
  const place = line ? `${file === design ? "" : `${file}, `}line ${line}: ` : "";
  return `${place}warning: ${message}${hint ? `\n  hint: ${hint}` : ""}`;
}

function toProgress(now: Stage): Progress {
  if (now.stage === "expanding") return { shapes: now.finished };
  return now.stage === "painting" ? { painted: now.done / now.total } : { compared: now.done / now.total };
}

/** What a worker is doing, as a job that ends the worker when it is cancelled. */
function toJob<Result>(worker: Remote, work: Promise<Result>, stop = (): void => {}): Job<Result> {
  let isRunning = true;
  const result = work.finally(() => (isRunning = false)).catch((cause: unknown) => {
    if (cause instanceof Terminated) return null;
    throw cause;
  });
  return { result, stop, cancel: () => void (isRunning && worker.terminate()) };
}

export class WorkerHost implements Host {
  readonly formats = Object.keys(MEDIA_TYPES);
  readonly generators = Object.keys(GENERATORS);
  /** The text that the viewer was last shown. */
  source: Source = { name: "", text: "", imports: new Map() };
  isFromLink = false;
  /** Is called when a picture for the view has come, or has failed. */
  onView = (): void => {};
  goTo: NonNullable<Host["goTo"]> = () => {};
  onChoice: NonNullable<Host["onChoice"]> = () => {};
  readonly #workers: Record<Purpose, Remote>;
  readonly #reader: Remote;

  /** `reader` answers the questions that need no drawing. */
  constructor(module: WebAssembly.Module, reader: Remote) {
    const remote = (): Remote => new Remote(module);
    this.#workers = { view: remote(), preview: remote(), grid: remote(), download: remote(), aside: remote() };
    this.#workers.view.start();
    this.#reader = reader;
  }

  #options(settings: Settings, purpose: Purpose): Omit<RenderOptions, "onProgress"> {
    return { ...(settings as RenderOptions), ...LIMITS[purpose === "download" ? purpose : this.isFromLink ? "fromLink" : "own"] };
  }

  draw(settings: Settings, purpose: Purpose, onProgress: (progress: Progress) => void): Job<Picture> {
    const { source } = this;
    const worker = this.#workers[purpose];
    // Firefox would parse a blob without a type as XML, and log an error each time.
    const stopAddress = URL.createObjectURL(new Blob(["go on"], { type: "text/plain" }));
    const stop = (): void => URL.revokeObjectURL(stopAddress);
    const run = async (): Promise<Picture> => {
      const options = this.#options(settings, purpose);
      const { bytes, warnings, ...facts } = await worker.call("draw", [source, options, stopAddress], (now) => onProgress(toProgress(now)));
      const file = new Blob([bytes], { type: MEDIA_TYPES[settings.format] ?? "" });
      return { ...facts, file, warnings: warnings.map((warning) => describe(warning, source.name)) };
    };
    const end = (outcome: unknown): void => {
      stop();
      if (outcome instanceof Terminated) return;
      if (purpose === "view") this.onView();
      // Downloads are rare and large, and only the end of a worker surely gives its memory back.
      if (purpose === "download") worker.terminate();
    };
    const picture = run();
    picture.then(end, end);
    return toJob(worker, picture, stop);
  }

  shapeAt(settings: Settings, x: number, y: number): Job<Hit> {
    const worker = this.#workers.aside;
    const hit = worker.call("shapeAt", [this.source, this.#options(settings, "aside"), x, y]);
    return toJob(worker, hit.then((found) => found ?? { shape: null, calls: [] }));
  }

  pick(settings: Settings, { kind, among, count }: Picking, onProgress: (progress: Progress) => void): Job<Chance[]> {
    const worker = this.#workers.grid;
    const own: Chance = settings.seed === undefined ? { kind: "v", text: settings.variation ?? "A" } : { kind: "seed", text: settings.seed };
    const options = { ...this.#options(settings, "grid"), variations: among, count, ...(kind === "alike" && { near: own.text }) };
    const choice = worker.call("pick", [this.source, options], (now) => onProgress(toProgress(now)));
    return toJob(worker, choice.then(({ chances }) => chances.map((text) => ({ ...own, text }))));
  }

  async step(chance: Chance, steps: number): Promise<Chance> {
    const options = chance.kind === "seed" ? { seed: chance.text } : { variation: chance.text };
    return { ...chance, text: await this.#reader.call("step", [options, steps]) };
  }
}
