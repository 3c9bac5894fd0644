/** The package as Node loads it, which reads the WebAssembly from the disk. */

import { readFile } from "node:fs/promises";

import { download, useHost } from "./module.js";

/** A file of the package in each `node_modules` above a script. */
function installed(name: string, script: string): URL[] {
  const depth = script.startsWith("file:") ? new URL(script).pathname.split("/").length - 1 : 0;
  return Array.from({ length: depth }, (_, up) => new URL(`${"../".repeat(up)}node_modules/cfdg/${name}`, script));
}

useHost({
  read(place) {
    if (/^(https?|data|blob):/i.test(String(place))) return download(place);
    return readFile(/^file:/i.test(String(place)) ? new URL(place) : place);
  },
  elsewhere: installed,
  prefersFull: true,
});

export * from "./index.js";
