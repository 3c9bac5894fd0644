/**
 * The live page of `cfdg watch --serve`: the viewer, with the command drawing its pictures.
 * @import { Design, PictureRequest, Renderer } from "../viewer/types.js"
 */

import { choiceFields } from "../viewer/address.js";
import { themeButton } from "../viewer/theme.js";
import { Viewer } from "../viewer/viewer.js";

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
 */
async function get(address) {
  const response = await fetch(address).catch(() => Promise.reject(new Error(GONE)));
  if (response.status === 409) return null;
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @type {Renderer} */
const renderer = {
  formats: ["png", "svg", "jpg", "webp", "tiff"],

  draw(request, _purpose, onProgress) {
    const job = `job=${crypto.randomUUID()}`;
    /** @type {string | null} It is said again with each question, as the first time may have come before the job. */
    let order = null;
    const poll = async () => {
      const progress = await (await get(`${order ?? "progress"}?${job}`).catch(() => null))?.json();
      if (progress && isRunning) onProgress(progress);
    };
    const timer = setInterval(poll, POLL_INTERVAL);
    let isRunning = true;
    const fetchPicture = async () => {
      const response = await get(`picture?${queryOf(request)}&${job}`);
      const facts = decodeURIComponent(response?.headers.get("Cfdg-Picture") ?? "{}");
      return response && order !== "cancel" ? { ...JSON.parse(facts), file: await response.blob() } : null;
    };
    const give = (/** @type {string} */ next) => {
      order = next;
      if (isRunning) void poll();
    };
    const picture = fetchPicture().finally(() => {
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

/** @param {Viewer} viewer */
async function followSaves(viewer) {
  for (let seen = 0; ; ) {
    try {
      /** @type {Design & { revision: number, error: string | null }} */
      const state = await (await fetch(`state?seen=${seen}`)).json();
      say("connection", "is drawn again whenever you save it");
      if (state.revision === seen) continue;
      seen = state.revision;
      say("name", (document.title = state.name));
      if (state.error) viewer.showError(state.error);
      else viewer.show(state);
    } catch {
      say("connection", GONE);
      seen = 0;
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}

document.querySelector("header")?.append(themeButton());
const viewer = new Viewer(document.querySelector("main") ?? document.body, renderer);
addEventListener("popstate", () => viewer.followAddress());
void followSaves(viewer);
