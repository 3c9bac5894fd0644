/** Dark and light. The page follows the system until the visitor chooses. */

import { iconButton } from "./dom.js";
import { load, store } from "./storage.js";

/** Applies the stored choice, and gives the button that changes it. */
export function themeButton() {
  const { dataset } = document.documentElement;
  const stored = load("theme")?.["theme"];
  if (typeof stored === "string") dataset["theme"] = stored;
  return iconButton("theme", "Dark or light", () => {
    const isDark = dataset["theme"] ? dataset["theme"] === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset["theme"] = isDark ? "light" : "dark";
    store("theme", { theme: dataset["theme"] });
  });
}
