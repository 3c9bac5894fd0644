/** Files and folders that are dropped on the page. */

/** A file, and its path within what was dropped. */
export interface Given {
  path: string;
  file: Blob;
}

/** The designs in a folder and in those within it. */
async function designsIn(entry: FileSystemEntry): Promise<Given[]> {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    if (!/\.cfdg$/i.test(entry.name)) return [];
    return [{ path: entry.fullPath, file: await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Given[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found;
    for (const inner of entries) found.push(...(await designsIn(inner)));
  }
}

async function filesOf(item: DataTransferItem): Promise<Given[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [{ path: file.name, file }] : [];
  const found = await designsIn(entry);
  if (found.length === 0) throw new Error(`The folder ${entry.name} holds no .cfdg file.`);
  return found;
}

/** Calls `open` with the files that are dropped anywhere on the page. */
export function acceptDrops(open: (files: Promise<Given[]>) => void): void {
  const { classList } = document.body;
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", () => classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!hasFiles(event)) return;
    event.preventDefault();
    open(Promise.all([...(event.dataTransfer?.items ?? [])].map(filesOf)).then((all) => all.flat()));
  });
}
