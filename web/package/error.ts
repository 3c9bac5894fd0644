/** The package's errors. */

import type { Diagnostic } from "./types.js";

export type ErrorKind =
  | "Options" | "Design" | "NoStartShape" | "Setting" | "NotTiled" | "Render" | "Timeout" | "Memory" | "Cancelled" | "Io";

/** Why there is no picture. Its message is what the command would print. */
export class CfdgError extends Error {
  override readonly name = "CfdgError";
  readonly kind: ErrorKind;
  /** At least one error, and any warnings found on the way. */
  readonly diagnostics: Diagnostic[];

  constructor(kind: ErrorKind, message: string, diagnostics?: Diagnostic[], cause?: unknown) {
    super(diagnostics ? message : `error: ${message}`, cause === undefined ? {} : { cause });
    this.kind = kind;
    this.diagnostics = diagnostics ?? [{ severity: "error", message, hint: null, imported_from: [] }];
  }
}

/**
 * An error with a hint, if it comes of a design's text that looks like a file's path. Any other stays as it is.
 * @internal
 */
export function hintAtPath(cause: unknown, text: string): unknown {
  const line = text.trim();
  const isPath = line.length < 1000 && !/[\n{}=]|^(import|include|startshape)\s/.test(line) && /\.cfdg$|^\S*[/\\]\S+$/i.test(line);
  if (!isPath || !(cause instanceof CfdgError) || !["Design", "NoStartShape"].includes(cause.kind)) return cause;
  const hint = "that looks like a file's path; read or fetch the file, and give its text";
  return new CfdgError(cause.kind, `${cause.message}\n  = hint: ${hint}`, cause.diagnostics.map((own, index) => (index ? own : { ...own, hint })));
}
