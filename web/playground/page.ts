/** The parts of the page around the editor and the viewer, as they follow from the state. */

import { changeDetector, element } from "../viewer/dom.js";
import { samples } from "./designs/opened.js";
import { type State, isDeleted } from "./state.js";

export function byId<Type extends HTMLElement = HTMLButtonElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** Whether the open design is kept, and whether that is a worry. */
function noteOf(state: State): [string, boolean] {
  const { opened, imports, unsaved, designs } = state;
  if (isDeleted(state)) return ["This design was deleted in another tab. Change it to keep it again.", true];
  if (opened.kind === "own" && unsaved.includes(opened.id)) return ["Not kept: the browser's storage is full or turned off.", true];
  const others = designs.filter(({ id }) => unsaved.includes(id)).map(({ name }) => name);
  if (others.length > 0) return [`Not kept, as the browser's storage is full or turned off: ${others.join(", ")}.`, true];
  if (opened.kind === "own") return ["Your design is kept in this browser as you type.", false];
  if (opened.kind === "sample") return ["Change anything. Your changes are kept as a copy, in this browser.", false];
  const carried = imports.length > 0 ? `, with ${[...new Set(imports.map(({ design }) => design.name))].join(", ")}` : "";
  return [`This design came from a link${carried}. Your own are untouched, and a change here makes a copy.`, false];
}

/** On a phone, shows either the controls or the code. */
export function showTab(tab: "controls" | "code"): void {
  document.body.classList.toggle("coding", tab === "code");
  for (const button of byId("tabs").querySelectorAll("button")) button.ariaPressed = String(button.id === `show-${tab}`);
}

export class Page {
  readonly #listDiffers = changeDetector();
  readonly #noteDiffers = changeDetector();
  readonly #noticeDiffers = changeDetector();

  constructor(onSample: (name: string) => void) {
    for (const { name } of samples) {
      const image = element("img", { src: `samples/${name}.png`, alt: name });
      byId("samples").append(element("button", { type: "button", title: name, onclick: () => onSample(name) }, image));
    }
    const menu = byId<HTMLDetailsElement>("menu");
    const close = (): void => void (menu.open = false);
    addEventListener("click", ({ target }) => void ((target instanceof Element && target.closest("#menu summary")) || close()));
    menu.onkeydown = ({ key }) => {
      if (key !== "Escape") return;
      close();
      menu.querySelector("summary")?.focus();
    };
  }

  show(state: State): void {
    const { opened: { kind, id, name }, designs, unsaved, notice } = state;
    const labels = designs.map((design) => [design.id, unsaved.includes(design.id) ? `${design.name} (not kept)` : design.name] as const);
    if (this.#listDiffers(kind, id, name, JSON.stringify(labels))) {
      const own = labels.map(([value, label]) => element("option", { value, selected: kind === "own" && value === id }, label));
      const current = own.some((option) => option.selected) ? [] : [element("option", { value: "", selected: true }, name)];
      const group = element("optgroup", { label: own.length > 0 ? "Your designs" : "You have no designs yet" }, ...own);
      byId("designs").replaceChildren(...current, group);
      byId("rename").disabled = byId("delete").disabled = kind !== "own";
      byId("save-all").disabled = own.length === 0;
      for (const button of byId("samples").querySelectorAll("button")) button.ariaCurrent = String(kind === "sample" && button.title === id);
      document.title = `${name} – CFDG playground`;
    }
    const [textContent, isError] = noteOf(state);
    if (this.#noteDiffers(textContent)) Object.assign(byId("note"), { textContent, className: isError ? "error" : "" });
    if (!this.#noticeDiffers(notice)) return;
    Object.assign(byId("banner"), { hidden: !notice, className: notice?.isError ? "error" : "" });
    byId("banner-text").textContent = notice?.text ?? "";
    byId("banner-open").hidden = !notice?.offer;
  }
}
