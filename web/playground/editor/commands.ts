/** The commands that rewrite a design: Format, Upgrade and the renaming of a word. Undo takes each back. */

import type { EditorView } from "@codemirror/view";
import type { Edit, Position } from "cfdg";

import type { Design } from "../designs/design.js";
import { type Imported, importsOf } from "../designs/imports.js";
import { askForText } from "../dialog.js";
import type { State } from "../state.js";
import { toSource } from "../workers/messages.js";
import { reasonOf } from "../workers/remote.js";
import type { Context } from "./context.js";
import { edited, toPosition } from "./places.js";

/** New texts for the open design and for others by their names, and what to say of them. */
interface Rewrite {
  text?: string;
  others?: Map<string, string>;
  remarks: string[];
}

/** Makes a rewrite of the open design, and applies it unless a design that it changes has changed meanwhile. */
async function rewrite(context: Context, failure: string, make: (state: State) => Promise<Rewrite | null>): Promise<void> {
  const before = context.state();
  try {
    const made = await make(before);
    const now = context.state();
    if (!made || now.visit !== before.visit) return;
    const { text = before.opened.text, others = new Map<string, string>(), remarks } = made;
    const textOf = ({ designs }: State, name: string): string | undefined => designs.find((design) => design.name === name)?.text;
    if (now.opened.text !== before.opened.text || [...others.keys()].some((name) => textOf(now, name) !== textOf(before, name))) {
      throw new Error("the text has changed meanwhile");
    }
    context.dispatch({ type: "tell", notice: remarks.length > 0 ? { text: remarks.join(" ") } : null });
    if (text !== before.opened.text || others.size > 0) context.dispatch({ type: "edit", text, others });
  } catch (cause) {
    if (context.state().visit === before.visit) context.tell({ text: `${failure}: ${reasonOf(cause)}`, isError: true });
  }
}

const sentence = (text: string): string => text.replace(/^\p{Ll}/u, (first) => first.toUpperCase()).replace(/[^.]$/, "$&.");

export function format(context: Context): Promise<void> {
  return rewrite(context, "It cannot be formatted", async ({ opened, imports }) => {
    const text = await context.tools.call("format", [toSource(opened, imports)]);
    return { text, remarks: text === opened.text ? ["It is formatted already."] : [] };
  });
}

export function upgrade(context: Context): Promise<void> {
  context.tell({ text: "Upgrading, and drawing both versions to compare them…" });
  return rewrite(context, "It cannot be upgraded", async ({ opened, imports }) => {
    const made = await context.tools.call("upgrade", [toSource(opened, imports)]);
    if (!made) return { remarks: ["It is in version 3 already."] };
    const kept = made.keepsCodes ? "Seeds and variation codes draw what they drew." : "Seeds draw what they drew, but variation codes draw other pictures.";
    const old = made.oldImports.length > 0 ? [`Upgrade its imports too: ${made.oldImports.join(", ")}.`] : [];
    return { text: made.text, remarks: ["It is in version 3 now.", kept, ...made.remarks.map(sentence), ...old] };
  });
}

/** The designs that share a file with the open one, and all that those import, by each path that they go by. */
function relatives({ opened, imports, designs }: State): Imported[] {
  if (opened.kind !== "own") return imports;
  const names = new Set([opened.name, ...imports.map(({ design }) => design.name)]);
  const families = designs.map((design) => [{ path: design.name, design }, ...importsOf(design, designs)]);
  return families.filter((family) => family.some(({ design }) => names.has(design.name))).flat();
}

async function renamed(context: Context, state: State, position: Position, name: string): Promise<Rewrite> {
  const { opened } = state;
  const files = new Map<string, Design>([...relatives(state).map(({ path, design }) => [path, design] as const), [opened.name, opened]]);
  const edits = new Map<string, { design: Design; edits: Edit[] }>();
  const remarks = new Set<string>();
  // An importer may know this design by another path, and to the library that is another file.
  for (const [own] of [...files].filter(([, design]) => design.name === opened.name)) {
    const imports = new Map([...files].filter(([path]) => path !== own).map(([path, { text }]) => [path, text]));
    const renaming = await context.tools.call("rename", [{ name: own, text: opened.text, imports }, position, name]);
    if (renaming.warning) remarks.add(sentence(renaming.warning));
    for (const found of renaming.files) {
      const design = files.get(found.file);
      if (!design) throw new Error(`it is also in ${found.file}`);
      edits.set(design.name, { design, edits: [...(edits.get(design.name)?.edits ?? []), ...found.edits] });
    }
  }
  const others = new Map([...edits].map(([own, found]) => [own, edited(found.design.text, found.edits)]));
  const text = others.get(opened.name) ?? opened.text;
  others.delete(opened.name);
  if (others.size > 0) remarks.add(`It is renamed in ${[...others.keys()].join(", ")} too. Undo works in each design by itself.`);
  return { text, others, remarks: [...remarks] };
}

/** Renames the word at the caret, here and in every design that shares it. */
export function renameWord(context: Context, { state: { doc, selection } }: EditorView): Promise<void> {
  return rewrite(context, "It cannot be renamed", async (state) => {
    const position = toPosition(doc, selection.main.head);
    const word = await context.tools.call("prepareRename", [toSource(state.opened, state.imports), position]);
    let made: Rewrite | null = null;
    const check = async (name: string): Promise<string | null> => {
      if (name.trim() === word.name) return null;
      return renamed(context, state, position, name.trim()).then((found) => ((made = found), null), (cause: unknown) => sentence(reasonOf(cause)));
    };
    return (await askForText({ title: `Rename ${word.name}`, value: word.name, button: "Rename", check })) === null ? null : made;
  });
}
