/** Accept and Skip, on the report that `cfdg test --review` serves. */

import { byId, say } from "../../collection/page.mjs";
import { caseInView, cases, goTo } from "./report.js";

const token = document.querySelector("script")?.nonce ?? "";
const changes = cases.filter((section) => section.dataset.index);
let isOver = false;

/**
 * Asks the command to do something, and shows how the suite then stands.
 * @param {string} address
 */
async function post(address) {
  const stopped = () => Promise.reject(new Error("The review has stopped. Run the command again."));
  const response = await fetch(address, { method: "POST", headers: { "Cfdg-Review": token } }).catch(stopped);
  if (!response.ok) throw new Error(await response.text());
  /** @type {{ counts: string, isOver: boolean }} */
  const standing = await response.json();
  byId("counts").textContent = standing.counts;
  isOver ||= standing.isOver;
}

function showProgress() {
  const count = (/** @type {string} */ decision) => changes.filter((section) => section.dataset.decision === decision).length;
  const left = changes.length - count("accepted") - count("skipped");
  byId("progress").textContent = isOver
    ? `The review is over, with ${count("accepted")} of ${changes.length} accepted. You can close this page.`
    : `${count("accepted")} accepted, ${count("skipped")} skipped, ${left} to go`;
  byId("finish").classList.toggle("primary", left === 0);
  document.body.classList.toggle("over", isOver);
}

/**
 * @param {HTMLElement} section
 * @param {"" | "storing" | "accepted" | "skipped"} decision
 * @param {string} [refusal]
 */
function record(section, decision, refusal = "") {
  section.dataset.decision = decision;
  section.querySelector(".refusal")?.replaceChildren(refusal);
  showProgress();
}

/** Goes to the next change that waits for a decision. @param {HTMLElement} section */
function goOnFrom(section) {
  const at = changes.indexOf(section);
  goTo([...changes.slice(at), ...changes.slice(0, at)].find(({ dataset }) => !dataset.decision));
}

/** @param {HTMLElement} section */
const isOpen = (section) => !isOver && changes.includes(section) && !["storing", "accepted"].includes(section.dataset.decision ?? "");

/** @param {HTMLElement} section */
async function accept(section) {
  if (!isOpen(section)) return;
  record(section, "storing");
  try {
    await post(`accept?case=${section.dataset.index}`);
  } catch (cause) {
    say(`${section.dataset.name} was not accepted`);
    return record(section, "", cause instanceof Error ? cause.message : String(cause));
  }
  record(section, "accepted");
  say(`Accepted ${section.dataset.name}`);
  if (caseInView() === section) goOnFrom(section);
}

/** @param {HTMLElement} section */
function skip(section) {
  if (!isOpen(section)) return;
  record(section, "skipped");
  say(`Skipped ${section.dataset.name}`);
  goOnFrom(section);
}

for (const section of changes) {
  section.querySelector(".accept")?.addEventListener("click", () => accept(section));
  section.querySelector(".skip")?.addEventListener("click", () => skip(section));
}
addEventListener("keydown", (event) => {
  // A key that is held down must not accept what nobody has seen.
  if (event.altKey || event.ctrlKey || event.metaKey || event.repeat) return;
  const section = caseInView();
  if (section && event.key.toLowerCase() === "a") void accept(section);
  if (section && event.key.toLowerCase() === "s") skip(section);
});
byId("finish").onclick = () => post("finish").then(showProgress, (cause) => say(cause.message));
showProgress();
