/** Designs from the visitor's disk. */

import { fileName } from "./link.js";
import type { Source } from "./messages.js";

const MOST_BYTES = 4 * 2 ** 20;

/** Reads a file in any of the encodings that the command reads. */
export async function readDesign(file: File): Promise<Source> {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 4 MB, which is too much for the playground.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.replace(/\0+$/, "").includes("\0")) throw new Error(`${file.name} is not a text file.`);
  return { name: fileName(file.name), text };
}

/** Calls `open` with the files that are dropped anywhere on the page. */
export function acceptDrops(open: (files: File[]) => void): void {
  const { classList } = document.body;
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", () => classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!hasFiles(event)) return;
    event.preventDefault();
    open([...(event.dataTransfer?.files ?? [])]);
  });
}
