/** The gallery's clicks and keys, and what it takes from the browser's history. */

import { byId } from "../../collection/page.mjs";
import { fileOf, moveFocus } from "./cards.js";
import { applyFilter, filter } from "./filter.js";
import { model, order } from "./order.js";
import { copyWorks, isStarred, restoreStars, toggleStar, wantsStarred } from "./stars.js";
import { current, followAddress, openCard, step, viewer } from "./viewer.js";

/** What decides which cards are shown, and in which order. */
const selection = () => ({ filter: filter.value, order: order.value, model: model.file, starred: wantsStarred() });
/** The selection that the cards are laid out for, as text. */
let applied = JSON.stringify({ filter: "", order: "", model: "", starred: false });

function apply() {
  applied = JSON.stringify(selection());
  restoreStars();
  applyFilter();
}

/** Lays the cards out for a new selection, and keeps that in the history. */
function select() {
  apply();
  history.replaceState(selection(), "");
}

/** Takes the selection from the current entry of the history, and the picture from its address. */
function restore() {
  const kept = { ...selection(), ...history.state };
  [filter.value, order.value, model.file] = [kept.filter, kept.order, kept.model];
  byId("starred").ariaPressed = String(kept.starred);
  if (JSON.stringify(selection()) !== applied) apply();
  followAddress();
}

/** Gives a card a star, or takes it away. No card moves, so that a slip can be undone. @param {Element | null | undefined} card */
function star(card) {
  if (!(card instanceof HTMLElement && card.matches("a.card"))) return;
  toggleStar(card);
  if (card === current) byId("star").ariaPressed = String(isStarred(card));
}

addEventListener("click", (event) => {
  const card = event.target instanceof Element ? event.target.closest("a.card") : null;
  if (!(card instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (event.target instanceof Element && event.target.matches(".star")) star(card);
  else openCard(card);
});
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const isTyping = event.target === filter;
  // A long text that has the keys scrolls with them.
  if (event.target instanceof Element && event.target.matches("#source, #problems div, #order")) return;
  if (event.key === "s" && !isTyping) star(viewer.open ? current : document.activeElement);
  else if (viewer.open && event.key === "ArrowLeft") step(-1);
  else if (viewer.open && event.key === "ArrowRight") step(1);
  else if (viewer.open) return;
  else if (event.key === "/" && !isTyping) filter.focus();
  else if (isTyping ? event.key === "ArrowDown" : event.key.startsWith("Arrow")) moveFocus(event.key);
  else return;
  event.preventDefault();
});
addEventListener("popstate", restore);
addEventListener("storage", restoreStars);
addEventListener("pageshow", restoreStars);
filter.oninput = select;
order.onchange = () => {
  model.file = "";
  select();
};
byId("starred").onclick = () => {
  byId("starred").ariaPressed = String(!wantsStarred());
  select();
};
byId("works").onclick = copyWorks;
byId("star").onclick = () => star(current);
byId("alike").onclick = (event) => {
  event.preventDefault();
  [order.value, model.file] = ["likeness", current ? fileOf(current) : ""];
  history.replaceState(null, "", location.href.replace(/#.*/, ""));
  select();
  viewer.close();
};
restoreStars();
restore();
