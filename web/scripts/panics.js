/**
 * Takes the reports of panics out of a WebAssembly file, which must still have its names. A panic there has nowhere to print, and ends
 * in a trap. Once the functions that report one only trap, `wasm-opt` also drops the code that prepares their arguments.
 */

import { readFileSync, writeFileSync } from "node:fs";

import binaryen from "binaryen";

/** The standard library's functions that start a panic. None of them returns. */
const STARTS_PANIC = new RegExp(`^(${[
  "core::panicking::\\w+",
  "core::(option|result)::(unwrap|expect)_failed",
  "core::slice::index::slice_index_fail",
  "core::slice::copy_from_slice_impl::len_mismatch_fail",
  "core::str::slice_error_fail",
  "core::cell::panic_already_\\w+",
  "alloc::raw_vec::(handle_error|capacity_overflow)",
].join("|")})`);

/** The package's types put these on a module, but it has them at its top. */
const { getName, setBody } = /** @type {{ Function: { getName(own: number): string, setBody(own: number, body: number): void } }} */ (
  /** @type {unknown} */ (binaryen)
).Function;

const [path = ""] = process.argv.slice(2);
const module = binaryen.readBinary(readFileSync(path));
const functions = Array.from({ length: module.getNumFunctions() }, (_, index) => module.getFunctionByIndex(index));
// A name may have the hash of its crate in brackets.
const starts = functions.filter((own) => STARTS_PANIC.test(getName(own).replace(/\[\w+\]/g, "")));
if (starts.length === 0) throw new Error(`${path} names no function that starts a panic`);
for (const own of starts) setBody(own, module.unreachable());
binaryen.setDebugInfo(true);
writeFileSync(path, module.emitBinary());
