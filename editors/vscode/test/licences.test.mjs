import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { PackageManager, listFiles } from "@vscode/vsce";

test("the packed extension has its licence, and those of what it bundles", async () => {
  const packed = await listFiles({ packageManager: PackageManager.None });
  for (const name of ["LICENSE.txt", "THIRD-PARTY-NOTICES.txt"]) assert.ok(packed.includes(name), name);
  const notices = readFileSync("THIRD-PARTY-NOTICES.txt", "utf8");
  for (const wanted of ["- vscode-languageclient: MIT", "- vscode-jsonrpc: MIT", "Microsoft"]) assert.ok(notices.includes(wanted), wanted);
  assert.doesNotMatch(notices, /^- (esbuild|typescript):/m);
});
