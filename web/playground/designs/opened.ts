/** Which design an address names: `own=ID`, `sample=NAME`, or `design=` and a whole design. */

import samples from "../../generated/samples.js";
import type { Design } from "./design.js";
import { LINK_VERSION, unpack } from "./link.js";
import type { Shelf } from "./shelf.js";

export { samples };

const KINDS = ["design", "own", "sample"] as const;

/** A design in the editor. Only an own one is ever changed: editing any other makes an own copy of it. */
export interface Opened extends Design {
  kind: (typeof KINDS)[number];
  /** The value of that field in the address. */
  id: string;
  /** The imports that a link has brought along. */
  carried?: Design[];
}

/** The sample with this name, or the first one. */
export function sample(name?: string): Opened {
  const found = samples.find((one) => name === undefined || one.name === name);
  if (!found) throw new Error(`There is no sample called “${name}”.`);
  return { kind: "sample", id: found.name, name: `${found.name}.cfdg`, text: found.text };
}

/** What its choice and its stars are kept under. */
export function keyOf({ kind, id }: Pick<Opened, "kind" | "id">): string {
  // A packed design ends in a checksum of its text.
  return `${kind}.${id.slice(-24)}`;
}

/** A field, without the breaks that a mail puts into a long line, and the punctuation of a sentence that ends with it. */
function field(fields: URLSearchParams, name: string): string | undefined {
  return fields.get(name)?.replace(/\s/g, "").replace(/(?<![^\w-])[^\w-]+$/, "");
}

export function isNamedBy({ kind, id }: Opened, fields: URLSearchParams): boolean {
  return field(fields, kind) === id;
}

/** The fields of an address that do not name a design. They are the viewer's choice. */
export function choiceIn(fields: URLSearchParams): string {
  return new URLSearchParams([...fields].filter(([name]) => ![...KINDS, "link"].includes(name))).toString();
}

/** The fields of the address of a design and a choice. */
export function addressOf({ kind, id, carried }: Opened, choice: string): URLSearchParams {
  return new URLSearchParams([["link", carried?.length ? "2" : "1"], [kind, id], ...new URLSearchParams(choice)]);
}

/** The design that an address names, or null if it names none. */
export async function openedBy(fields: URLSearchParams, shelf: Shelf): Promise<Opened | null> {
  if (Number(field(fields, "link")) > LINK_VERSION) throw new Error("This link needs a later version of the playground.");
  const [packed, id, name] = KINDS.map((kind) => field(fields, kind));
  if (packed !== undefined) return { kind: "design", id: packed, ...(await unpack(packed)) };
  if (id === undefined) return name === undefined ? null : sample(name);
  const own = shelf.find(id);
  if (!own) throw new Error("This address names a design that is not in this browser. To pass one on, use “Copy link”.");
  return { kind: "own", ...own };
}
