/**
 * The live page of `cfdg watch --serve`: the viewer, following the design that the command watches.
 * @import { Design, Reading } from "../viewer/types.js"
 * @typedef {Required<Omit<Design, "size" | "sheet">> & { sides: [number, number], isChanceGiven: boolean, generators: string[] }} Setup
 * @typedef {Setup & Reading & { revision: number, error: string | null, projectError: string | null }} Watched
 */

import { readChoice } from "../viewer/address.js";
import { changeDetector, messageOf } from "../viewer/dom.js";
import { themeButton } from "../viewer/theme.js";
import { Viewer } from "../viewer/viewer.js";
import { followEditor } from "./editor.js";
import { GONE, ask, host, recipeOf } from "./host.js";
import { followSaves, whenVisible } from "./tabs.js";

/**
 * @param {string} id
 * @param {string} text
 */
function say(id, text) {
  document.getElementById(id)?.replaceChildren(text);
}

/**
 * @param {Setup} setup
 * @returns {Design}
 */
function designOf({ key, name, chance, generator, view, sides, work }) {
  const [size = "", fit = "", margin = "", dpi = ""] = ["size", "fit", "margin", "dpi"].map((own) => String(work[own] ?? ""));
  return { key, name, chance, generator, view, size: sides, work, sheet: { paper: /[a-wyz]/i.test(size) ? size : "", fit, margin, dpi } };
}

/** What the command was told to show when this tab last looked. A reload remembers it, and a new visit does not. */
let lastOrder = recallOrder();

function recallOrder() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  try {
    return visit?.type === "reload" ? sessionStorage.getItem("cfdg.order") : null;
  } catch {
    return null;
  }
}

/**
 * Whether the command has been told to show something else, which then wins over what was chosen on the page.
 * @param {Setup} setup
 */
function isNewOrder({ key, chance, isChanceGiven, generator, view }) {
  const [before, order] = [lastOrder, JSON.stringify([key, isChanceGiven && chance, generator, view])];
  lastOrder = order;
  try {
    sessionStorage.setItem("cfdg.order", order);
  } catch {
    // Without the storage, only a reload forgets it.
  }
  return before !== null && before !== order;
}

/** The number of the save that is shown, or 0 while the command does not answer. */
let seen = 0;
/** Settles when the saves so far have been shown. */
let shown = Promise.resolve();
const designDiffers = changeDetector();

/** Shows the latest save. A tab that is out of sight draws nothing until it is seen again. */
async function showLatest() {
  if (seen) await whenVisible();
  /** @type {Watched | undefined} */
  const watched = await ask("state").then((response) => response?.json()).catch(() => undefined);
  say("connection", watched ? "is drawn again whenever you save it" : GONE);
  document.getElementById("connection")?.classList.toggle("gone", !watched);
  const isNew = watched?.revision !== seen;
  seen = watched?.revision ?? 0;
  if (!watched || !isNew) return;
  say("name", (document.title = watched.name));
  host.generators = watched.generators;
  const [design, startsAnew] = [designOf(watched), isNewOrder(watched)];
  if (designDiffers(lastOrder, { ...design, chance: null })) viewer.open(design, startsAnew ? readChoice(new URLSearchParams(), design) : undefined);
  if (watched.error) viewer.showError(watched.error);
  else viewer.show({ ...watched, warnings: watched.projectError ? [watched.projectError] : [] });
}

/** @param {File} file */
async function restoreFrom(file) {
  try {
    const recipe = await recipeOf(file);
    if (recipe) viewer.restore(recipe);
    else viewer.notify(`${file.name} has no recipe.`);
  } catch (cause) {
    viewer.notify(`${file.name}: ${messageOf(cause)}`);
  }
}

document.querySelector("header")?.append(themeButton());
const viewer = new Viewer(document.querySelector("main") ?? document.body, host);
followEditor(host, viewer);
addEventListener("popstate", () => viewer.followAddress());
addEventListener("dragover", (event) => void (event.dataTransfer?.types.includes("Files") && event.preventDefault()));
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  void restoreFrom(file);
});
followSaves((hasStopped) => {
  // A command that is started again counts its saves from 1.
  const forget = () => void (hasStopped && (seen = 0));
  shown = shown.then(forget).then(showLatest).catch(reportError);
});
