/** The gallery's clicks and keys, and what it takes from the browser's history. */

import { moveFocus } from "./cards.js";
import { applyFilter, filter } from "./filter.js";
import { followAddress, openCard, step, viewer } from "./viewer.js";

/** Takes the filter from the current entry of the history, and the picture from its address. */
function restore() {
  const words = history.state?.filter ?? filter.value;
  if (words || filter.value) {
    const isApplied = words === filter.value && viewer.open;
    filter.value = words;
    if (!isApplied) applyFilter();
  }
  followAddress();
}

addEventListener("click", (event) => {
  const card = event.target instanceof Element ? event.target.closest("a.card") : null;
  if (!(card instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  openCard(card);
});
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const isTyping = event.target === filter;
  // A long text that has the keys scrolls with them.
  if (event.target instanceof Element && event.target.matches("#source, #problems div")) return;
  if (viewer.open && event.key === "ArrowLeft") step(-1);
  else if (viewer.open && event.key === "ArrowRight") step(1);
  else if (viewer.open) return;
  else if (event.key === "/" && !isTyping) filter.focus();
  else if (isTyping ? event.key === "ArrowDown" : event.key.startsWith("Arrow")) moveFocus(event.key);
  else return;
  event.preventDefault();
});
addEventListener("popstate", restore);
filter.oninput = () => {
  applyFilter();
  history.replaceState({ filter: filter.value }, "");
};
restore();
