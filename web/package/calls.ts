/** What the package's functions share: checking a design with its options, and putting a question about it. */

import type { Glue, Request } from "../generated/glue.js";
import * as checked from "./arguments.js";
import { hintAtPath } from "./error.js";
import { Instance, type Purpose } from "./instance.js";

/** Checks a design and its options, and runs work with them. */
export async function withDesign<T>(text: unknown, options: unknown, work: (text: string, call: checked.Call) => Promise<T>): Promise<T> {
  const design = checked.text("the design", text);
  return work(design, checked.readOptions(options)).catch((cause: unknown) => {
    throw hintAtPath(cause, design);
  });
}

/** Makes one call into the library. */
export function callShared<T>(purpose: Purpose, work: (glue: Glue) => T, onProgress?: checked.Call["onProgress"]): Promise<T> {
  return Instance.withShared(purpose, (instance) => instance.call(work, onProgress));
}

/** Puts a question about a design to the library, which answers in JSON. */
export function ask<T>(text: unknown, options: unknown, question: (glue: Glue, text: string, request: Request) => string): Promise<T> {
  return withDesign(text, options, async (design, { request, onProgress }) =>
    JSON.parse(await callShared("pictures", (glue) => question(glue, design, request(glue)), onProgress)) as T);
}
