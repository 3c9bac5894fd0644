/** What the playground's buttons do, and what becomes of files that are opened or dropped. */

import { copyButton, iconButton, messageOf } from "../viewer/dom.js";
import { themeButton } from "../viewer/theme.js";
import { stemOf } from "./designs/names.js";
import { askForText, askWhether } from "./dialog.js";
import { type Given, acceptDrops } from "./files/drops.js";
import { byId, showTab } from "./page.js";
import type { Playground } from "./playground.js";
import { importersOf, nameProblem } from "./state.js";
import { reasonOf } from "./workers/remote.js";

const NEW_DESIGN = `startshape Spiral

turn = 20 // 5..60

shape Spiral {
  CIRCLE [sat 0.7 b 0.9]
  Spiral [x 1 r turn s 0.97 hue 3]
}
`;

const loadFiles = () => import("./files/files.js");

async function openFiles(playground: Playground, files: Given[]): Promise<void> {
  const { designs, recipe, problems } = await (await loadFiles()).readFiles(files, playground.tools);
  if (designs.length > 0) playground.dispatch({ type: "add", designs });
  const { visit, notice } = playground.state;
  if (problems.length > 0) playground.fail([...problems, ...(designs.length > 0 && notice ? [notice.text] : [])].join("\n"));
  if (!recipe) return;
  await playground.reading;
  if (playground.state.visit === visit) playground.viewer.restore(recipe as Record<string, unknown>);
}

async function rename(playground: Playground): Promise<void> {
  const { opened, visit } = playground.state;
  const check = (name: string): string | null => (name.trim() ? nameProblem(playground.state, name) : "It needs a name.");
  const name = await askForText({ title: `Rename ${opened.name}`, value: stemOf(opened.name), button: "Rename", check });
  if (name !== null && playground.state.visit === visit) playground.dispatch({ type: "rename", name });
}

async function remove(playground: Playground): Promise<void> {
  const { opened, visit } = playground.state;
  const importers = importersOf(playground.state).map(({ name }) => name);
  const text = `It goes from this browser, with its stars.${importers.length > 0 ? ` It is imported by ${importers.join(", ")}.` : ""}`;
  const isAgreed = await askWhether({ title: `Delete ${opened.name}?`, text, button: "Delete" });
  if (isAgreed && playground.state.visit === visit) playground.dispatch({ type: "delete" }, "replace");
}

/** Opens an own design, and gives whether it is still there. */
function openOwn(playground: Playground, id: string): boolean {
  const design = playground.shelf.find(id);
  if (design) playground.open({ kind: "own", ...design });
  else playground.dispatch({ type: "sync" });
  return design !== null;
}

export function addControls(playground: Playground): void {
  const { editor, shelf, tools } = playground;
  const attempt = (work: () => unknown) => (): void => void (async () => work())().catch((cause: unknown) => playground.fail(reasonOf(cause)));
  const showCode = async (): Promise<void> => {
    showTab("code");
    (await editor).showCaret();
  };
  const inEditor = (command: "undo" | "redo" | "format" | "upgrade" | "renameWord") => async (): Promise<void> => {
    // The keys go back to the text, except where that would bring up a keyboard.
    if (matchMedia("(pointer: fine)").matches) (await editor).focus();
    await (await editor)[command]();
  };
  const files = byId<HTMLInputElement>("files");
  const actions: Record<string, () => unknown> = {
    async new() {
      playground.dispatch({ type: "new", design: { name: "design.cfdg", text: NEW_DESIGN } });
      showTab("code");
      (await editor).focus();
    },
    open: () => files.click(),
    undo: inEditor("undo"),
    redo: inEditor("redo"),
    tidy: inEditor("format"),
    upgrade: inEditor("upgrade"),
    "rename-word": inEditor("renameWord"),
    rename: () => rename(playground),
    delete: () => remove(playground),
    save: async () => (await loadFiles()).saveDesign(playground.state.opened, tools),
    "save-all": async () => (await loadFiles()).saveAll(playground.state.designs, shelf, tools),
    "show-controls": () => showTab("controls"),
    "show-code": showCode,
    async "banner-open"() {
      const offer = playground.state.notice?.offer;
      if (!offer || !openOwn(playground, offer.id)) return;
      showTab("code");
      (await editor).goTo(offer.line);
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = attempt(action);

  const list = byId<HTMLSelectElement>("designs");
  list.onchange = () => openOwn(playground, list.value);
  files.onchange = attempt(() => openFiles(playground, [...(files.files ?? [])].map((file) => ({ path: file.name, file }))).finally(() => (files.value = "")));
  acceptDrops((dropped) => attempt(async () => openFiles(playground, await dropped))());
  const link = (): Promise<string> => playground.link().catch((cause: unknown) => (playground.fail(messageOf(cause)), Promise.reject(cause)));
  document.querySelector("header")?.append(Object.assign(copyButton("Copy link", link), { className: "primary" }), themeButton());
  byId("banner").append(iconButton("close", "Close the notice", () => playground.dispatch({ type: "tell", notice: null })));
  // A phone's keyboard takes room from the editor.
  new ResizeObserver(() => void (byId("editor").contains(document.activeElement) && editor.then((own) => own.showCaret()))).observe(byId("editor"));
}
