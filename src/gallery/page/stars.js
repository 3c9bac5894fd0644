/** The stars: the browser keeps them for each gallery, by the names of the pictures' files. */

import { byId, copy } from "../../collection/page.mjs";
import { cards, fileOf, filesOf, workOf } from "./cards.js";

const STARS = `cfdg.stars:${location.pathname.replace(/index\.html$/, "")}`;

/** The files with a star. Those that this page lacks stay, since a later run may bring them back. */
let starredFiles = new Set();

function readStars() {
  try {
    const record = JSON.parse(localStorage.getItem(STARS) ?? "null");
    if (record?.version === 1 && Array.isArray(record.files)) starredFiles = new Set(record.files);
  } catch {
    // Without storage, the stars last as long as the page.
  }
}

/** @param {HTMLElement} card */
export const isStarred = (card) => card.hasAttribute("data-starred");
export const starredCards = () => cards.filter(isStarred);
/** Whether only the starred cards are to be shown. */
export const wantsStarred = () => byId("starred").ariaPressed === "true";

function showStars() {
  for (const card of cards) {
    const hasStar = starredFiles.size > 0 && filesOf(card).some((file) => starredFiles.has(file));
    if (hasStar === isStarred(card)) continue;
    card.toggleAttribute("data-starred", hasStar);
    card.querySelector(".star")?.setAttribute("aria-pressed", String(hasStar));
  }
  const count = starredCards().length;
  byId("starred").textContent = `★ ${count.toLocaleString("en")} starred`;
  byId("starred").hidden = count === 0 && !wantsStarred();
  byId("works").hidden = count === 0;
}

/** @param {HTMLElement} card */
export function toggleStar(card) {
  if (isStarred(card)) filesOf(card).forEach((file) => starredFiles.delete(file));
  else starredFiles.add(fileOf(card));
  try {
    localStorage.setItem(STARS, JSON.stringify({ version: 1, files: [...starredFiles] }));
  } catch {
    // Without storage, the stars last as long as the page.
  }
  showStars();
}

/** Takes the stars from the storage, where another tab may have changed them. */
export function restoreStars() {
  readStars();
  showStars();
}

export function copyWorks() {
  const works = starredCards().map((card) => `[[work]]\n${card.dataset.lines}${workOf(card).dataset.lines}`);
  void copy(`\n${works.join("\n")}`, works.length === 1 ? "1 work" : `${works.length} works`);
}
