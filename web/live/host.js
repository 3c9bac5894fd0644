/**
 * The viewer's host on the live page: it asks the command.
 * @import { Chance, Host, Job, Progress, Settings } from "../viewer/types.js"
 */

import { withConnection } from "./tabs.js";

/** Milliseconds between two questions about a job's progress. */
const POLL_INTERVAL = 200;
/** The command reads no more of a picture than this. Most formats have their recipe at the start. */
const LARGEST_PICTURE = 64 * 2 ** 20;
export const GONE = "cfdg watch has stopped";

/**
 * Settings as the parameters of a request. An empty one takes back what the command line has.
 * @param {Settings} settings
 * @param {boolean} isDownload The form says all about a download's sheet, while the stage shows the command's.
 */
function queryOf({ size, definitions, stopAfter, ...others }, isDownload) {
  const sizes = Array.isArray(size) ? { width: size[0], height: size[1] } : { size };
  const blanks = isDownload || others.view ? { view: "", fit: "", margin: "" } : { view: "" };
  const named = Object.entries({ ...blanks, ...others, ...sizes, ...(stopAfter !== undefined && { stop_after: stopAfter }) });
  const sliders = definitions.map((definition) => `set.${definition}`.split("="));
  return new URLSearchParams([...named.map(([name, value]) => [name, String(value)]), ...sliders]);
}

/**
 * Gives null for work that was cancelled, by the page or by a save.
 * @param {string} address
 * @param {RequestInit} [options]
 */
export async function ask(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(GONE)));
  if (response.status === 409) return null;
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * Work that the command does under a name, by which it is followed and stopped.
 * @template T
 * @param {string} address
 * @param {{ headers?: Record<string, string>, onProgress?: (progress: Progress) => void }} options
 * @param {(response: Response) => Promise<T>} read
 * @returns {Job<T>}
 */
function start(address, { headers = {}, onProgress }, read) {
  const job = `job=${crypto.randomUUID()}`;
  /** @type {string | null} It is said again with each question, as the first time may have come before the job. */
  let order = null;
  let isRunning = true;
  const poll = async () => {
    const progress = await ask(`${order ?? "progress"}?${job}`).then((response) => response?.json()).catch(() => null);
    if (progress && isRunning) onProgress?.(progress);
  };
  const timer = setInterval(poll, POLL_INTERVAL);
  const waiting = new AbortController();
  const work = async () => {
    const response = await ask(`${address}&${job}`, { headers });
    return response && order !== "cancel" ? read(response) : null;
  };
  const give = (/** @type {string} */ next) => {
    if (order !== "cancel") order = next;
    if (next === "cancel") waiting.abort();
    if (isRunning) void poll();
  };
  const result = withConnection(work, waiting.signal).finally(() => {
    isRunning = false;
    clearInterval(timer);
  });
  return { result, stop: () => give("stop"), cancel: () => give("cancel") };
}

/** @type {Host} */
export const host = {
  formats: ["png", "svg", "pdf", "jpg", "webp", "tiff", "gif", "apng", "mp4", "webm", "mov", "prores"],
  generators: [],

  draw(settings, purpose, onProgress) {
    const isDownload = purpose === "download";
    return start(`picture?${queryOf(settings, isDownload)}`, { headers: isDownload ? {} : { "Cfdg-Preview": "1" }, onProgress }, async (response) => {
      const facts = decodeURIComponent(response.headers.get("Cfdg-Picture") ?? "{}");
      return { ...JSON.parse(facts), file: await response.blob() };
    });
  },

  shapeAt(settings, x, y) {
    return start(`shape?${queryOf(settings, false)}&x=${x}&y=${y}`, {}, (response) => response.json());
  },

  pick(settings, { kind, among, count }, onProgress) {
    return start(`${kind}?${queryOf(settings, false)}&among=${among}&count=${count}`, { onProgress }, (response) => response.json());
  },

  async step(/** @type {Chance} */ chance, step) {
    return (await (await ask(`chance?${new URLSearchParams({ [chance.kind]: chance.text, step: String(step) })}`))?.json()) ?? chance;
  },

  async command(settings) {
    return (await (await ask(`recipe?${queryOf(settings, true)}`))?.json())?.command ?? "";
  },
};

/**
 * The recipe in a picture, or null if it has none.
 * @param {Blob} file
 * @returns {Promise<Record<string, unknown> | null>}
 */
export async function recipeOf(file) {
  return (await ask("info", { method: "POST", body: await file.slice(0, LARGEST_PICTURE).arrayBuffer() }))?.json() ?? null;
}
