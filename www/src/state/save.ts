// The one way out of the page for a working copy.

import { itemOf, itemsOf } from "../core/blobs";
import { Cancelled, Core } from "../core/client";
import { download } from "../core/download";
import { fileName } from "../core/format";
import { type ScratchFile, writeScratch } from "../core/scratch";
import type { DownloadList, Item, Portion } from "../core/types";
import { type Collection, sizeOf } from "./model";
import type { Running } from "./operations";
import { revision } from "./workers";

/** From this size on, a zip goes straight to disk where the browser allows it. */
const STREAM_FROM = 500e6;
/** Small files go to the worker together. */
const [BATCH_BYTES, BATCH_FILES] = [16 << 20, 500];

export const REMOVAL_LIST = "FILES-TO-REMOVE.txt";

/** Where the parts of a zip go. */
interface Sink {
  write(part: Blob): Promise<void>;
  close(): Promise<void>;
  abort(): Promise<void>;
}

type Picker = (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;

/** Call it straight from a click, because it may ask where to save. */
async function sinkFor(name: string, expectedBytes: number): Promise<Sink> {
  const pick = (globalThis as { showSaveFilePicker?: Picker }).showSaveFilePicker;
  if (pick && expectedBytes >= STREAM_FROM) return (await pick({ suggestedName: name })).createWritable();
  // Nothing tells when the browser has finished a download, so its parts stay until the tab is closed.
  const parts: ScratchFile[] = [];
  return {
    write: async (part) => void parts.push(await writeScratch(part)),
    close: async () => download(name, new Blob(parts.map(({ blob }) => blob))),
    abort: async () => {
      for (const { drop } of parts) drop();
    },
  };
}

function* inBatches(items: Item[]): Generator<Item[]> {
  let [batch, bytes] = [[] as Item[], 0];
  for (const item of items) {
    bytes += sizeOf(item);
    if (batch.push(item) < BATCH_FILES && bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

const bytesIn = (items: Item[]): number => items.reduce((sum, item) => sum + sizeOf(item), 0);

/** Gives each result the mode of the file that it replaces. */
function withModesOf(originals: Item[], items: Item[]): Item[] {
  const modes = new Map(originals.map(({ path, packed }) => [path, packed?.attributes.mode]));
  return items.map((item) => {
    const mode = item.packed ? undefined : modes.get(item.path);
    return mode === undefined ? item : { ...item, attributes: { mode } };
  });
}

/** The size of a download before compression. */
export function sizeOfDownload({ files }: DownloadList): number {
  return bytesIn(files.map(itemOf));
}

/** A single file that was given by itself goes back as itself, and anything else as a zip. */
export function isOneFile(collection: Collection, { files }: DownloadList): boolean {
  return collection.given === "picked" && files.length === 1;
}

export function nameOf(collection: Collection, downloadList: DownloadList, portion: Portion): string {
  if (isOneFile(collection, downloadList)) return fileName(downloadList.files[0]?.path ?? "");
  const stem = collection.given === "picked" ? "regions" : collection.name.replace(/\.zip$/i, "");
  return `${stem}-${portion === "complete" ? "new" : "changes"}.zip`;
}

/** Call it straight from a click. Nothing is saved if any file has changed since it was opened. */
export async function save(
  collection: Collection,
  downloadList: DownloadList,
  portion: Portion,
  { signal, report }: Running,
): Promise<void> {
  const [name, originals, { cursor }] = [
    nameOf(collection, downloadList, portion),
    itemsOf(downloadList.superseded),
    collection,
  ];
  const items = withModesOf(originals, downloadList.files.map(itemOf));
  const isLone = isOneFile(collection, downloadList);
  const folders = portion === "complete" ? collection.folders : [];
  const sink = isLone ? undefined : await sinkFor(name, bytesIn(items));
  const core = new Core();
  signal.addEventListener("abort", () => core.stop());
  const total = bytesIn([...originals, ...items]) || 1;
  let done = 0;
  const advance = (batch: Item[]): void => {
    if (signal.aborted) throw new Cancelled();
    done += bytesIn(batch);
    report(done / total);
  };
  try {
    for (const batch of inBatches(originals)) {
      await core.call("readThrough", batch);
      advance(batch);
    }
    for (const { save, changed, removed } of downloadList.saves) {
      const at = items.findIndex(({ id }) => id === save.blob);
      const blob = await core.call("packSave", itemOf(save), changed.map(itemOf), removed);
      items[at] = { path: items[at]?.path ?? save.path, blob };
    }
    if (isLone && items[0]) download(name, items[0].blob);
    const list =
      downloadList.remove.length > 0
        ? [{ path: REMOVAL_LIST, blob: new Blob([`${downloadList.remove.toSorted().join("\n")}\n`]) }]
        : [];
    for (const batch of sink ? inBatches([...items, ...folders, ...list]) : []) {
      await sink?.write(await core.call("zipAdd", batch));
      advance(batch);
    }
    await sink?.write(await core.call("zipFinish"));
    await sink?.close();
  } catch (error) {
    await sink?.abort();
    throw error;
  } finally {
    core.stop();
  }
  collection.downloaded = cursor;
  revision.value++;
}
