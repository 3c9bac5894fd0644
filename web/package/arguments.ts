/** Checks every argument before it reaches the library, which reads the settings by its own table. */

import { CfdgError } from "./error.js";
import type { Glue, Request } from "../generated/glue.js";
import type { PictureOptions } from "./types.js";

/** No setting has its values nested deeper than this. */
const DEEPEST = 3;
const LAST_INDEX = 2 ** 32 - 1;

/** The options of one call. They hold nothing that the caller can still change. */
export interface Call {
  /** Hands them to an instance. */
  request(glue: Glue): Request;
  format: string;
  onProgress: PictureOptions["onProgress"];
}

/** The name of a value's class, such as `Map`, even if it comes from another realm. */
const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** A value as a message names it. */
function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function" || (typeof value === "object" && value !== null)) return `this ${classOf(value)}`;
  return String(value);
}

function refuse(name: string, expected: string, value: unknown): never {
  throw new CfdgError("Options", `${name} must be ${expected}, not ${describe(value)}`);
}

/** Half of a surrogate pair is no character, and the library reads only characters. */
const wellFormed = (text: string): string => text.replace(/\p{Surrogate}/gu, "\ufffd");

/** A string. */
export function text(name: string, value: unknown): string {
  return typeof value === "string" ? wellFormed(value) : refuse(name, "a string", value);
}

/** The members of an array or of a typed array. */
function membersOf(value: unknown): unknown[] | undefined {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
  return isList ? Array.from(value as ArrayLike<unknown>) : undefined;
}

/** The names and values of an object or of a map. */
function entriesOf(name: string, value: unknown): [string, unknown][] {
  if (classOf(value) === "Object" || classOf(value) === "Module") return Object.entries(value as object).map(([key, own]) => [wellFormed(key), own]);
  if (classOf(value) !== "Map") refuse(name, "an object or a Map", value);
  return [...(value as Map<unknown, unknown>)].map(([key, own]) => [text(`each key of ${name}`, key), own]);
}

/** A setting's value as JSON has it. Whatever JSON would drop or change in silence is refused. */
function plain(name: string, value: unknown, depth = DEEPEST): unknown {
  if (typeof value === "string") return wellFormed(value);
  if (typeof value === "bigint") return String(value);
  if (typeof value === "boolean" || Number.isFinite(value)) return value;
  if (typeof value === "number") refuse(name, "finite", value);
  const members = membersOf(value);
  if (members && depth > 0) return members.map((member) => plain(name, member, depth - 1));
  if (!["Object", "Map"].includes(classOf(value)) || depth === 0) throw new CfdgError("Options", `${name} cannot hold ${describe(value)}`);
  return Object.fromEntries(entriesOf(name, value).map(([key, member]) => [key, plain(name, member, depth - 1)]));
}

/** A code or a seed. A number counts as it prints, and so does an object that has a text of its own, such as a URL. */
function chance(name: string, value: unknown): string {
  const own = typeof value === "object" && !membersOf(value) && (value as Partial<object>).toString;
  const hasText = typeof own === "function" && !/^\[object /.test(String(value));
  const isPlain = typeof value === "string" || typeof value === "bigint" || Number.isFinite(value);
  return isPlain || hasText ? wellFormed(String(value)) : refuse(name, "a string or a number", value);
}

/** Definitions as CFDG's text. That text is stored in pictures, so its spelling must never change. */
function definitions(name: string, value: unknown): unknown {
  if (Array.isArray(value) || typeof value === "string") return plain(name, value);
  return entriesOf(name, value).map(([key, own]) => {
    const term = (one: unknown): string => {
      if (typeof one === "string") return wellFormed(one);
      if (typeof one === "boolean") return one ? "1" : "0";
      if (typeof one === "bigint" || (typeof one === "number" && !Number.isNaN(one))) return String(one).replace("Infinity", "∞");
      return refuse(`the definition of \`${key}\``, "a number, a list of numbers or CFDG's text", one);
    };
    return `${key}=${(membersOf(own) ?? [own]).map(term).join(",")}`;
  });
}

/** A time limit. One of 0 is over at once, as that of a caller who has no time left. */
const timeout = (name: string, value: unknown): unknown => (value === 0 ? 1e-9 : plain(name, value));

/** The settings whose values are written in JavaScript's own way. */
const SPELLED = new Map([["variation", chance], ["seed", chance], ["definitions", definitions], ["timeout", timeout]]);

/** A copy of the bytes of a file. */
export function bytes(name: string, value: unknown): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (classOf(value) === "ArrayBuffer") return new Uint8Array((value as ArrayBuffer).slice(0));
  return refuse(name, "the bytes of a file", value);
}

/** Checks the options of a call. `null` and `undefined` leave an option out. */
export function readOptions(options: unknown): Call {
  if (classOf(options) !== "Object") refuse("the options", "an object", options);
  const given = Object.entries(options as object).filter(([, value]) => value !== undefined && value !== null);
  const { name = "design.cfdg", imports = {}, like, format = "png", onProgress, ...rest } = Object.fromEntries(given) as Record<string, unknown>;
  if (onProgress !== undefined && typeof onProgress !== "function") refuse("`onProgress`", "a function", onProgress);
  const settings = Object.entries(rest).map(([key, value]) => [wellFormed(key), (SPELLED.get(key) ?? plain)(`\`${key}\``, value)]);
  const present = entriesOf("`imports`", imports).filter(([, own]) => own !== undefined && own !== null);
  const files = present.map(([path, own]) => [path, text(`the import \`${path}\``, own)]);
  const parts = [text("`name`", name), JSON.stringify(Object.fromEntries(settings)), JSON.stringify(files), like === undefined ? like : bytes("`like`", like)] as const;
  return { request: (glue) => new glue.Request(...parts), format: text("`format`", format), onProgress: onProgress as Call["onProgress"] };
}

/** Splits the options of a choice: into the JSON of the settings that say what to choose, and those of each picture. */
export function series(options: unknown): [string, object] {
  if (classOf(options) !== "Object") refuse("the options", "an object", options);
  const { count, variations, near, with: wanted, without, ...rest } = options as Record<string, unknown>;
  const pick = count ?? 12;
  if (!Number.isInteger(pick) || Number(pick) < 1 || Number(pick) > 1e6) refuse("`count`", "a whole number from 1 to 1000000", count);
  const given = Object.entries({ pick, variations: variations ?? 200, near, with: wanted, without });
  const present = given.filter(([, value]) => value !== undefined && value !== null);
  return [JSON.stringify(Object.fromEntries(present.map(([key, value]) => [key, (key === "near" ? chance : plain)(`\`${key}\``, value)]))), rest];
}

/** The line and the character of a position. One past the end of any text still means the end. */
export function position(value: unknown): [number, number] {
  if (typeof value !== "object" || value === null) refuse("a position", "an object with `line` and `character`", value);
  const index = (name: string): number => {
    const own = (value as Record<string, unknown>)[name];
    const isWhole = typeof own === "number" && own >= 0 && Math.floor(own) === own;
    return isWhole ? Math.min(own, LAST_INDEX) : refuse(`a position's \`${name}\``, "a whole number from 0 up", own);
  };
  return [index("line"), index("character")];
}

/** The parts of a colour. It is opaque unless it says otherwise. */
export function color(value: unknown): object {
  if (classOf(value) !== "Object") refuse("a colour", "an object with `red`, `green` and `blue`", value);
  const { red, green, blue, alpha = 1 } = value as Record<string, unknown>;
  const parts = { red, green, blue, alpha };
  for (const [name, own] of Object.entries(parts)) {
    if (typeof own !== "number" || !(own >= 0 && own <= 1)) refuse(`a colour's \`${name}\``, "a number from 0 to 1", own);
  }
  return parts;
}

/** A pixel's column or row. */
export function coordinate(name: string, value: unknown): number {
  const isWhole = typeof value === "number" && Number.isInteger(value) && value >= 0;
  return isWhole ? Math.min(value, LAST_INDEX) : refuse(name, "a whole number of pixels from 0 up", value);
}

/** A number of steps. */
export function steps(value: unknown): bigint {
  const isExact = typeof value === "bigint" ? BigInt.asIntN(64, value) === value : Number.isSafeInteger(value);
  return isExact ? BigInt(value as number | bigint) : refuse("the steps", "a whole number that JavaScript holds exactly", value);
}

/** The number of one of so many frames. */
export function frameNumber(value: unknown, frames: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= frames) return value;
  throw new CfdgError("Options", `the animation has frames 1 to ${frames}, and not ${describe(value)}`);
}
