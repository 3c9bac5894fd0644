/** Designs to and from the visitor's disk, and the recipes of pictures. It is loaded when it is first needed. */

import { saveFile } from "../../viewer/dom.js";
import { type Design, type OwnDesign, fromBase64, toBase64 } from "../designs/design.js";
import { baseOf, toName } from "../designs/names.js";
import { keyOf } from "../designs/opened.js";
import { type Shelf, favouritesOf } from "../designs/shelf.js";
import type { Arrival } from "../state.js";
import { type Remote, reasonOf } from "../workers/remote.js";
import { type Entry, readZip, writeZip } from "./archive.js";
import type { Given } from "./drops.js";

const MOST_DESIGN_BYTES = 4 * 2 ** 20;
const MOST_FILE_BYTES = 256 * 2 ** 20;
const PICTURE_NAME = /\.(a?png|jpe?g|gif|webp|tiff?|svg|pdf|mp4|mov|webm)$/i;
/** How PNG, JPEG, GIF, WebP, PDF and SVG files start, whatever they are called. */
const PICTURE_START = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF|%PDF|<\?xml|<svg)/;

/** What some files have brought. */
export interface Contents {
  designs: Arrival[];
  /** That of the last picture. */
  recipe: object | null;
  /** A sentence for each file that could not be read. */
  problems: string[];
}

/** Reads a design's bytes as the command does. */
async function readDesign({ path, bytes, choice, favourites }: Entry, tools: Remote): Promise<Arrival> {
  if (bytes.length > MOST_DESIGN_BYTES) throw new Error("it is larger than 4 MB, which is too much for the playground");
  const text = await tools.call("decode", [bytes]);
  if (text.includes("\0")) throw new Error("it is not a text file");
  const plain = new TextEncoder().encode(text);
  const isPlain = plain.length === bytes.length && plain.every((byte, index) => byte === bytes[index]);
  return { name: toName(path), text, original: isPlain ? undefined : toBase64(bytes), ...(choice && { choice }), ...(favourites && { favourites }) };
}

export async function readFiles(files: readonly Given[], tools: Remote): Promise<Contents> {
  const contents: Contents = { designs: [], recipe: null, problems: [] };
  const attempt = (path: string, work: () => Promise<unknown>): Promise<unknown> =>
    work().catch((cause: unknown) => contents.problems.push(`${path} cannot be opened: ${reasonOf(cause)}.`));
  const addDesign = async (entry: Entry): Promise<unknown> => contents.designs.push(await readDesign(entry, tools));
  for (const { path, file } of files) {
    await attempt(path, async () => {
      if (file.size > MOST_FILE_BYTES) throw new Error(`it is larger than ${MOST_FILE_BYTES >> 20} MB`);
      const bytes = new Uint8Array(await file.arrayBuffer());
      const start = String.fromCharCode(...bytes.subarray(0, 8));
      if (/\.zip$/i.test(path) || start.startsWith("PK\x03\x04")) {
        const { entries, problem } = readZip(bytes);
        for (const entry of entries) await attempt(entry.path, () => addDesign(entry));
        if (problem) contents.problems.push(`${path} is opened, but ${problem}.`);
      } else if (PICTURE_NAME.test(path) || PICTURE_START.test(start)) {
        const recipe = await tools.call("recipe", [bytes]);
        if (!recipe) throw new Error("it has no recipe, so cfdg did not write it, or another program has saved it since");
        contents.recipe = recipe;
      } else await addDesign({ path, bytes });
    });
  }
  return contents;
}

/** A design's bytes, in the encoding and with the line ends of the file that it came from. */
async function bytesOf({ text, original }: Design, tools: Remote): Promise<Uint8Array<ArrayBuffer>> {
  return original === undefined ? new TextEncoder().encode(text) : tools.call("encode", [text, fromBase64(original)]);
}

export async function saveDesign(design: Design, tools: Remote): Promise<void> {
  saveFile(new Blob([await bytesOf(design, tools)], { type: "application/octet-stream" }), baseOf(design.name));
}

export async function saveAll(designs: readonly OwnDesign[], shelf: Shelf, tools: Remote): Promise<void> {
  const entries = designs.map(async (design): Promise<Entry> => {
    const key = keyOf({ kind: "own", id: design.id });
    return { path: design.name, bytes: await bytesOf(design, tools), choice: shelf.choiceOf(key) || undefined, favourites: favouritesOf(key) ?? undefined };
  });
  saveFile(writeZip(await Promise.all(entries)), "designs.zip");
}
