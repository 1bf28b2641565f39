// Keeps large results in the origin's private file system, so that memory stays flat however much of a
// world changes. Nothing here is for a later visit: each tab has its own folder, which the next visit deletes.

/** Results stay in memory up to this much. */
const IN_MEMORY = 64 << 20;
const PREFIX = "sectorscope-scratch-";

export interface ScratchFile {
  blob: Blob;
  drop(): void;
}

let [inMemory, nextName] = [0, 0];
let folder: Promise<FileSystemDirectoryHandle> | undefined;

/** The lock tells other tabs that the folder is in use. It is held until this one closes. */
async function ownFolder(): Promise<FileSystemDirectoryHandle> {
  const name = PREFIX + crypto.randomUUID();
  await new Promise<void>((locked, failed) => {
    navigator.locks.request(name, () => new Promise(() => locked())).catch(failed);
  });
  return (await navigator.storage.getDirectory()).getDirectoryHandle(name, { create: true });
}

async function toDisk(blob: Blob): Promise<ScratchFile> {
  folder ??= ownFolder();
  const [parent, name] = [await folder, String(nextName++)];
  const drop = (): void => void parent.removeEntry(name).catch(() => undefined);
  try {
    const file = await parent.getFileHandle(name, { create: true });
    const stream = await file.createWritable();
    await stream.write(blob);
    await stream.close();
    return { blob: await file.getFile(), drop };
  } catch (error) {
    drop();
    throw error;
  }
}

/** Where there is no such file system, as on `file://` in Chromium, or no room in it, the browser keeps the blob. */
export async function writeScratch(blob: Blob): Promise<ScratchFile> {
  const scratchFile = inMemory + blob.size > IN_MEMORY ? await toDisk(blob).catch(() => undefined) : undefined;
  if (scratchFile) return scratchFile;
  const { size } = blob;
  inMemory += size;
  const drop = (): void => {
    inMemory -= size;
  };
  return { blob, drop };
}

/** Deletes what closed tabs have left. */
export async function sweepScratch(): Promise<void> {
  const root = (await navigator.storage.getDirectory()) as FileSystemDirectoryHandle & {
    keys(): AsyncIterable<string>;
  };
  const names: string[] = [];
  for await (const name of root.keys()) if (name.startsWith(PREFIX)) names.push(name);
  for (const name of names) {
    await navigator.locks.request(
      name,
      { ifAvailable: true },
      (lock) => lock && root.removeEntry(name, { recursive: true }),
    );
  }
}
