"use strict";
const $ = (id) => document.getElementById(id);
const cards = [...document.querySelectorAll(".card")];
const shown = () => cards.filter((card) => !card.hidden);
const title = (card) => [...card.querySelectorAll("span")].map((span) => span.textContent).join(" ");
let current = null;

function show(card) {
  current = card;
  const href = card.getAttribute("href");
  // Most browsers cannot show TIFF.
  $("picture").src = href.endsWith(".tiff") ? card.querySelector("img").src : href;
  $("picture").alt = $("name").textContent = title(card);
  $("full").href = href;
  $("sheet").href = card.dataset.sheet;
  $("sheet").hidden = !card.dataset.sheet;
  $("facts").textContent = card.dataset.facts;
  $("command").textContent = card.dataset.command;
  $("source").textContent = $("source-" + card.dataset.design).textContent;
  if (!$("viewer").open) $("viewer").showModal();
}

function step(by) {
  const list = shown();
  show(list[(list.indexOf(current) + by + list.length) % list.length]);
}

function moveFocus(key) {
  const list = shown();
  const columns = list.filter((card) => card.offsetTop === list[0].offsetTop).length;
  const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
  const at = list.indexOf(document.activeElement);
  list[at < 0 ? 0 : at + by]?.focus();
}

for (const card of cards) {
  card.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(card);
  });
}
$("previous").onclick = () => step(-1);
$("next").onclick = () => step(1);
$("close").onclick = () => $("viewer").close();
$("viewer").onclose = () => current.focus();
$("copy").onclick = () => {
  getSelection().selectAllChildren($("command"));
  navigator.clipboard?.writeText($("command").textContent).catch(() => {});
};
$("filter").oninput = () => {
  const words = $("filter").value.toLowerCase().split(/\s+/);
  for (const card of cards) card.hidden = !words.every((word) => title(card).toLowerCase().includes(word));
  const count = shown().length;
  $("count").textContent = count + (count === 1 ? " picture" : " pictures");
};
$("theme").onclick = () => {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
};
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const isTyping = event.target === $("filter");
  if ($("viewer").open) {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by) return;
    step(by);
  } else if (event.key === "/" && !isTyping) {
    $("filter").focus();
  } else if (isTyping ? event.key === "ArrowDown" : event.key.startsWith("Arrow")) {
    moveFocus(event.key);
  } else {
    return;
  }
  event.preventDefault();
});
