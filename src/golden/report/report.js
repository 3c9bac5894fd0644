const cases = [...document.querySelectorAll("section")].filter((section) => section.matches(".case"));
/** How far an arrow key moves a slider, in hundredths. */
const SLIDE = 10;

/**
 * @param {HTMLInputElement} slider
 * @param {number} place
 */
function slide(slider, place) {
  slider.valueAsNumber = place;
  slider.parentElement?.style.setProperty("--split", `${slider.value}%`);
}

/** Selects a case's command, so that it can be copied by hand where the clipboard is closed. @param {Element} section */
async function copyCommand(section) {
  const command = section.querySelector(".command");
  const said = document.getElementById("said");
  if (!command || !said) return;
  getSelection()?.selectAllChildren(command);
  try {
    await navigator.clipboard.writeText(command.textContent ?? "");
    said.textContent = "· Copied";
  } catch {
    said.textContent = "· Selected: press Ctrl-C";
  }
}

/** @param {HTMLElement | undefined} section */
function goTo(section) {
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

for (const section of cases) {
  section.querySelector(".copy")?.addEventListener("click", () => copyCommand(section));
  for (const slider of section.querySelectorAll("input")) slider.oninput = () => slide(slider, slider.valueAsNumber);
}

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const at = cases.findIndex((section) => section.contains(document.activeElement));
  const current = cases[at];
  const key = event.key.toLowerCase();
  /** @param {(place: number) => number} move */
  const slideAll = (move) => current?.querySelectorAll("input").forEach((slider) => slide(slider, move(slider.valueAsNumber)));
  if (key === "j" || (key === "arrowdown" && at < cases.length - 1)) goTo(cases[at + 1]);
  else if (key === "k" || (key === "arrowup" && at > 0)) goTo(cases[at - 1]);
  else if (key === "c" && current) copyCommand(current);
  else if (event.target !== current) return;
  else if (key === "arrowleft") slideAll((place) => place - SLIDE);
  else if (key === "arrowright") slideAll((place) => place + SLIDE);
  else if (key === " ") slideAll((place) => (place === 0 ? 100 : 0));
  else return;
  event.preventDefault();
});
