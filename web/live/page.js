/**
 * The live page of `cfdg watch --serve`: the viewer, with the command drawing its pictures.
 * @import { Design, PictureRequest, Renderer } from "../viewer/types.js"
 */

import { choiceFields } from "../viewer/address.js";
import { themeButton } from "../viewer/theme.js";
import { Viewer } from "../viewer/viewer.js";
import { followSaves, whenVisible, withConnection } from "./tabs.js";

/** Milliseconds between two questions about a picture's progress. */
const POLL_INTERVAL = 200;
const GONE = "cfdg watch has stopped";

/** @param {PictureRequest} request */
function queryOf(request) {
  const { size, format, frame } = request;
  const sizes = typeof size === "number" ? { size } : { width: size[0], height: size[1] };
  const others = Object.entries({ ...sizes, format, ...(frame && { frame: frame.number, frames: frame.count }) });
  return choiceFields(request, others.map(([name, value]) => [name, String(value)]));
}

/**
 * Gives null for work that was cancelled, by the page or by a save.
 * @param {string} address
 * @param {RequestInit} [options]
 */
async function get(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(GONE)));
  if (response.status === 409) return null;
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @type {Renderer} */
const renderer = {
  formats: ["png", "svg", "jpg", "webp", "tiff"],

  draw(request, purpose, onProgress) {
    const job = `job=${crypto.randomUUID()}`;
    /** @type {string | null} It is said again with each question, as the first time may have come before the job. */
    let order = null;
    const poll = async () => {
      const progress = await (await get(`${order ?? "progress"}?${job}`).catch(() => null))?.json();
      if (progress && isRunning) onProgress(progress);
    };
    const timer = setInterval(poll, POLL_INTERVAL);
    let isRunning = true;
    const waiting = new AbortController();
    const fetchPicture = async () => {
      const response = await get(`picture?${queryOf(request)}&${job}`, { headers: purpose === "download" ? {} : { "Cfdg-Preview": "1" } });
      const facts = decodeURIComponent(response?.headers.get("Cfdg-Picture") ?? "{}");
      return response && order !== "cancel" ? { ...JSON.parse(facts), file: await response.blob() } : null;
    };
    const give = (/** @type {string} */ next) => {
      order = next;
      if (next === "cancel") waiting.abort();
      if (isRunning) void poll();
    };
    const picture = withConnection(fetchPicture, waiting.signal).finally(() => {
      isRunning = false;
      clearInterval(timer);
    });
    return { picture, stop: () => give("stop"), cancel: () => give("cancel") };
  },

  async step(chance, step) {
    return (await (await get(`chance?${new URLSearchParams({ [chance.kind]: chance.text, step: String(step) })}`))?.json()) ?? chance;
  },

  async command(request) {
    return (await (await get(`recipe?${queryOf(request)}`))?.json())?.command ?? "";
  },
};

/**
 * @param {string} id
 * @param {string} text
 */
function say(id, text) {
  document.getElementById(id)?.replaceChildren(text);
}

/** The number of the save that is shown, or 0 while the command does not answer. */
let seen = 0;
/** Settles when the saves so far have been shown. */
let shown = Promise.resolve();

/** Shows the latest save. A tab that is out of sight draws nothing until it is seen again. */
async function showLatest() {
  if (seen) await whenVisible();
  /** @type {Design & { revision: number, error: string | null } | undefined} */
  const state = await get("state").then((response) => response?.json()).catch(() => undefined);
  say("connection", state ? "is drawn again whenever you save it" : GONE);
  const isNew = state?.revision !== seen;
  seen = state?.revision ?? 0;
  if (!state || !isNew) return;
  say("name", (document.title = state.name));
  if (state.error) viewer.showError(state.error);
  else viewer.show(state);
}

document.querySelector("header")?.append(themeButton());
const viewer = new Viewer(document.querySelector("main") ?? document.body, renderer);
addEventListener("popstate", () => viewer.followAddress());
followSaves((hasStopped) => {
  // A command that is started again counts its saves from 1.
  const forget = () => void (hasStopped && (seen = 0));
  shown = shown.then(forget).then(showLatest).catch(reportError);
});
