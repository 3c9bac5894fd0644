/** What the gallery's page and the report share. It ends when the whole page has been read. */

/** The record in the browser's storage, which the playground and the live page use too. */
const THEME = "cfdg.theme";
/** Milliseconds for which a passing message stays. */
const MESSAGE_TIME = 2500;

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 */
export const byId = (id) => /** @type {T} */ (document.getElementById(id));

/** The timer that clears the passing message. */
let messageTimer = 0;

/**
 * Shows a message for a moment.
 * @param {string} text
 */
export function say(text) {
  const said = byId("said");
  said.textContent = text;
  clearTimeout(messageTimer);
  messageTimer = window.setTimeout(() => (said.textContent = ""), MESSAGE_TIME);
}

/**
 * Copies a text in the old way, which pages that are served without HTTPS still have. Gives whether that worked.
 * @param {string} text
 */
function copyWithoutClipboard(text) {
  /** @param {ClipboardEvent} event */
  const give = (event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  addEventListener("copy", give);
  const isCopied = document.execCommand("copy");
  removeEventListener("copy", give);
  return isCopied;
}

/**
 * Copies a text, and says so. Where the clipboard is closed, it offers the text to be copied by hand.
 * @param {string} text
 * @param {string} name What the text is.
 */
export async function copy(text, name) {
  try {
    await navigator.clipboard.writeText(text);
    say(`Copied ${name}`);
  } catch {
    if (copyWithoutClipboard(text)) say(`Copied ${name}`);
    else prompt(`Copy ${name}:`, text);
  }
}

function restoreTheme() {
  try {
    const record = JSON.parse(localStorage.getItem(THEME) ?? "null");
    if (record?.version === 1 && typeof record.theme === "string") document.documentElement.dataset.theme = record.theme;
  } catch {
    // Without storage, the page follows the system.
  }
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  try {
    localStorage.setItem(THEME, JSON.stringify({ version: 1, theme: dataset.theme }));
  } catch {
    // Without storage, the choice lasts as long as the page.
  }
}

restoreTheme();
if (document.readyState === "loading") await new Promise((resume) => addEventListener("DOMContentLoaded", resume));
byId("theme").onclick = switchTheme;
