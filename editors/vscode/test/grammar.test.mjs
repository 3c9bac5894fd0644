import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../cfdg.tmLanguage.json")),
}).loadGrammar("source.cfdg");

/** Each piece of a text that is not blank, with its innermost scope. */
function pieces(text) {
  let state = textmate.INITIAL;
  const found = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]);
  });
  assert.equal(state.depth, 1, "nothing is left open");
  return found.filter(([piece]) => piece).map(([piece, scope]) => [piece, scope.replace(/\.cfdg$/, "")]);
}

test("in the samples and goldens, only brackets and separators have no scope", () => {
  for (const folder of ["../../../samples/", "../../../goldens/"]) {
    const names = readdirSync(new URL(folder, import.meta.url)).filter((name) => name.endsWith(".cfdg"));
    assert.ok(names.length > 10);
    for (const name of names) {
      const bare = pieces(read(folder + name)).filter(([, scope]) => scope === "source");
      assert.deepEqual(bare.filter(([piece]) => !/^[\s()[\]{},;:]+$/.test(piece)), [], name);
    }
  }
});

test("each kind of word has its scope", () => {
  const scopes = new Map(
    pieces(`import @pix i_pix.cfdg /* two
      lines */ CF::Size = [s 4] # why
      shape Öl(natural n) { loop 1..2.5e3 [r sin(n)] SQUARE [blend CF::Xor] }`),
  );
  const expected = {
    "@pix": "entity.name.namespace",
    "i_pix.cfdg": "string.unquoted",
    lines: "comment.block",
    "# why": "comment.line",
    "CF::Size": "variable.language.setting",
    "CF::Xor": "support.constant",
    Öl: "entity.name.type",
    natural: "storage.type",
    loop: "keyword.control",
    1: "constant.numeric",
    "..": "keyword.operator",
    "2.5e3": "constant.numeric",
    r: "entity.other.attribute-name",
    sin: "entity.name.function",
    n: "variable.other",
    SQUARE: "support.class",
  };
  for (const [piece, scope] of Object.entries(expected)) assert.equal(scopes.get(piece), scope, piece);
});

test("every keyword and adjustment of the manual is more than a name", () => {
  const sections = read("../../../docs/reference.md").split("\n## ");
  const rows = sections.filter((section) => /^(Keywords|Adjustments|Path operations|Primitives)\n/.test(section));
  const words = rows.flatMap((section) => [...section.matchAll(/^\| (`.*?) \| /gm)]).flatMap(([, forms]) => forms.match(/(?<=^`|, `)\w+/g));
  assert.ok(words.length > 50);
  for (const word of words) assert.notEqual(pieces(word)[0][1], "variable.other", word);
});
