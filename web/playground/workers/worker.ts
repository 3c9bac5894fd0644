/** The thread on which designs are read and drawn, so that the page never waits for one. */

import {
  type Analysis, CfdgError, type Reel, type RenderOptions, analyze, animate, decode, draw, encode, format, init, inspect, pick,
  recipe, shapeAt, step, upgrade,
} from "cfdg";

import { servePlayground } from "../../package/instance.js";
import type { Answer, Methods, Question, Source, Stage } from "./messages.js";

/** Milliseconds between two reports of progress. */
const REPORT_INTERVAL = 100;
/** The limits on reading a design: seconds and bytes. */
const READING = { timeout: 5, maxMemory: 256 * 2 ** 20 };
/** Those on an upgrade, which draws the design to prove it. */
const PROVING = { timeout: 60, maxMemory: 2 ** 30 };
const MOST_REASONS = 5;

const send = (answer: Answer): void => postMessage(answer);

let stopAddress = "";
let lastReport = 0;
let lastAnalysis: { key: string; analysis: Analysis } | null = null;
let lastReel: { key: string; reel: Reel; until: number } | null = null;

/**
 * A busy worker gets no messages, and shared memory needs headers that a plain host does not send. But it can see
 * whether a `blob:` address still works.
 */
function isAskedToStop(): boolean {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", stopAddress, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

function onProgress(progress: Stage): "stop" | undefined {
  if (performance.now() - lastReport < REPORT_INTERVAL) return;
  send({ progress });
  const shouldStop = progress.stage === "expanding" && stopAddress !== "" && isAskedToStop();
  lastReport = performance.now();
  return shouldStop ? "stop" : undefined;
}

function keyOf({ name, text, imports }: Source, options?: object): string {
  return JSON.stringify([name, text, [...imports], options]);
}

/** The animation of these options. Its rules run once for all its frames, for as long as its time limit allows. */
async function reelOf(source: Source, options: RenderOptions & { frames: number }): Promise<Reel> {
  const key = keyOf(source, options);
  if (lastReel?.key !== key || performance.now() > lastReel.until) {
    lastReel = null;
    const { text, ...design } = source;
    const until = performance.now() + (1000 * (options.timeout ?? Infinity)) / 2;
    lastReel = { key, until, reel: await animate(text, { ...options, ...design, onProgress }) };
  }
  return lastReel.reel;
}

async function analysisOf(source: Source): Promise<Analysis> {
  const key = keyOf(source);
  if (lastAnalysis?.key !== key) {
    const outdated = lastAnalysis;
    lastAnalysis = null;
    outdated?.analysis.free();
    const { text, ...design } = source;
    lastAnalysis = { key, analysis: await analyze(text, { ...design, ...READING }) };
  }
  return lastAnalysis.analysis;
}

const methods: Methods = {
  async draw(source, { frame, ...options }, address) {
    stopAddress = address;
    if (frame && options.frames) return (await reelOf(source, { ...options, frames: options.frames })).frame(frame);
    lastReel = null;
    const { text, ...design } = source;
    return draw(text, { ...options, ...design, onProgress });
  },
  shapeAt: ({ text, ...design }, options, x, y) => shapeAt(text, x, y, { ...options, ...design }),
  pick: ({ text, ...design }, options) => pick(text, { ...options, ...design, onProgress }),
  inspect: ({ text, ...design }) => inspect(text, { ...design, ...READING }),
  step,
  async check(source) {
    const analysis = await analysisOf(source);
    return { problems: analysis.problems(), tokens: analysis.tokens(), outline: analysis.outline() };
  },
  complete: async (source, position) => (await analysisOf(source)).completions(position),
  hover: async (source, position) => (await analysisOf(source)).hover(position),
  definitions: async (source, position) => (await analysisOf(source)).definitions(position),
  colors: async (source) => (await analysisOf(source)).colors(),
  recolor: async (source, position, color) => (await analysisOf(source)).recolor(position, color),
  prepareRename: async (source, position) => (await analysisOf(source)).prepareRename(position),
  rename: async (source, position, name) => (await analysisOf(source)).rename(position, name),
  format: ({ text, ...design }) => format(text, { ...design, ...READING }),
  upgrade: ({ text, ...design }) => upgrade(text, { ...design, ...PROVING }),
  decode,
  encode,
  recipe,
};

function failure(cause: unknown): Answer {
  const error = cause instanceof Error ? cause.message : String(cause);
  const errors = cause instanceof CfdgError ? cause.diagnostics.filter(({ severity }) => severity === "error") : [];
  const reasons = errors.map(({ file, line, message, hint }) => `${line ? `${file}, line ${line}: ` : ""}${message}${hint ? ` (${hint})` : ""}`);
  return { error, reason: reasons.slice(0, MOST_REASONS).join("; ") || error };
}

async function answer(question: Question): Promise<void> {
  if ("module" in question) return void (await init(question.module));
  stopAddress = "";
  lastReport = performance.now();
  try {
    const method = methods[question.method] as (...args: unknown[]) => Promise<unknown>;
    send({ result: await method(...question.args) });
  } catch (cause) {
    send(failure(cause));
  }
}

servePlayground();

let answered = Promise.resolve();
onmessage = ({ data }: MessageEvent<Question>) => {
  answered = answered.then(() => answer(data));
};
