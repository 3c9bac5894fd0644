/** What the page and its workers say to each other. */

import type { Completion, Drawing, Hover, Inspection, Place, Position, Problem, Progress, RenderOptions, Token } from "cfdg";

/** A design's text, and its file's name. */
export interface Source {
  name: string;
  text: string;
}

/** What a worker can be asked. */
export interface Methods {
  /** `stopAddress` is a `blob:` address, which the page revokes to ask for the shapes so far. */
  draw(text: string, options: RenderOptions, stopAddress: string): Promise<Drawing>;
  inspect(source: Source): Promise<Inspection>;
  step(chance: RenderOptions, steps: number): Promise<string>;
  check(source: Source): Promise<{ problems: Problem[]; tokens: Token[] }>;
  complete(source: Source, position: Position): Promise<Completion[]>;
  hover(source: Source, position: Position): Promise<Hover | null>;
  definitions(source: Source, position: Position): Promise<Place[]>;
}

export type Question = { module: WebAssembly.Module } | { method: keyof Methods; args: unknown[] };

/** A worker answers its questions in order. */
export type Answer = { result: unknown } | { error: string } | { progress: Progress };
