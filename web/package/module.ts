/** Finding and compiling the WebAssembly. */

import type { WasmSource } from "./types.js";

/** The small build has what a page needs for its first picture and for each keystroke. The full one has everything. */
export type Build = "small" | "full";

/** How a host finds and reads files. */
export interface Host {
  /** The bytes at a URL, or of a path. */
  read(place: URL | string): Promise<BufferSource>;
  /** Where else a file of the package may be, if a bundler has moved the script away from it. */
  elsewhere(name: string, script: string): URL[];
  /** Whether the full build costs no download, and so is taken from the start. */
  prefersFull: boolean;
}

const NAMES = { small: "cfdg.wasm", full: "cfdg-full.wasm" };
const MAGIC = "\0asm";

/** The bytes at an address on the web. */
export async function download(url: URL | string): Promise<BufferSource> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${String(url)}: status ${response.status}`);
  return response.arrayBuffer();
}

let host: Host = {
  read: download,
  // Vite's dev server copies scripts to a cache, and leaves their other files in the package.
  elsewhere: (name, script) => (/\/\.vite\/deps/.test(script) ? [new URL(script.replace(/\/\.vite\/deps.*/, `/cfdg/${name}`))] : []),
  prefersFull: false,
};
const compiled: Partial<Record<Build, Promise<WebAssembly.Module> | undefined>> = {};
/** The place that `init` was last given, beside which the full build is looked for first. */
let givenPlace: URL | string | undefined;

/** Sets how files are found and read, for a host that is no browser. */
export function useHost(other: Host): void {
  host = other;
}

/** A build's file beside the script. Bundlers look for just this form, and then copy the file. */
function besideScript(build: Build): URL {
  return build === "small" ? new URL("./cfdg.wasm", import.meta.url) : new URL("./cfdg-full.wasm", import.meta.url);
}

/** Compiles the file at a place, and says so if that is something else. */
async function compileAt(place: URL | string): Promise<WebAssembly.Module> {
  const bytes = await host.read(place);
  const view = ArrayBuffer.isView(bytes) ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) : new Uint8Array(bytes);
  const head = String.fromCharCode(...view.subarray(0, 100));
  if (head.startsWith(MAGIC)) return WebAssembly.compile(bytes);
  const what = head.trimStart().startsWith("<") ? "a page of HTML, which many servers send for a file that they lack" : "no WebAssembly";
  throw new WebAssembly.CompileError(`${String(place)} is ${what}`);
}

/** Compiles the first of some places that has the file. If none has, the error is the first one's, with a hint. */
async function compileFirst(build: Build, places: (() => URL | string)[]): Promise<WebAssembly.Module> {
  const failures: unknown[] = [];
  for (const place of places) {
    try {
      return await compileAt(place());
    } catch (cause) {
      failures.push(cause);
    }
  }
  const [first] = failures;
  const name = NAMES[build];
  const hint = `serve \`cfdg/${name}\` beside the script, or first call \`init\` with its URL or its bytes; in Vite, \`import url from "cfdg/${name}?url"\` gives that URL`;
  // The message of a `DOMException` cannot be assigned.
  if (first instanceof Error) Object.defineProperty(first, "message", { value: `${first.message}\n  = hint: ${hint}` });
  throw first;
}

/** Finds a build by itself. */
function find(build: Build): Promise<WebAssembly.Module> {
  const name = NAMES[build];
  const sibling = String(givenPlace).replace(/cfdg\.wasm(?=$|[?#])/, name);
  const given = build === "full" && sibling !== String(givenPlace) ? [sibling] : [];
  // A bundle in another format than ES modules has no address.
  const script = (import.meta.url as string | undefined) ?? "";
  const others = script ? host.elsewhere(name, script) : [];
  return compileFirst(build, [...given.map((place) => () => place), () => besideScript(build), ...others.map((place) => () => place)]);
}

/** Keeps a compilation for a build. If it fails, the one before counts again. */
function keep(build: Build, attempt: Promise<WebAssembly.Module>): Promise<WebAssembly.Module> {
  const before = compiled[build];
  const kept = before ? attempt.catch(() => before) : attempt;
  compiled[build] = kept;
  kept.catch(() => compiled[build] === kept && (compiled[build] = undefined));
  return attempt;
}

/** The compiled module that has at least what this build has. */
export function moduleOf(build: Build): Promise<WebAssembly.Module> {
  const takesFull = build === "small" && host.prefersFull;
  return compiled[build] ?? keep(build, takesFull ? moduleOf("full").catch(() => find("small")) : find(build));
}

/** Compiles what a caller has named, and checks that it is ours. */
async function compileGiven(source: WasmSource): Promise<WebAssembly.Module> {
  let module: WebAssembly.Module;
  if (typeof source === "string" || source instanceof URL) {
    module = await compileFirst("small", [() => source]);
    givenPlace = source;
  } else if (source instanceof WebAssembly.Module) {
    module = source;
  } else if (ArrayBuffer.isView(source) || Object.prototype.toString.call(source) === "[object ArrayBuffer]") {
    module = await WebAssembly.compile(source as BufferSource);
  } else {
    throw new TypeError("`init` takes the URL or the path of `cfdg.wasm`, its bytes, or a compiled module");
  }
  if (!WebAssembly.Module.exports(module).some(({ name }) => name === "request_new")) {
    throw new TypeError("that is not the `cfdg.wasm` of this version of the package");
  }
  return module;
}

/** Takes a build from a caller, or else finds the usual one. */
export function load(source: WasmSource | null | undefined): Promise<WebAssembly.Module> {
  return source === undefined || source === null ? moduleOf("small") : keep("small", compileGiven(source));
}
