/** Many designs as one zip. Beside them, `playground.json` has each one's choice and stars. */

import { type UnzipFileInfo, strFromU8, strToU8, unzipSync, zipSync } from "fflate";

const INDEX = "playground.json";
const INDEX_VERSION = 1;
const MOST_FILES = 2000;
const MOST_BYTES = 32 * 2 ** 20;

export interface Entry {
  path: string;
  bytes: Uint8Array;
  choice?: string | undefined;
  favourites?: object | undefined;
}

export function writeZip(entries: readonly Entry[]): Blob {
  const designs = entries.map(({ path, choice, favourites }) => ({ path, choice, favourites }));
  const index = strToU8(`${JSON.stringify({ version: INDEX_VERSION, designs }, null, 2)}\n`);
  const files = { ...Object.fromEntries(entries.map(({ path, bytes }) => [path, bytes])), [INDEX]: index };
  return new Blob([zipSync(files) as Uint8Array<ArrayBuffer>], { type: "application/zip" });
}

/** Many programs write names in UTF-8 without saying so, and those are read as Latin-1. */
function repaired(path: string): string {
  if (/[^\0-\xff]/.test(path)) return path;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(strToU8(path, true));
  } catch {
    return path;
  }
}

/** The choices and stars by their paths, or null if the index is damaged or from a later release. */
function readIndex(bytes: Uint8Array): Map<unknown, Pick<Entry, "choice" | "favourites">> | null {
  try {
    const { version, designs } = JSON.parse(strFromU8(bytes)) as { version: unknown; designs: Record<string, unknown>[] };
    if (version !== INDEX_VERSION) return null;
    return new Map(designs.map(({ path, choice, favourites }) =>
      [path, { choice: typeof choice === "string" ? choice : undefined, favourites: favourites instanceof Object ? favourites : undefined }]));
  } catch {
    return null;
  }
}

/** The designs in a zip, and what of it could not be read. */
export function readZip(zip: Uint8Array): { entries: Entry[]; problem: string | null } {
  let [count, total] = [0, 0];
  const filter = ({ name, size, originalSize }: UnzipFileInfo): boolean => {
    // macOS adds a hidden file for each true one.
    if (name !== INDEX && (!/\.cfdg$/i.test(name) || /(^|\/)\._/.test(name))) return false;
    total += Math.max(size, originalSize);
    if (++count > MOST_FILES || total > MOST_BYTES) throw new RangeError();
    return true;
  };
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(zip, { filter });
  } catch (cause) {
    const isLarge = count > MOST_FILES || total > MOST_BYTES;
    throw new Error(isLarge ? `it holds more than ${MOST_FILES} designs or ${MOST_BYTES >> 20} MB` : "it is damaged, or has a password", { cause });
  }
  const { [INDEX]: indexBytes, ...designs } = files;
  const index = indexBytes ? readIndex(indexBytes) : new Map();
  const entries = Object.entries(designs).map(([path, bytes]) => ({ path: repaired(path), bytes, ...index?.get(repaired(path)) }));
  if (entries.length === 0) throw new Error("it holds no .cfdg file");
  return { entries, problem: index ? null : `its ${INDEX} is damaged or from a later version, so the designs come without their seeds and stars` };
}
