/** The visitor's own designs, kept in the browser. Each has a record of its own, so two tabs do not collide. */

import { keysAfter, load, store } from "../viewer/storage.js";
import type { Source } from "./messages.js";

export interface OwnDesign extends Source {
  id: string;
}

export function find(id: string): OwnDesign | null {
  const { name, text } = load(`design.${id}`) ?? {};
  return typeof name === "string" && typeof text === "string" ? { id, name, text } : null;
}

export function all(): OwnDesign[] {
  const designs = keysAfter("design.").flatMap((id) => find(id) ?? []);
  return designs.sort((first, second) => first.name.localeCompare(second.name, "en", { numeric: true }));
}

/** A new design with a name that no other has. It is not stored yet. */
export function create({ name, text }: Source): OwnDesign {
  const taken = new Set(all().map((design) => design.name));
  let free = name;
  for (let count = 2; taken.has(free); count++) free = name.replace(/\.cfdg$/, ` ${count}.cfdg`);
  return { id: Date.now().toString(36) + Math.random().toString(36).slice(2, 8), name: free, text };
}

/** Gives false if the storage is full or turned off. */
export function save({ id, name, text }: OwnDesign): boolean {
  return store(`design.${id}`, { name, text });
}

export function remove(id: string): void {
  store(`design.${id}`, null);
  store(`favourites.own.${id}`, null);
}

/** Takes the favourites of one design along to its copy. */
export function copyFavourites(fromKey: string, toKey: string): void {
  store(`favourites.${toKey}`, load(`favourites.${fromKey}`));
}

/** Remembers the address of the own design that was last worked on, for a visit that names none. */
export function remember(hash: string): void {
  store("last", { hash });
}

export function remembered(): URLSearchParams | null {
  const hash = load("last")?.["hash"];
  const fields = new URLSearchParams(typeof hash === "string" ? hash.slice(1) : "");
  return find(fields.get("own") ?? "") && fields;
}
