/** The cards in a block, as the page was written. */
const BLOCK = 120;
/** How far a finger must travel to turn to another picture, in pixels. */
const SWIPE = 50;

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 */
const byId = (id) => /** @type {T} */ (document.getElementById(id));
/** @type {HTMLDialogElement} */
const viewer = byId("viewer");
/** @type {HTMLImageElement} */
const picture = byId("picture");
/** @type {HTMLVideoElement} */
const movie = byId("movie");
/** @type {HTMLInputElement} */
const filter = byId("filter");

/** @param {ParentNode} parent */
const cardsIn = (parent) => [...parent.querySelectorAll("a")].filter((link) => link.className === "card");
/** @param {HTMLElement} card */
const fileOf = (card) => card.getAttribute("href") ?? "";
/** @param {HTMLElement} card */
const filesOf = (card) => [fileOf(card), ...(card.dataset.same?.match(/\S+/g) ?? [])];
/** @param {HTMLElement} card */
const titleOf = (card) => card.getAttribute("aria-label") ?? "";

const cards = cardsIn(document);
/** Each list of flowing cards, with all that it holds while nothing is filtered. */
const lists = [...document.querySelectorAll(".cards")].map((list) => ({ list, all: [...list.querySelectorAll(".block > *")] }));
/** The cards that the filter leaves. */
let shown = cards;
/** @type {HTMLAnchorElement | undefined} */
let current;

/** @param {HTMLAnchorElement} card */
function show(card) {
  current = card;
  const file = fileOf(card);
  const thumbnail = card.querySelector("img")?.src ?? "";
  const design = byId(`design-${card.dataset.design}`);
  movie.hidden = !/\.(mp4|mov|webm)$/.test(file);
  picture.hidden = !movie.hidden;
  if (movie.hidden) {
    movie.pause();
    // Most browsers cannot show these two as a picture.
    picture.src = /\.(tiff|pdf)$/.test(file) ? thumbnail : file;
    picture.className = card.querySelector(".clear") ? "clear" : "";
  } else {
    movie.poster = thumbnail;
    movie.src = file;
  }
  picture.alt = byId("name").textContent = titleOf(card);
  byId("full").setAttribute("href", file);
  byId("link").setAttribute("href", `#${file}`);
  byId("sheet").setAttribute("href", design.dataset.sheet ?? "");
  byId("sheet").hidden = !design.dataset.sheet;
  byId("facts").textContent = card.dataset.facts ?? "";
  byId("command").textContent = card.dataset.command ?? "";
  byId("source").textContent = design.textContent;
  byId("source").hidden = byId("source-heading").hidden = !design.textContent;
  if (!viewer.open) viewer.showModal();
}

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The card of the picture that the address names after its `#`. */
function addressed() {
  const wanted = decoded(location.hash.slice(1));
  return wanted ? cards.find((card) => filesOf(card).some((file) => decoded(file) === wanted)) : undefined;
}

function followAddress() {
  const card = addressed();
  if (card) show(card);
  else viewer.close();
}

/** Turns to a later or an earlier picture. Back still closes the viewer. @param {number} by */
function step(by) {
  const card = current && shown.at((shown.indexOf(current) + by) % shown.length);
  if (!card) return;
  show(card);
  history.replaceState(history.state, "", `#${fileOf(card)}`);
}

function onClose() {
  if (viewer.open) return;
  movie.pause();
  if (addressed() && history.state?.isFromCard) history.back();
  else if (addressed()) history.replaceState(null, "", location.href.replace(/#.*/, ""));
  current?.focus();
}

/** Moves among the cards. Up and down go to the nearest card of the next row. @param {string} key */
function moveFocus(key) {
  const at = shown.findIndex((card) => card === document.activeElement);
  const by = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
  const from = shown[at]?.getBoundingClientRect();
  if (!from || key === "ArrowLeft" || key === "ArrowRight") return shown[from ? at + by : 0]?.focus();
  const near = Array.from({ length: 30 }, (_, steps) => shown[at + by * (steps + 1)] ?? []).flat();
  const places = near.map((card) => ({ card, box: card.getBoundingClientRect() })).filter(({ box }) => box.top !== from.top);
  const row = places.filter(({ box }) => box.top === places[0]?.box.top);
  row.sort((first, second) => Math.abs(first.box.left - from.left) - Math.abs(second.box.left - from.left))[0]?.card.focus();
}

function applyFilter() {
  const words = filter.value.toLowerCase().match(/\S+/g) ?? [];
  shown = cards.filter((card) => {
    const text = decoded(`${titleOf(card)} ${card.dataset.same}`).toLowerCase();
    return words.every((word) => text.includes(word));
  });
  /** @type {Set<Element>} */
  const kept = new Set(shown);
  for (const { list, all } of lists) {
    const left = all.filter((card) => words.length === 0 || kept.has(card));
    const blocks = Array.from({ length: Math.ceil(left.length / BLOCK) }, (_, index) => {
      const block = Object.assign(document.createElement("div"), { className: "block" });
      block.append(...left.slice(index * BLOCK, (index + 1) * BLOCK));
      return block;
    });
    list.replaceChildren(...blocks);
  }
  for (const part of document.querySelectorAll("main section, .sweep [role=row]:not(:first-child)")) {
    const own = cardsIn(part);
    part.toggleAttribute("hidden", words.length > 0 && !own.some((card) => kept.has(card)));
    if (part.matches("[role=row]")) own.forEach((card) => (card.style.visibility = kept.has(card) ? "" : "hidden"));
  }
  const count = shown.reduce((sum, card) => sum + filesOf(card).length, 0);
  byId("count").textContent = `${count.toLocaleString("en")} picture${count === 1 ? "" : "s"}`;
}

addEventListener("click", (event) => {
  const card = event.target instanceof Element ? event.target.closest("a.card") : null;
  if (!(card instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState({ isFromCard: true }, "", `#${fileOf(card)}`);
  show(card);
});
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const isTyping = event.target === filter;
  if (viewer.open && event.key === "ArrowLeft") step(-1);
  else if (viewer.open && event.key === "ArrowRight") step(1);
  else if (viewer.open) return;
  else if (event.key === "/" && !isTyping) filter.focus();
  else if (isTyping ? event.key === "ArrowDown" : event.key.startsWith("Arrow")) moveFocus(event.key);
  else return;
  event.preventDefault();
});
addEventListener("popstate", followAddress);
picture.onpointerdown = (down) => {
  picture.onpointerup = (up) => void (Math.abs(up.clientX - down.clientX) > SWIPE && step(Math.sign(down.clientX - up.clientX)));
};
viewer.onclose = onClose;
filter.oninput = applyFilter;
byId("previous").onclick = () => step(-1);
byId("next").onclick = () => step(1);
byId("close").onclick = () => viewer.close();
byId("copy").onclick = () => {
  // Where the clipboard is closed, the selected command can still be copied by hand.
  getSelection()?.selectAllChildren(byId("command"));
  navigator.clipboard?.writeText(byId("command").textContent ?? "").catch(() => {});
};
byId("theme").onclick = () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
};
followAddress();
