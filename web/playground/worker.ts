/** The thread on which designs are read and drawn, so that the page never waits for one. */

import { type Analysis, type Progress, type Reel, type RenderOptions, analyze, animate, draw, init, inspect, step } from "cfdg";

import { servePlayground } from "../package/instance.js";
import type { Answer, Methods, Question, Source } from "./messages.js";

/** Milliseconds between two reports of progress. */
const REPORT_INTERVAL = 100;
/** The limits on reading a design: seconds and bytes. */
const READING = { timeout: 5, maxMemory: 256 * 2 ** 20 };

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

function onProgress(progress: Progress): "stop" | undefined {
  if (performance.now() - lastReport < REPORT_INTERVAL) return;
  send({ progress });
  const shouldStop = progress.stage === "expanding" && isAskedToStop();
  lastReport = performance.now();
  return shouldStop ? "stop" : undefined;
}

/** The animation of these options. Its rules run once for all its frames, for as long as its time limit allows. */
async function reelOf(text: string, options: RenderOptions & { frames: number }): Promise<Reel> {
  const key = JSON.stringify([text, options]);
  if (lastReel?.key !== key || performance.now() > lastReel.until) {
    lastReel = null;
    const until = performance.now() + (1000 * (options.timeout ?? Infinity)) / 2;
    lastReel = { key, until, reel: await animate(text, { ...options, onProgress }) };
  }
  return lastReel.reel;
}

async function analysisOf({ name, text }: Source): Promise<Analysis> {
  const key = JSON.stringify([name, text]);
  if (lastAnalysis?.key !== key) {
    const outdated = lastAnalysis;
    lastAnalysis = null;
    outdated?.analysis.free();
    lastAnalysis = { key, analysis: await analyze(text, { name, ...READING }) };
  }
  return lastAnalysis.analysis;
}

const methods: Methods = {
  async draw(text, { frame, frames, ...options }, address) {
    stopAddress = address;
    lastReport = performance.now();
    if (frame && frames) return (await reelOf(text, { ...options, frames })).frame(frame);
    lastReel = null;
    return draw(text, { ...options, onProgress });
  },
  inspect: ({ name, text }) => inspect(text, { name, ...READING }),
  step,
  async check(source) {
    const analysis = await analysisOf(source);
    return { problems: analysis.problems(), tokens: analysis.tokens() };
  },
  complete: async (source, position) => (await analysisOf(source)).completions(position),
  hover: async (source, position) => (await analysisOf(source)).hover(position),
  definitions: async (source, position) => (await analysisOf(source)).definitions(position),
};

async function answer(question: Question): Promise<void> {
  if ("module" in question) return void (await init(question.module));
  try {
    const method = methods[question.method] as (...args: unknown[]) => Promise<unknown>;
    send({ result: await method(...question.args) });
  } catch (cause) {
    send({ error: cause instanceof Error ? cause.message : String(cause) });
  }
}

servePlayground();

let answered = Promise.resolve();
onmessage = ({ data }: MessageEvent<Question>) => {
  answered = answered.then(() => answer(data));
};
