/** What an editor asks about a design. */

import * as checked from "./arguments.js";
import { withDesign } from "./calls.js";
import type { Analysis, Position } from "./editing.js";
import { CfdgError } from "./error.js";
import { Instance } from "./instance.js";
import type { SourceOptions } from "./types.js";

/** Reads a design for an editor. Mistakes in it are among the answers, and are not thrown. */
export function analyze(text: string, options: SourceOptions = {}): Promise<Analysis> {
  return withDesign(text, options, (design, { request }) => Instance.withShared("analyses", (instance): Analysis => {
    const analysis = instance.call((glue) => new glue.Analysis(design, request(glue)));
    let isFreed = false;
    const ask = <T>(question: () => string): T => {
      if (isFreed) throw new CfdgError("Options", "this analysis has been freed");
      return JSON.parse(instance.call(question)) as T;
    };
    const askAt = <T>(question: "completions" | "hover" | "definitions" | "references", position: Position): T => {
      const place = checked.position(position);
      return ask(() => analysis[question](...place));
    };
    return {
      problems: () => ask(() => analysis.problems()),
      completions: (position) => askAt("completions", position),
      hover: (position) => askAt("hover", position),
      definitions: (position) => askAt("definitions", position),
      references: (position) => askAt("references", position),
      outline: () => ask(() => analysis.outline()),
      tokens: () => ask(() => analysis.tokens()),
      imports: () => ask(() => analysis.imports()),
      free() {
        if (!isFreed && !instance.hasTrapped) instance.call(() => analysis.free());
        isFreed = true;
      },
    };
  }));
}
