/** Which design an address names: `own=ID`, `sample=NAME`, or `design=` and a whole design. */

import samples from "../generated/samples.js";
import { VERSION } from "../viewer/address.js";
import { unpack } from "./link.js";
import type { Source } from "./messages.js";
import * as shelf from "./shelf.js";

export { samples };

export const FIRST_SAMPLE = "ridges";

/** A design in the editor. Only an own one is ever changed: editing any other makes an own copy of it. */
export interface Opened extends Source {
  kind: "own" | "sample" | "design";
  /** The value of that field in the address. */
  id: string;
}

export function sample(name: string): Opened | null {
  const found = samples.find((one) => one.name === name);
  return found ? { kind: "sample", id: name, name: `${name}.cfdg`, text: found.text } : null;
}

/** What its favourites are kept under. */
export function keyOf({ kind, id }: Opened): string {
  // A packed design ends in a checksum of its text.
  return `${kind}.${id.slice(-24)}`;
}

export function isNamedBy({ kind, id }: Opened, fields: URLSearchParams): boolean {
  return fields.get(kind) === id;
}

/** The design that an address names, or null if it names none. */
export async function openedBy(fields: URLSearchParams): Promise<Opened | null> {
  if (Number(fields.get("link")) > VERSION) throw new Error("This link needs a later version of the playground.");
  const packed = fields.get("design");
  if (packed !== null) return { kind: "design", id: packed, ...(await unpack(packed)) };
  const id = fields.get("own");
  if (id !== null) {
    const own = shelf.find(id);
    if (!own) throw new Error("This address names a design that is not in this browser. To pass one on, use “Copy link”.");
    return { kind: "own", ...own };
  }
  return sample(fields.get("sample") ?? "");
}
