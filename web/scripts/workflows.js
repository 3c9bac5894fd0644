/** Checks the GitHub workflows with actionlint, whose npm package needs no Go and downloads nothing. */

import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";

/** @type {{ createLinter(): Promise<(text: string, name: string) => { line: number, message: string }[]> }} */
const { createLinter } = createRequire(import.meta.url)("actionlint");
const folder = new URL("../../.github/workflows/", import.meta.url);

for (const name of readdirSync(folder)) {
  const lint = await createLinter();
  for (const { line, message } of lint(readFileSync(new URL(name, folder), "utf8"), name)) {
    console.error(`${name}:${line}: ${message}`);
    process.exitCode = 1;
  }
}
