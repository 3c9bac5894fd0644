/** The dialog that shows one picture large. The address names that picture after its `#`. */

import { byId, copy } from "../../collection/page.mjs";
import { cards, fileOf, filesOf, reveal, shown, workOf } from "./cards.js";
import { isStarred } from "./stars.js";

/** How far a finger must travel to turn to another picture, in pixels. */
const SWIPE = 50;
/** A picture is enlarged until its longer side has this many pixels, and until it is as wide as its card. */
const SHORTEST_SIDE = 500;
/** From this enlargement on, pixels are shown as squares. */
const SHARP_FROM = 3;

/** @type {HTMLDialogElement} */
export const viewer = byId("viewer");
const stage = byId("stage");
/** @type {HTMLAnchorElement | undefined} */
export let current;

/**
 * Shows a text, or hides its element if there is none.
 * @param {string} id
 * @param {string | null | undefined} text
 */
function showText(id, text) {
  byId(id).textContent = text ?? "";
  byId(id).hidden = !text;
}

/**
 * Puts a card's file on the stage. If the browser cannot show that, its preview stands in.
 * @param {HTMLAnchorElement} card
 * @param {string | undefined} kind
 */
function putOnStage(card, kind) {
  const small = /** @type {HTMLImageElement} */ (card.querySelector("img"));
  const [width, height] = [Number(small.getAttribute("width")), Number(small.getAttribute("height"))];
  const still = card.dataset.preview ?? small.src;
  const isPreview = kind === "download";
  const media =
    kind === "movie"
      ? Object.assign(document.createElement("video"), { id: "movie", poster: still, controls: true, autoplay: true, loop: true, muted: true, playsInline: true })
      : Object.assign(document.createElement("img"), { id: "picture", alt: card.ariaLabel, draggable: false });
  const fallBack = () => media.isConnected && !isPreview && putOnStage(card, "download");
  media.onerror = fallBack;
  media.onloadedmetadata = () => media instanceof HTMLVideoElement && media.videoWidth === 0 && fallBack();
  // The card's picture is there already, and shows until the large one has come.
  media.style.background = `url("${small.src}") 0 0 / 100% 100%`;
  media.onload = () => media.style.removeProperty("background");
  media.src = isPreview ? still : fileOf(card);

  const scale = Math.max(1, SHORTEST_SIDE / Math.max(width, height), small.clientWidth / width);
  media.style.setProperty("--widest", kind === "vector" ? "100vw" : `${width * scale}px`);
  media.style.setProperty("--proportion", String(width / height));
  media.classList.toggle("clear", card.querySelector(".clear") !== null);
  media.classList.toggle("sharp", kind !== "vector" && scale >= SHARP_FROM);
  stage.replaceChildren(media);
  byId("preview").hidden = !isPreview;
  byId("full").textContent = isPreview ? "Open the file" : "Full size";
}

/** @param {HTMLAnchorElement} card */
function show(card) {
  current = card;
  const work = workOf(card);
  const { title = "", credit, description, sheet } = work.dataset;
  const label = card.ariaLabel?.slice(title.length + 1);
  const place = shown.cards.indexOf(card) + 1;
  putOnStage(card, card.dataset.kind);
  showText("name", title);
  showText("credit", credit);
  showText("description", description);
  showText("facts", `${label} · ${card.dataset.facts}`);
  showText("warnings", card.dataset.warnings);
  showText("command", card.dataset.command);
  showText("source", work.textContent);
  byId("design").hidden = !work.textContent;
  byId("place").textContent = place ? `${place.toLocaleString("en")} of ${shown.cards.length.toLocaleString("en")}` : "";
  byId("full").setAttribute("href", fileOf(card));
  byId("link").setAttribute("href", `#${fileOf(card)}`);
  byId("sheet").setAttribute("href", sheet ?? "");
  byId("sheet").hidden = !sheet;
  byId("star").ariaPressed = String(isStarred(card));
  // An open dialog covers all that is outside it.
  viewer.append(byId("said"));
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

/** The card of the picture that the address names. */
function addressed() {
  const wanted = decoded(location.hash.slice(1));
  return wanted ? cards.find((card) => filesOf(card).some((file) => decoded(file) === wanted)) : undefined;
}

export function followAddress() {
  const card = addressed();
  if (card) show(card);
  else viewer.close();
}

/** Opens a card's picture, so that Back closes it. @param {HTMLAnchorElement} card */
export function openCard(card) {
  // Back must leave the page at the last picture that was shown, and not where it was before.
  history.scrollRestoration = "manual";
  history.pushState({ ...history.state, isFromCard: true }, "", `#${fileOf(card)}`);
  show(card);
}

/** Turns to a later or an earlier picture. Back still closes the viewer. @param {number} by */
export function step(by) {
  const card = current && shown.cards.at((shown.cards.indexOf(current) + by) % shown.cards.length);
  if (!card) return;
  show(card);
  history.replaceState(history.state, "", `#${fileOf(card)}`);
}

viewer.onclose = () => {
  if (viewer.open) return;
  stage.replaceChildren();
  document.body.append(byId("said"));
  if (addressed() && history.state?.isFromCard) history.back();
  else if (addressed()) history.replaceState(history.state, "", location.href.replace(/#.*/, ""));
  reveal(current);
};
// A reload keeps the place on the page.
addEventListener("pagehide", () => void (viewer.open || (history.scrollRestoration = "auto")));
stage.onpointerdown = (/** @type {PointerEvent} */ down) => {
  stage.onpointerup = (up) => {
    // A drag on a movie belongs to its controls.
    const isSwipe = !(down.target instanceof HTMLVideoElement) && Math.abs(up.clientX - down.clientX) > SWIPE;
    if (isSwipe) step(Math.sign(down.clientX - up.clientX));
  };
};
byId("previous").onclick = () => step(-1);
byId("next").onclick = () => step(1);
byId("close").onclick = () => viewer.close();
byId("copy").onclick = () => copy(byId("command").textContent ?? "", "the command");
byId("link").onclick = (event) => {
  event.preventDefault();
  void copy(location.href, "the link");
};
