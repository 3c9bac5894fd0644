/** The names of designs. A name is a file's path, with `/` after each folder, and it ends in `.cfdg`. */

const LONGEST_PART = 60;

function part(text: string): string {
  return [...text.replace(/\p{C}/gu, "").normalize().trim()].slice(0, LONGEST_PART).join("").trim();
}

export function stemOf(name: string): string {
  return name.replace(/\.cfdg$/i, "");
}

/** Any text as a name. It never leads out of the top folder. */
export function toName(text: string): string {
  const parts = stemOf(text.trim()).split(/[\\/]/).map(part).filter((one) => !/^\.*$/.test(one));
  return `${parts.join("/") || "design"}.cfdg`;
}

/** The name without its folders. */
export function baseOf(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

/** The folders of a name, with the last `/`. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf("/") + 1);
}

/** What is the same for names that many disks do not tell apart. */
export function folded(name: string): string {
  return name.normalize().toLowerCase();
}

/** The name of a second or later design that is called so. It is short enough for `toName` to keep. */
export function numbered(name: string, count: number): string {
  const stem = [...stemOf(baseOf(name))].slice(0, LONGEST_PART - ` ${count}`.length).join("");
  return `${folderOf(name)}${stem} ${count}.cfdg`;
}

/** The name, or the first numbered one, that is not among these folded names. */
export function freeName(name: string, taken: ReadonlySet<string>): string {
  let free = name;
  for (let count = 2; taken.has(folded(free)); count++) free = numbered(name, count);
  return free;
}
