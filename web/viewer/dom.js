/** Small helpers for building the page. Text always goes in as text. */

const ICONS = {
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  random: "M4 4h16v16H4zM8.5 8.500h.01M15.5 15.500h.01M12 12h.01",
  grid: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  star: "M12 3l2.800 5.900 6.200.8-4.600 4.400 1.200 6.400-5.600-3.100-5.600 3.100 1.200-6.400L3 9.700l6.200-.8z",
  play: "M7 4l13 8-13 8z",
  pause: "M8 5v14M16 5v14",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  light: "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.500 1.500M17.500 17.500L19 19M5 19l1.500-1.500M17.500 6.500L19 5",
  theme: "M12 3a9 9 0 1 0 9 9 7 7 0 0 1-9-9z",
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Gives a button an icon, and the name that screen readers and tooltips show.
 * @param {HTMLButtonElement} button
 * @param {keyof typeof ICONS} icon
 * @param {string} label
 * @param {string} [key] Its keyboard shortcut.
 */
export function setIcon(button, icon, label, key) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path")).setAttribute("d", ICONS[icon]);
  button.replaceChildren(svg);
  button.setAttribute("aria-label", label);
  button.title = key ? `${label} (${key})` : label;
}

/**
 * @param {keyof typeof ICONS} icon
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [key]
 */
export function iconButton(icon, label, onclick, key) {
  const button = element("button", { type: "button", className: "icon", onclick });
  setIcon(button, icon, label, key);
  return button;
}

/**
 * Shows a text, or hides the element if there is none.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function showText(target, text) {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

/** @param {unknown} cause */
export function messageOf(cause) {
  return cause instanceof Error ? cause.message : String(cause);
}

/**
 * A button that copies a text, and says that it has.
 * @param {string} label
 * @param {() => string | Promise<string>} text
 */
export function copyButton(label, text) {
  const button = element("button", { type: "button", ariaLive: "polite" }, label);
  button.onclick = async () => {
    const copied = await text();
    try {
      await navigator.clipboard.writeText(copied);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      // A page that is not served securely has no clipboard.
      prompt("Copy this:", copied);
    }
  };
  return button;
}

/**
 * Hands a file to the browser's downloads.
 * @param {Blob} file
 * @param {string} name
 */
export function saveFile(file, name) {
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Tells when a value differs from the last one that it was given, so that a widget is built again only then.
 * @returns {(...parts: unknown[]) => boolean}
 */
export function changeDetector() {
  /** @type {string | undefined} */
  let last;
  return (...parts) => last !== (last = JSON.stringify(parts));
}

/** @param {import("./types.js").Progress} progress */
export function describeProgress(progress) {
  if ("shapes" in progress) return `Drawing… ${countShapes(progress.shapes)}`;
  return "painted" in progress ? `Painting… ${Math.round(100 * progress.painted)} %` : `Comparing… ${Math.round(100 * progress.compared)} %`;
}

/** @param {number} count */
export function countShapes(count) {
  return `${count.toLocaleString("en")} ${count === 1 ? "shape" : "shapes"}`;
}
