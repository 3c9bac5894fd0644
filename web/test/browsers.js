/** The browser that the tests run in: `CFDG_BROWSER` is `chromium`, which is the default, `firefox` or `webkit`. */

import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium, firefox } from "playwright-core";

import { until } from "./waiting.js";
import { launchWebKit } from "./webkit/browser.js";

export const BROWSER = process.env.CFDG_BROWSER ?? "chromium";

/** The clipboard can be read, scroll bars take no room, and a download opens nothing. */
const FIREFOX_PREFERENCES = {
  "dom.events.testing.asyncClipboard": true,
  "ui.useOverlayScrollbars": 1,
  "browser.download.alwaysOpenPanel": false,
  "browser.download.viewableInternally.enabledTypes": "",
  "pdfjs.disabled": true,
};

function onPath(...names) {
  const found = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not installed`);
  return found;
}

/** Gives each page of a context the methods that `more` makes for it. */
function withMethods(context, more) {
  const newPage = context.newPage.bind(context);
  return Object.assign(context, { newPage: () => newPage().then((page) => Object.assign(page, more(page))) });
}

/** Back and Forward within a document, for which Playwright's own wait for ever in Firefox. */
function historyOf(page) {
  const go = (steps) => new Promise((gone) => {
    addEventListener("popstate", () => gone(), { once: true });
    history.go(steps);
  });
  return { goBack: () => page.evaluate(go, -1), goForward: () => page.evaluate(go, 1) };
}

/** Waits until a folder has a whole file, and moves that to the folder above. */
async function takeDownload(folder) {
  const isWhole = (names) => names.length === 1 && !names[0].endsWith(".part") && statSync(join(folder, names[0]), { throwIfNoEntry: false })?.size;
  const name = await until(() => [readdirSync(folder)].find(isWhole)?.[0], "a download");
  renameSync(join(folder, name), join(folder, "..", name));
  return { path: async () => join(folder, "..", name), suggestedFilename: () => name };
}

/** The system's Firefox, by WebDriver BiDi. Its colour scheme is a preference, so each scheme has a browser of its own. */
function launchFirefox(folder) {
  const browsers = {};
  const downloadsPath = join(folder, "arriving");
  mkdirSync(downloadsPath);
  const launch = (scheme) => firefox.launch({
    channel: "moz-firefox",
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
    firefoxUserPrefs: { ...FIREFOX_PREFERENCES, "layout.css.prefers-color-scheme.content-override": scheme === "dark" ? 0 : 1 },
    downloadsPath,
  });
  // Firefox does not tell of the download of a blob.
  const downloadsOf = (page) => {
    const waitForEvent = page.waitForEvent.bind(page);
    return { waitForEvent: (event, options) => (event === "download" ? takeDownload(downloadsPath) : waitForEvent(event, options)) };
  };
  return {
    async newContext({ colorScheme = "light", ...options } = {}) {
      const browser = await (browsers[colorScheme] ??= launch(colorScheme));
      const context = await browser.newContext(options);
      // Playwright only imitates the insertion of text here, which adds to a number and fires no `change`.
      await context.addInitScript(() => {
        const insert = (text) => void document.execCommand("insertText", false, text);
        Object.defineProperty(window, "__pw_bidiInsertText", { get: () => insert, set() {} });
      });
      return withMethods(context, downloadsOf);
    },
    close: () => Promise.all(Object.values(browsers).map(async (browser) => (await browser).close())),
  };
}

/** A browser with Playwright's `newContext` and `close`. It may keep downloads in the folder. */
export async function launch(folder) {
  if (BROWSER === "chromium") return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });
  const launchOther = { firefox: launchFirefox, webkit: launchWebKit }[BROWSER];
  if (!launchOther) throw new Error(`CFDG_BROWSER is ${BROWSER}, and not chromium, firefox or webkit`);
  const browser = await launchOther(folder);
  return { ...browser, newContext: async (options) => withMethods(await browser.newContext(options), historyOf) };
}
