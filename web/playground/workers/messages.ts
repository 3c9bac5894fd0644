/** What the page and its workers say to each other. */

import type {
  Choice, Color, Completion, Drawing, Edit, Heading, Hit, Hover, Inspection, PickOptions, Place, Position, Problem, Progress, Renamable, Rename,
  RenderOptions, Swatch, Token, Upgrade,
} from "cfdg";

import type { Design } from "../designs/design.js";
import type { Imported } from "../designs/imports.js";

/** A design's text and name, and the texts that it imports by their paths. */
export interface Source {
  name: string;
  text: string;
  imports: Map<string, string>;
}

export function toSource({ name, text }: Design, imports: readonly Imported[]): Source {
  return { name, text, imports: new Map(imports.map(({ path, design }) => [path, design.text])) };
}

/** What a worker can be asked. Most are the package's functions of the same names. */
export interface Methods {
  /** `stopAddress` is a `blob:` address, which the page revokes to ask for the shapes so far. */
  draw(source: Source, options: RenderOptions, stopAddress: string): Promise<Drawing>;
  shapeAt(source: Source, options: RenderOptions, x: number, y: number): Promise<Hit | null>;
  pick(source: Source, options: PickOptions): Promise<Choice>;
  inspect(source: Source): Promise<Inspection>;
  step(chance: RenderOptions, steps: number): Promise<string>;

  check(source: Source): Promise<{ problems: Problem[]; tokens: Token[]; outline: Heading[] }>;
  complete(source: Source, position: Position): Promise<Completion[]>;
  hover(source: Source, position: Position): Promise<Hover | null>;
  definitions(source: Source, position: Position): Promise<Place[]>;
  colors(source: Source): Promise<Swatch[]>;
  recolor(source: Source, position: Position, color: Color): Promise<Edit[]>;
  prepareRename(source: Source, position: Position): Promise<Renamable>;
  rename(source: Source, position: Position, name: string): Promise<Rename>;
  format(source: Source): Promise<string>;
  upgrade(source: Source): Promise<Upgrade | null>;

  decode(bytes: Uint8Array): Promise<string>;
  encode(text: string, original: Uint8Array): Promise<Uint8Array<ArrayBuffer>>;
  recipe(picture: Uint8Array): Promise<object | null>;
}

/** How far a picture is, or the comparing of variations. */
export type Stage = Progress | { stage: "comparing"; done: number; total: number };

export type Question = { module: WebAssembly.Module } | { method: keyof Methods; args: unknown[] };

/** A worker answers its questions in order. An error has its whole message, and its cause in one sentence. */
export type Answer = { result: unknown } | { error: string; reason: string } | { progress: Stage };
