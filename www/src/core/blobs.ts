// The bytes behind the core's blob ids, and the guard against files that change after they were opened.

import { signal } from "@preact/signals";
import type { Read } from "../worker/protocol";
import { writeScratch } from "./scratch";
import type { BlobId, Bundle, GivenFile, Item, Source } from "./types";

/** A file on disk is no longer what was read from it before. */
export class ChangedFile extends Error {}

interface Held {
  item: Item;
  /** The hash of the file's first read. */
  hash?: string;
  /** Frees the room that a result takes. */
  drop?: () => void;
}

const held = new Map<BlobId, Held>();
let nextId = 0;

/** The files that were found to have changed. */
export const changedBlobs = signal<ReadonlySet<BlobId>>(new Set());

export function hold(item: Item, drop?: () => void): GivenFile {
  const id = nextId++;
  held.set(id, { item: { ...item, id }, ...(drop && { drop }) });
  return { path: item.path, blob: id };
}

/** Holds a file that a change wrote, outside memory once there are many. */
export async function holdResult(item: Item): Promise<GivenFile> {
  const scratchFile = await writeScratch(item.blob);
  return hold({ ...item, blob: scratchFile.blob }, scratchFile.drop);
}

export function release(blobs: Iterable<BlobId>): void {
  for (const blob of blobs) {
    held.get(blob)?.drop?.();
    held.delete(blob);
  }
}

export function itemsOf(blobs: BlobId[]): Item[] {
  return blobs.flatMap((blob) => held.get(blob)?.item ?? []);
}

/** Throws for a blob that has been released, because leaving a file out could lose it. */
export function itemOf({ path, blob }: GivenFile): Item {
  const item = held.get(blob)?.item;
  if (!item) throw new Error(`${path} has been closed.`);
  return { ...item, path };
}

export function sourceOf({ file, sides, wholeFolder }: Bundle): Source {
  return { item: itemOf(file), sides: sides.map(itemOf), wholeFolder };
}

/** The files on disk that have no hash yet. An entry of a zip has its checksum. */
export function unhashed(blobs: Iterable<BlobId>): Item[] {
  return itemsOf([...blobs].filter((blob) => held.get(blob)?.hash === undefined)).filter(
    ({ packed }) => !packed?.zipped,
  );
}

/** Remembers each file's first hash, and returns the error for a call that read anything else. */
export function compareReads(reads: Read[]): ChangedFile | undefined {
  const changed = new Set<BlobId>();
  for (const [blob, hash] of reads) {
    const file = held.get(blob);
    if (file && hash !== undefined) file.hash ??= hash;
    if (file && (hash === undefined || hash !== file.hash)) changed.add(blob);
  }
  const [first] = itemsOf([...changed]);
  if (!first) return undefined;
  changedBlobs.value = new Set([...changedBlobs.peek(), ...changed]);
  return new ChangedFile(`${first.path} has changed since it was opened, or can no longer be read.`);
}
