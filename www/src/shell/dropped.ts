import type { Item } from "../core/types";
import { partlyListed } from "../state/unpack";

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

/** A folder is an item too, so that an empty one is kept. */
const folderItem = (path: string): Item => ({ path: `${path}/`, blob: new Blob() });

async function walkEntry(entry: FileSystemEntry): Promise<Item[]> {
  if (entry.isDirectory) {
    const inner = await Promise.all((await readAll(entry as FileSystemDirectoryEntry)).map(walkEntry));
    return [folderItem(entry.fullPath.slice(1)), ...inner.flat()];
  }
  const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
  return [{ path: entry.fullPath.slice(1), blob }];
}

type Handle = FileSystemFileHandle | (FileSystemDirectoryHandle & { values(): AsyncIterable<Handle> });

async function walkHandle(handle: Handle, folder: string): Promise<Item[]> {
  if (handle.kind === "file") return [{ path: folder + handle.name, blob: await handle.getFile() }];
  const children: Promise<Item[]>[] = [];
  for await (const child of handle.values()) children.push(walkHandle(child as Handle, `${folder}${handle.name}/`));
  const own = folderItem(folder + handle.name);
  partlyListed.add(own);
  return [own, ...(await Promise.all(children)).flat()];
}

/**
 * Whether folders must be read through a file input. Chromium cannot list a folder's entries for a page that was
 * opened from a file, and its handles refuse folders such as AppData and hide names such as `aux.dat`.
 */
export const needsInputForFolders =
  location.protocol === "file:" && "getAsFileSystemHandle" in DataTransferItem.prototype;

export function isOneFolder({ items }: DataTransfer): boolean {
  const dropped = [...items].filter(({ kind }) => kind === "file");
  return dropped.length === 1 && dropped[0]?.webkitGetAsEntry()?.isDirectory === true;
}

/** Everything dropped, folders included. Call it during the event: the transfer is emptied afterwards. */
export async function droppedItems(transfer: DataTransfer): Promise<Item[]> {
  const read = (
    item: DataTransferItem & { getAsFileSystemHandle?(): Promise<Handle | null> },
  ): Promise<Item[]> | Item[] => {
    const [entry, blob] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!entry?.isDirectory) return blob ? [{ path: blob.name, blob }] : [];
    if (!needsInputForFolders) return walkEntry(entry);
    const refuse = (): never => {
      throw new Error(
        `The browser does not let this page read ${entry.name} like that. Drop one folder at a time, or choose it with the button.`,
      );
    };
    return Promise.resolve(item.getAsFileSystemHandle?.())
      .then((handle) => (handle ? walkHandle(handle, "") : refuse()))
      .catch(refuse);
  };
  return (await Promise.all([...transfer.items].filter(({ kind }) => kind === "file").map(read))).flat();
}
