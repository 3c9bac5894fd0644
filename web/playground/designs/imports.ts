/**
 * Which designs a design imports. The text is only scanned, so that this also works for one with a mistake, and without
 * waiting for a worker.
 */

import type { Design } from "./design.js";
import { baseOf, folded, folderOf, toName } from "./names.js";

/** Imports that lead in a circle through folders would have ever longer paths. The library reports the circle. */
const MOST_IMPORTS = 1000;
const COMMENT = String.raw`(?:#|//)[^\n]*(?![^\n])|/\*(?:[^*]|\*(?!/))*(?:\*/|$)`;
const GAP = String.raw`(?:\s|${COMMENT})*`;
const IMPORT = new RegExp(
  String.raw`${COMMENT}|\b(?:import|include)\b${GAP}(?:@${GAP}[^\s"“„/#]+(?![^\s"“„/#])${GAP})?(?:["“„]([^"“”\n]*)["“”]|([^\s"]*\.[cC][fF][dD][gG]))`,
  "g",
);

/** A design that is imported, and the path at which the library looks for it and by which it names it. */
export interface Imported<Kind extends Design = Design> {
  path: string;
  design: Kind;
}

/** The names after `import` or `include`. */
function importedNames(text: string): string[] {
  if (!/import|include/.test(text)) return [];
  return [...text.matchAll(IMPORT)].flatMap(([, quoted, bare]) => (quoted ?? bare)?.replaceAll("\\", "/") ?? []);
}

/** The path that a name means in a folder, without the `.` and `..` that cancel. */
function joined(folder: string, name: string): string {
  const parts: string[] = [];
  for (const part of (name.startsWith("/") ? name : folder + name).split("/")) {
    if (part === ".." && ![undefined, "", ".."].includes(parts.at(-1))) parts.pop();
    else if (part !== "." && (part || parts.length === 0)) parts.push(part);
  }
  return parts.join("/");
}

/**
 * The design that an importer means by a name, in any letter case. Its own folder is searched first, and then each one
 * above. Files that are dropped together lose their folders, so the last part of the name is enough.
 */
function find<Kind extends Design>(name: string, importer: Design, designs: ReadonlyMap<string, Kind>): Kind | undefined {
  const base = folded(baseOf(toName(name)));
  const namesakes = [...designs.keys()].filter((own) => baseOf(own) === base && own !== folded(importer.name)).sort();
  for (let folder = folded(folderOf(importer.name)); ; folder = folderOf(folder.slice(0, -1))) {
    const found = designs.get(folded(toName(joined(folder, name)))) ?? designs.get(namesakes.find((own) => own.startsWith(folder)) ?? "");
    if (found || !folder) return found;
  }
}

/** Those of some designs that one imports, directly or not. */
export function importsOf<Kind extends Design>(main: Design, among: readonly Kind[]): Imported<Kind>[] {
  const designs = new Map(among.map((design) => [folded(design.name), design]));
  const found = new Map<string, Kind>();
  const importers: Imported[] = [{ path: main.name, design: main }];
  for (const importer of importers) {
    for (const name of importedNames(importer.design.text)) {
      const path = joined(folderOf(importer.path), name);
      const design = found.has(path) || found.size >= MOST_IMPORTS ? undefined : find(name, importer.design, designs);
      if (!design) continue;
      found.set(path, design);
      importers.push({ path, design });
    }
  }
  return [...found].map(([path, design]) => ({ path, design }));
}
