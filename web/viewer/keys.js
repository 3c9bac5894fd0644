/** The viewer's keys, which work wherever nothing is being typed. */

/**
 * Calls the action of each key that is pressed. A letter is named in lower case, and an arrow with Shift as `Shift+ArrowUp`.
 * An action gives false if it had nothing to do.
 * @param {Record<string, () => unknown>} actions
 */
export function followKeys(actions) {
  // A control that was reached with Tab keeps its own keys. One that was used with a pointer gives them back.
  let isPointing = false;
  addEventListener("pointerdown", () => (isPointing = true), { capture: true });
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Tab") isPointing = false;
    if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || !(target instanceof HTMLElement)) return;
    const isTyping = target.isContentEditable || target.matches("input:not([type=range], [type=checkbox], [type=color]), textarea");
    const isOwn = target.matches(key === " " ? "button, a, summary, input, select" : key.startsWith("Arrow") ? "input, select" : "select");
    if (target.closest("dialog") || (key !== "Escape" && (isTyping || (isOwn && !isPointing)))) return;
    const action = actions[key.length === 1 ? key.toLowerCase() : event.shiftKey ? `Shift+${key}` : key];
    if (!action || action() === false) return;
    event.preventDefault();
    // Some browsers press a button when Space comes up again.
    if (isOwn && isPointing) target.blur();
  });
}
