/** What an editor asks about a design. */

import type { Glue } from "../generated/glue.js";
import * as checked from "./arguments.js";
import { withDesign } from "./calls.js";
import type { Analysis, Position } from "./editing.js";
import { CfdgError } from "./error.js";
import { Instance, NeedsFull } from "./instance.js";
import type { SourceOptions } from "./types.js";

type Native = InstanceType<Glue["Analysis"]>;

/** An analysis inside one instance. */
class Held {
  readonly #instance: Instance;
  #native: Native | null;

  constructor(instance: Instance, design: string, { request }: checked.Call) {
    this.#instance = instance;
    this.#native = instance.call((glue) => new glue.Analysis(design, request(glue)));
  }

  ask<T>(question: (native: Native) => string): T {
    const native = this.#native;
    if (!native) throw new CfdgError("Options", "this analysis has been freed");
    return JSON.parse(this.#instance.call(() => question(native))) as T;
  }

  free(): void {
    const native = this.#native;
    this.#native = null;
    if (native && !this.#instance.hasTrapped) this.#instance.call(() => native.free());
  }
}

/** The methods of an analysis. `openFull` makes it again in the full build, for a question that the first one refuses. */
function methodsOf(design: string, first: Held, openFull: () => Promise<Held>): Analysis {
  let second: Promise<Held> | undefined;
  const at = <T>(name: "completions" | "hover" | "definitions" | "references", position: Position): T => {
    const place = checked.position(position);
    return first.ask((native) => native[name](...place));
  };
  const later = async <T>(question: () => unknown): Promise<T> => {
    const json = JSON.stringify(question());
    try {
      return first.ask<T>((native) => native.ask(json));
    } catch (cause) {
      if (!(cause instanceof NeedsFull)) throw cause;
    }
    if (!second) (second = openFull()).catch(() => (second = undefined));
    return (await second).ask((native) => native.ask(json));
  };
  return {
    problems: () => first.ask((native) => native.problems()),
    completions: (position) => at("completions", position),
    hover: (position) => at("hover", position),
    definitions: (position) => at("definitions", position),
    references: (position) => at("references", position),
    outline: () => first.ask((native) => native.outline()),
    tokens: () => first.ask((native) => native.tokens()),
    imports: () => first.ask((native) => native.imports()),
    prepareRename: (position) => later(() => ({ prepareRename: checked.position(position) })),
    rename: (position, name) => later(() => ({ rename: [checked.position(position), checked.text("the new name", name), design] })),
    colors: () => later(() => "colors"),
    recolor: (position, color) => later(() => ({ recolor: [checked.position(position), checked.color(color)] })),
    signature: (position) => later(() => ({ signature: checked.position(position) })),
    highlights: (position) => later(() => ({ highlights: checked.position(position) })),
    folds: () => later(() => "folds"),
    chances: () => later(() => "chances"),
    fixes: (range) => later(() => ({ fixes: [checked.position(range?.start), checked.position(range?.end)] })),
    free() {
      first.free();
      // Questions that already wait for it are answered first.
      second?.then((held) => held.free()).catch(() => {});
    },
  };
}

/** Reads a design for an editor. Mistakes in it are among the answers, and are not thrown. */
export function analyze(text: string, options: SourceOptions = {}): Promise<Analysis> {
  return withDesign(text, options, async (design, call) => {
    const hold = (instance: Instance): Held => new Held(instance, design, call);
    return methodsOf(design, await Instance.withShared("analyses", hold), () => Instance.withSharedBuild("analyses", "full", hold));
  });
}
