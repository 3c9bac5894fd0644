/** The names that new designs get. None replaces an own design, and those that came together still import each other. */

import type { Design } from "./design.js";
import { importsOf } from "./imports.js";
import { baseOf, folded, freeName, numbered, stemOf } from "./names.js";

/** Splits designs into the groups that imports join. */
function groupsOf(designs: Design[]): Design[][] {
  const groups = new Map(designs.map((design) => [design, [design]]));
  for (const importer of designs) {
    for (const { design } of importsOf(importer, designs)) {
      const [first = [], second = []] = [groups.get(importer), groups.get(design)];
      if (first === second) continue;
      first.push(...second);
      for (const member of second) groups.set(member, first);
    }
  }
  return [...new Set(groups.values())];
}

/** The design to open of some that came together: the first that no other imports. */
export function mainOf<Kind extends Design>(designs: readonly Kind[]): Kind | undefined {
  const imported = new Set(designs.flatMap((importer) => importsOf(importer, designs).map(({ design }) => design)));
  return designs.find((design) => !imported.has(design)) ?? designs[0];
}

/**
 * A name for each new design. Where an own design has that name, it has the same text and stands for the new one, but
 * never for `distinct`. A design whose name is taken gets a number, and a group with such a design gets a folder.
 */
export function place(designs: readonly Design[], own: readonly Design[], distinct?: Design): string[] {
  const given = new Set<string>();
  const unique = designs.map((design) => {
    const name = freeName(design.name, given);
    given.add(folded(name));
    return { name, text: design.text };
  });
  const mustBeNew = distinct && unique[designs.indexOf(distinct)];
  const texts = new Map<string, string | null>(own.map(({ name, text }) => [folded(name), text]));
  const names = new Map<Design, string>();
  for (const group of groupsOf(unique)) {
    const title = baseOf(mainOf(group)?.name ?? "");
    const nameAt = ({ name }: Design, count: number): string => {
      if (count === 1) return name;
      return group.length === 1 ? numbered(name, count) : `${stemOf(numbered(title, count))}/${name}`;
    };
    const fits = (design: Design, count: number): boolean => {
      const key = folded(nameAt(design, count));
      return texts.has(key) ? texts.get(key) === design.text && design !== mustBeNew : count === 1 || !given.has(key);
    };
    let count = 1;
    while (!group.every((design) => fits(design, count))) count++;
    for (const design of group) {
      names.set(design, nameAt(design, count));
      texts.set(folded(nameAt(design, count)), design.text);
    }
  }
  return unique.map((design) => names.get(design) ?? design.name);
}
