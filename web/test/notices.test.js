/** The package and the site carry the licences of what they are built from. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { NOTICES, notices, wasmParts } from "../scripts/notices.js";

const built = (path) => readFileSync(new URL(`../dist/${path}`, import.meta.url), "utf8");

test("the package has the notices of what the WebAssembly links today, and of nothing else", () => {
  const text = built(`package/${NOTICES}`);
  assert.equal(text, notices(wasmParts()));
  for (const wanted of ["- tiny-skia: BSD-3-Clause", "Yevhenii Reizner", "Rust's standard library", "SIL OPEN FONT LICENSE", "- wasm-bindgen:"]) {
    assert.ok(text.includes(wanted), wanted);
  }
  assert.doesNotMatch(text, /^- (clap|proptest|resvg|syn):/m);
});

test("the site has those too, with its own licence and those of its editor and its search", () => {
  const text = built("site/licences.txt");
  for (const { name } of [...wasmParts(), { name: "@codemirror/view" }, { name: "minisearch" }]) {
    assert.ok(text.includes(`\n- ${name}: `), name);
  }
  assert.match(text, /The cfdg developers/);
});
