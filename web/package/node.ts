/** The package as Node loads it, which reads the WebAssembly from the disk. */

import { readFile } from "node:fs/promises";

import { readWith } from "./instance.js";

readWith(readFile);

export * from "./index.js";
