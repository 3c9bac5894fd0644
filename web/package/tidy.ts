/** Reading, checking and rewriting a design's text. */

import * as checked from "./arguments.js";
import { ask, callShared, withDesign } from "./calls.js";
import type { Bytes, Finding, Fixed, SourceOptions, Upgrade, UpgradeOptions } from "./types.js";

/** The text of a design's file, as the command reads it: UTF-8 or UTF-16, with Windows-1252 for any other byte. Its lines end in `\n`. */
export async function decode(file: Bytes): Promise<string> {
  const bytes = checked.bytes("the design's file", file);
  return callShared("analyses", (glue) => glue.decode(bytes));
}

/** The file for an edited text, with the encoding and the line ends of the original one. What is unchanged keeps its bytes. */
export async function encode(text: string, original: Bytes): Promise<Uint8Array<ArrayBuffer>> {
  const parts = [checked.text("the design", text), checked.bytes("the original file", original)] as const;
  return callShared("analyses", (glue) => glue.encode(...parts) as Uint8Array<ArrayBuffer>);
}

/** A design's text in the one style of `cfdg fmt`. Its pictures stay. */
export function format(text: string, options: SourceOptions = {}): Promise<string> {
  return withDesign(text, options, (design, { request }) => callShared("analyses", (glue) => glue.format(design, request(glue))));
}

/** Rewrites a design of version 2 in version 3, and draws both to prove it. One of version 3 gives null. */
export function upgrade(text: string, options: UpgradeOptions = {}): Promise<Upgrade | null> {
  return ask(text, options, (glue, design, request) => glue.upgrade(design, request));
}

/** What `cfdg check --strict` finds. Mistakes in the design are among the findings, and are not thrown. */
export function lint(text: string, options: SourceOptions = {}): Promise<Finding[]> {
  return ask(text, options, (glue, design, request) => glue.lint(design, request));
}

/** Applies the fixes that change none of the design's pictures. It knows of no design that imports this one. */
export function fix(text: string, options: SourceOptions = {}): Promise<Fixed> {
  return ask(text, options, (glue, design, request) => glue.fix(design, request));
}
