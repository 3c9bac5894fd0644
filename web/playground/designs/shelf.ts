/**
 * The visitor's own designs, kept in the browser. A design's text, its name and its choice each have a record, so that a
 * change in one tab never writes back what another tab has changed since. What the storage refuses stays in this tab.
 */

import { keysAfter, load, store } from "../../viewer/storage.js";
import { type Design, type OwnDesign, fromText } from "./design.js";
import { folded, freeName } from "./names.js";

/** Changes that are not stored yet, and the design that they were made to. */
interface Draft {
  base: OwnDesign;
  changes: { name?: string; text?: string };
}

let collator: Intl.Collator | undefined;

function textIn(key: string, field: string): string | undefined {
  const value = load(key)?.[field];
  return typeof value === "string" ? value : undefined;
}

function stored(id: string): OwnDesign | null {
  const { name, text } = load(`design.${id}`) ?? {};
  if (typeof name !== "string" || typeof text !== "string") return null;
  const design = fromText(textIn(`name.${id}`, "name") ?? name, text);
  return { id, ...design, original: design.original ?? textIn(`original.${id}`, "base64") };
}

/** Stores a record. If there is no room, the undo histories give theirs. */
function put(key: string, record: object): boolean {
  if (store(key, record)) return true;
  for (const id of keysAfter("history.")) store(`history.${id}`, null);
  return store(key, record);
}

export class Shelf {
  readonly #drafts = new Map<string, Draft>();
  /** The choices that could not be stored, by the keys of their designs. */
  readonly #choices = new Map<string, string>();

  /** The designs with changes that only this tab has. */
  get unsaved(): string[] {
    return [...this.#drafts.keys()];
  }

  find(id: string): OwnDesign | null {
    const [found, draft] = [stored(id), this.#drafts.get(id)];
    return draft ? { ...(found ?? draft.base), original: found?.original ?? draft.base.original, ...draft.changes } : found;
  }

  all(): OwnDesign[] {
    const designs = [...new Set([...keysAfter("design."), ...this.unsaved])].flatMap((id) => this.find(id) ?? []);
    return designs.sort((first, second) => (collator ??= new Intl.Collator("en", { numeric: true })).compare(first.name, second.name));
  }

  /** Adds a design. As any change, it is stored by `save`. */
  create({ name, text, original }: Design): OwnDesign {
    const design = { id: Date.now().toString(36) + Math.random().toString(36).slice(2, 8), name, text, original };
    this.change(design, { text });
    return design;
  }

  /** Changes a design, which is given as this tab has last shown it. */
  change(base: OwnDesign, changes: Draft["changes"]): void {
    const before = this.#drafts.get(base.id);
    this.#drafts.set(base.id, { base: before?.changes.text === undefined ? base : before.base, changes: { ...before?.changes, ...changes } });
  }

  remove(id: string): void {
    this.#drafts.delete(id);
    for (const kind of ["design", "name", "original", "history", "choice.own", "numbers.own", "favourites.own"]) store(`${kind}.${id}`, null);
  }

  /**
   * Stores the changes that there is room for. If another tab has changed a text meanwhile, this tab's becomes a copy.
   * Gives the ids of those copies, by the ids that they had.
   */
  save(): Map<string, string> {
    const copies = new Map<string, string>();
    for (const [id, { base, changes }] of [...this.#drafts]) {
      const theirs = stored(id)?.text;
      if (theirs === undefined || changes.text === undefined || theirs === base.text || theirs === changes.text) continue;
      const mine = this.find(id) ?? base;
      this.#drafts.delete(id);
      copies.set(id, this.create(mine).id);
    }
    this.#renameNamesakes();
    for (const draft of this.#drafts.values()) {
      if (this.#store(draft)) this.#drafts.delete(draft.base.id);
    }
    return copies;
  }

  /** Two tabs can give one name at the same moment. A stored name stays, and then that of the older design. */
  #renameNamesakes(): void {
    const rank = ({ id }: OwnDesign): string => `${Number(this.#drafts.has(id) && (!stored(id) || "name" in (this.#drafts.get(id)?.changes ?? {})))} ${id}`;
    const designs = this.all();
    const taken = new Set(designs.map(({ name }) => folded(name)));
    if (taken.size === designs.length) return;
    const seen = new Set<string>();
    for (const design of designs.sort((first, second) => (rank(first) < rank(second) ? -1 : 1))) {
      const name = seen.has(folded(design.name)) ? freeName(design.name, taken) : design.name;
      if (name !== design.name) this.change(design, { name });
      for (const names of [seen, taken]) names.add(folded(name));
    }
  }

  #store(draft: Draft): boolean {
    const { id } = draft.base;
    const { name, text, original } = this.find(id) ?? draft.base;
    const isNew = !stored(id);
    if (isNew || draft.changes.text !== undefined) {
      if (!put(`design.${id}`, { name, text })) return false;
      delete draft.changes.text;
    }
    if (isNew) store(`name.${id}`, null);
    else if (draft.changes.name !== undefined && !put(`name.${id}`, { name })) return false;
    return original === undefined || load(`original.${id}`) !== null || put(`original.${id}`, { base64: original });
  }

  /** The choice that was last made for the design with this key, as the fields of an address. */
  choiceOf(key: string): string {
    return this.#choices.get(key) ?? textIn(`choice.${key}`, "fields") ?? "";
  }

  keepChoice(key: string, fields: string): void {
    if (fields === this.choiceOf(key)) return;
    if (store(`choice.${key}`, { fields })) this.#choices.delete(key);
    else this.#choices.set(key, fields);
  }
}

/** The stars of the design with this key, as the viewer has stored them. */
export function favouritesOf(key: string): object | null {
  return load(`favourites.${key}`);
}

export function keepFavourites(key: string, favourites: object | null | undefined): void {
  if (favourites) store(`favourites.${key}`, favourites);
}

/** Remembers the address of the own design that was last worked on, for a visit that names none. */
export function remember(hash: string): void {
  if (hash !== remembered()) store("last", { hash });
}

export function remembered(): string {
  return textIn("last", "hash") ?? "";
}
