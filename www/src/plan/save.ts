import type { Core } from "../core/client";
import { download } from "../core/download";
import { fileName } from "../core/format";
import type { Item } from "../core/types";

/** From this size on, a zip goes straight to disk where the browser allows it. */
const STREAM_FROM = 500e6;

/** Where the parts of a zip go. */
export interface Sink {
  write(part: Blob): Promise<void>;
  close(): Promise<void>;
  abort(): Promise<void>;
}

type Picker = (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;

/** Call it straight from a click, because it may ask where to save. */
export async function sinkFor(name: string, expectedBytes: number): Promise<Sink> {
  const pick = (globalThis as { showSaveFilePicker?: Picker }).showSaveFilePicker;
  if (pick && expectedBytes >= STREAM_FROM) return (await pick({ suggestedName: name })).createWritable();
  // The browser keeps blobs outside the page's memory, and on disk when they are many.
  const parts: Blob[] = [];
  return {
    write: async (part) => void parts.push(part),
    close: async () => download(name, new Blob(parts)),
    abort: async () => void parts.splice(0),
  };
}

export function removalList(remove: string[]): Item[] {
  return remove.length > 0
    ? [{ path: "FILES-TO-REMOVE.txt", blob: new Blob([`${remove.toSorted().join("\n")}\n`]) }]
    : [];
}

/** One file as itself, several as a zip in their folders. */
export async function save(core: Core, files: Item[], remove: string[]): Promise<void> {
  const [first] = files;
  if (!first) return;
  if (files.length === 1) return download(fileName(first.path), first.blob);
  const parts: Blob[] = [];
  for (const file of [...files, ...removalList(remove)]) parts.push(await core.call("zipAdd", file));
  download(`${fileName(first.path)}.zip`, new Blob([...parts, await core.call("zipFinish")]));
}
