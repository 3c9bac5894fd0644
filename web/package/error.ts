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
