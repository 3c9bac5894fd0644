/**
 * The playground's one state, and the one function that changes it. The address, the editor, the list of designs and
 * the viewer's design all follow from it. It knows no page, so that its tests can run many thousands of actions.
 */

import type { Design, OwnDesign } from "./designs/design.js";
import { type Imported, importsOf } from "./designs/imports.js";
import { folded, toName } from "./designs/names.js";
import { type Opened, keyOf, sample } from "./designs/opened.js";
import { mainOf, place } from "./designs/placing.js";
import { type Shelf, favouritesOf, keepFavourites } from "./designs/shelf.js";

/** Something that the visitor is told, until it is closed or another design opens. */
export interface Notice {
  text: string;
  isError?: boolean;
  /** An own design that it offers to open, and the line to go to. */
  offer?: { id: string; line: number };
}

export interface State {
  opened: Opened;
  /** Counts the openings of designs. A design that becomes a copy is still the same visit. */
  visit: number;
  /** The viewer's choice, as the fields of an address. */
  choice: string;
  /** What the open design imports. */
  imports: Imported[];
  /** The own designs, by name. */
  designs: OwnDesign[];
  /** The ids of those with changes that the storage has refused. */
  unsaved: string[];
  notice: Notice | null;
}

/** A design from a file, with what a zip of all designs holds beside it. */
export interface Arrival extends Design {
  choice?: string;
  favourites?: object;
}

export type Action =
  /** Without a choice, the design comes back with the one that it had. */
  | { type: "open"; opened: Opened; choice?: string }
  | { type: "choose"; key: string; choice: string }
  /** `others` has new texts for other designs, by their names. */
  | { type: "edit"; text: string; others?: ReadonlyMap<string, string> }
  | { type: "new"; design: Design }
  | { type: "add"; designs: Arrival[] }
  | { type: "rename"; name: string }
  | { type: "delete" }
  /** Another tab may have changed the storage. */
  | { type: "sync" }
  | { type: "tell"; notice: Notice | null };

const LONGEST_QUOTE = 120;
export const NOT_KEPT = "The browser's storage is full or turned off, so your changes are only in this tab. Download the design, or delete others.";

/** The state before any design is open. */
export const START: State = { opened: { kind: "sample", id: "", name: "", text: "" }, visit: 0, choice: "", imports: [], designs: [], unsaved: [], notice: null };

/** Whether the open design is an own one that another tab has deleted. */
export function isDeleted({ opened, designs }: State): boolean {
  return opened.kind === "own" && !designs.some(({ id }) => id === opened.id);
}

/** Why the open design cannot have this name, if it cannot. */
export function nameProblem({ opened, designs }: State, wanted: string): string | null {
  const namesake = designs.find(({ id, name }) => id !== opened.id && folded(name) === folded(toName(wanted)));
  return namesake ? `You have a design called ${namesake.name} already.` : null;
}

/** The own designs that import the open one. */
export function importersOf({ opened, designs }: State): OwnDesign[] {
  return designs.filter((importer) => importer.id !== opened.id && importsOf(importer, designs).some(({ design }) => design.id === opened.id));
}

/** Says what stands in a line of an imported file. To open that unasked would take the picture away. */
export function placeNotice({ imports, designs, opened }: State, path: string, line: number): Notice {
  const design = imports.find((imported) => imported.path === path)?.design;
  if (!design) return { text: `That is in the built-in library ${path}, line ${line}.` };
  const id = opened.kind === "own" ? designs.find(({ name }) => name === design.name)?.id : undefined;
  const code = design.text.split("\n")[line - 1]?.trim().slice(0, LONGEST_QUOTE);
  return { text: `That is in ${design.name}, line ${line}: ${code}`, ...(id && { offer: { id, line } }) };
}

const own = (design: OwnDesign): Opened => ({ kind: "own", ...design });

function open(state: State, shelf: Shelf, opened: Opened, choice?: string): State {
  return { ...state, opened, visit: state.visit + 1, choice: choice || shelf.choiceOf(keyOf(opened)), notice: null };
}

/** Puts designs on the shelf, and gives the own design that stands for each. */
function shelve(shelf: Shelf, designs: Arrival[], distinct?: Design): OwnDesign[] {
  const before = shelf.all();
  const byName = new Map(before.map((design) => [folded(design.name), design]));
  return place(designs, before, distinct).map((name, index) => {
    const { text = "", original, choice, favourites } = designs[index] ?? {};
    const same = byName.get(folded(name));
    if (same) return same;
    const design = shelf.create({ name, text, original });
    byName.set(folded(name), design);
    if (choice) shelf.keepChoice(keyOf(own(design)), choice);
    keepFavourites(keyOf(own(design)), favourites);
    return design;
  });
}

function add(state: State, shelf: Shelf, designs: Arrival[]): State {
  const shelved = shelve(shelf, designs);
  const main = mainOf(shelved);
  if (!main) return state;
  const moved = shelved.filter(({ name }, index) => folded(name) !== folded(designs[index]?.name ?? ""));
  const text = `You had other designs with such names, so these are kept as ${moved.map(({ name }) => name).join(", ")}.`;
  const one = `You had another design with that name, so this one is kept as ${moved[0]?.name}.`;
  return { ...open(state, shelf, own(main)), notice: moved.length > 0 ? { text: moved.length > 1 ? text : one } : null };
}

function edit(state: State, shelf: Shelf, text: string, others: ReadonlyMap<string, string>): State {
  const { opened } = state;
  if (opened.kind === "own") {
    if (text !== opened.text) shelf.change(opened, { text });
    for (const design of state.designs) {
      const text = others.get(design.name);
      if (text !== undefined) shelf.change(design, { text });
    }
    return state;
  }
  const main = { ...opened, text, favourites: favouritesOf(keyOf(opened)) ?? undefined };
  const carried = (opened.carried ?? []).map((design) => ({ ...design, text: others.get(design.name) ?? design.text }));
  const [copy] = shelve(shelf, [main, ...carried], main);
  return copy ? { ...state, opened: own(copy) } : state;
}

function rename(state: State, shelf: Shelf, wanted: string): State {
  const problem = nameProblem({ ...state, designs: shelf.all() }, wanted);
  if (problem) return { ...state, notice: { text: problem, isError: true } };
  shelf.change(state.opened, { name: toName(wanted) });
  const still = importersOf({ ...state, designs: shelf.all() }).map(({ id }) => id);
  const broken = importersOf(state).filter(({ id }) => !still.includes(id)).map(({ name }) => name);
  return { ...state, notice: broken.length > 0 ? { text: `The old name, ${state.opened.name}, is still imported by ${broken.join(", ")}.` } : null };
}

function act(state: State, action: Action, shelf: Shelf): State {
  const isOwn = state.opened.kind === "own";
  switch (action.type) {
    case "open":
      return open(state, shelf, action.opened, action.choice);
    case "choose":
      return action.key === keyOf(state.opened) ? { ...state, choice: action.choice } : state;
    case "edit":
      return edit(state, shelf, action.text, action.others ?? new Map());
    case "new":
      return shelve(shelf, [action.design], action.design).reduce((before, design) => open(before, shelf, own(design)), state);
    case "add":
      return add(state, shelf, action.designs);
    case "rename":
      return isOwn ? rename(state, shelf, action.name) : state;
    case "delete": {
      if (!isOwn) return state;
      shelf.remove(state.opened.id);
      const [other] = shelf.all();
      return open(state, shelf, other ? own(other) : sample());
    }
    case "sync":
      return state;
    case "tell":
      return { ...state, notice: action.notice };
  }
}

/** Stores what can be stored, and takes the own designs as they now are. */
function settle(state: State, shelf: Shelf): State {
  let { opened, notice } = state;
  const copies = shelf.save();
  const { unsaved } = shelf;
  const designs = shelf.all();
  const current = opened.kind === "own" && designs.find(({ id }) => id === (copies.get(opened.id) ?? opened.id));
  if (current) opened = own(current);
  const copied = designs.filter(({ id }) => [...copies.values()].includes(id)).map(({ name }) => name);
  if (copied.length > 0) notice = { text: `Another tab has changed the same design, so your changes are in ${copied.join(", ")}.` };
  if (unsaved.some((id) => !state.unsaved.includes(id))) notice = { text: NOT_KEPT, isError: true };
  if (unsaved.length === 0 && notice?.text === NOT_KEPT) notice = null;
  // A design from a link or a sample never reads the visitor's own.
  const imports = importsOf(opened, opened.kind === "own" ? designs : (opened.carried ?? []));
  return { ...state, opened, imports, designs, unsaved, notice };
}

/** The state after an action. Own designs are read from the shelf and written to it. */
export function next(state: State, action: Action, shelf: Shelf): State {
  const now = settle(act(state, action, shelf), shelf);
  // A link has its choice in itself. A tab that only looks on must not undo the choice of the one that is used.
  const isChosen = action.type === "choose" || keyOf(now.opened) !== keyOf(state.opened) || now.visit !== state.visit || isDeleted(state);
  if (isChosen && now.choice && now.opened.kind !== "design" && !isDeleted(now)) shelf.keepChoice(keyOf(now.opened), now.choice);
  return now;
}
