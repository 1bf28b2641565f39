import type { Item } from "../core/types";

async function readAll(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // Each call gives only the next hundred or so.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return entries;
    entries.push(...batch);
  }
}

async function walkEntry(entry: FileSystemEntry): Promise<Item[]> {
  if (entry.isDirectory)
    return (await Promise.all((await readAll(entry as FileSystemDirectoryEntry)).map(walkEntry))).flat();
  const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
  return [{ path: entry.fullPath.slice(1), blob }];
}

type Handle = FileSystemFileHandle | (FileSystemDirectoryHandle & { values(): AsyncIterable<Handle> });

async function walkHandle(handle: Handle, folder: string): Promise<Item[]> {
  if (handle.kind === "file") return [{ path: folder + handle.name, blob: await handle.getFile() }];
  const children: Promise<Item[]>[] = [];
  for await (const child of handle.values()) children.push(walkHandle(child as Handle, `${folder}${handle.name}/`));
  return (await Promise.all(children)).flat();
}

/** Everything dropped, folders included. Call it during the event: the transfer is emptied afterwards. */
export async function droppedItems(transfer: DataTransfer): Promise<Item[]> {
  const read = (
    item: DataTransferItem & { getAsFileSystemHandle?(): Promise<Handle | null> },
  ): Promise<Item[]> | Item[] => {
    const [entry, blob] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!entry?.isDirectory) return blob ? [{ path: blob.name, blob }] : [];
    // Chromium cannot list entries for a page opened from a file, but can list handles.
    const handle = location.protocol === "file:" ? item.getAsFileSystemHandle?.() : undefined;
    return handle ? handle.then((found) => (found ? walkHandle(found, "") : walkEntry(entry))) : walkEntry(entry);
  };
  return (await Promise.all([...transfer.items].filter(({ kind }) => kind === "file").map(read))).flat();
}
