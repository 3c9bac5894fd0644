/** The report's keys and sliders. Each key acts on the case in view, which is marked and named. */

import { byId, copy } from "../../collection/page.mjs";

export const cases = [...document.querySelectorAll("section")].filter((section) => section.matches(".case"));
const header = /** @type {HTMLElement} */ (document.querySelector("header"));
/** How far an arrow key moves a slider, in hundredths. */
const SLIDE = 10;

/** The case that was last chosen, while most of it is in view. Otherwise, the first of which that is true. */
export function caseInView() {
  const top = Math.max(header.getBoundingClientRect().bottom, 0);
  /** How much of a case is in view, as a share of what could be. @param {HTMLElement} section */
  const share = (section) => {
    const box = section.getBoundingClientRect();
    return (Math.min(box.bottom, innerHeight) - Math.max(box.top, top)) / Math.min(box.height, innerHeight - top);
  };
  const chosen = cases.filter((section) => section.contains(document.activeElement));
  const candidates = [...chosen, ...cases];
  return candidates.find((section) => share(section) >= 0.5) ?? candidates.find((section) => share(section) > 0);
}

function markCaseInView() {
  const section = caseInView();
  document.querySelector(".case[aria-current]")?.removeAttribute("aria-current");
  section?.setAttribute("aria-current", "true");
  byId("current")?.replaceChildren(section?.dataset.name ?? "");
}

/** @param {HTMLElement | undefined} section */
export function goTo(section) {
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

/** Goes to a later or an earlier case. The first J chooses the first. @param {number} by */
function move(by) {
  const current = caseInView();
  if (!current) return goTo(cases.at(-1));
  const isAtStart = scrollY === 0 && !document.activeElement?.closest(".case");
  goTo(isAtStart ? current : (cases[cases.indexOf(current) + by] ?? current));
}

/**
 * @param {HTMLInputElement} slider
 * @param {number} place
 */
function slide(slider, place) {
  slider.valueAsNumber = place;
  slider.parentElement?.style.setProperty("--split", `${slider.value}%`);
}

/** @param {HTMLElement} section */
function copyCommand(section) {
  const command = section.querySelector(".command")?.textContent;
  if (command) void copy(command, `the command that accepts ${section.dataset.name}`);
}

for (const section of cases) {
  section.querySelector(".copy")?.addEventListener("click", () => copyCommand(section));
  for (const slider of section.querySelectorAll("input")) slider.oninput = () => slide(slider, slider.valueAsNumber);
}

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const current = caseInView();
  const key = event.key.toLowerCase();
  const sliders = [...(current?.querySelectorAll("input") ?? [])];
  /** @param {(place: number) => number} move */
  const slideAll = (move) => sliders.forEach((slider) => slide(slider, move(slider.valueAsNumber)));
  const pressesButton = key === " " && event.target instanceof HTMLButtonElement && (current?.contains(event.target) || header.contains(event.target));
  if (key === "j") move(1);
  else if (key === "k") move(-1);
  else if (key === "c" && current) copyCommand(current);
  else if (sliders.length === 0 || pressesButton) return;
  else if (key === "arrowleft") slideAll((place) => place - SLIDE);
  else if (key === "arrowright") slideAll((place) => place + SLIDE);
  else if (key === " ") slideAll((place) => (place === 0 ? 100 : 0));
  else return;
  event.preventDefault();
});
for (const type of ["scroll", "resize", "focusin"]) addEventListener(type, markCaseInView);
new ResizeObserver(() => document.documentElement.style.setProperty("--header", `${header.offsetHeight}px`)).observe(header);
markCaseInView();
