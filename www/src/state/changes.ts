// The list of changes of a working copy. Every view follows it.

import { signal } from "@preact/signals";
import { release } from "../core/blobs";
import type { BlobId, Checked } from "../core/types";
import { arrange } from "./arrange";
import { clearFinding } from "./find";
import { showFailure } from "./job";
import { handOnMapData, sightTheRest } from "./map-data";
import { type Collection, type Entry, entriesOf } from "./model";
import { follow } from "./navigation";
import { noteChecked, rankAnew, scan, scanning, tellCore } from "./scan";
import { clearSearch } from "./search";
import { collections, revision, workspaceWorker } from "./workers";

/** An edit, an undo or a redo is under way. The next must wait, or it would be made to what the page no longer shows. */
export const isChanging = signal(false);
/** Counts the changes to any working copy. */
export const changeCount = signal(0);

/** Asks the core how a working copy stands. Returns the entries that it did not have a moment ago. */
export async function refresh(collection: Collection, isScanning: boolean): Promise<Entry[]> {
  const [, snapshot, statuses, backups] = await Promise.all([
    tellCore(collection),
    workspaceWorker.call("snapshot", collection.id),
    workspaceWorker.call("statuses", collection.id, isScanning),
    workspaceWorker.call("backups", collection.id),
  ]);
  const before = new Set(entriesOf(collection));
  arrange(collection, snapshot, statuses);
  if (JSON.stringify(backups) !== JSON.stringify(collection.backups)) collection.backups = backups;
  const fresh = entriesOf(collection).filter((entry) => !before.has(entry));
  handOnMapData(before, fresh);
  return fresh;
}

/** Shows a working copy after a change. `checked` holds the checks of the files that the change wrote. */
async function show(collection: Collection, checked: ReadonlyMap<BlobId, Checked>): Promise<void> {
  const fresh = await refresh(collection, true);
  for (const entry of fresh) {
    // With side files, the world may hold more than the change looked at.
    const known = entry.blobs.length === 1 ? checked.get(entry.blobs[0] ?? -1) : undefined;
    if (known && !entry.summary) noteChecked(entry, known);
  }
  const unchecked = fresh.filter(({ summary, error }) => !summary && error === undefined);
  await refresh(collection, unchecked.length > 0 || scanning.peek() !== undefined);
  collection.worlds.forEach(rankAnew);
  clearSearch();
  clearFinding();
  collections.value = [...collections.value];
  revision.value++;
  changeCount.value++;
  void scan(unchecked);
  sightTheRest().catch(showFailure);
  await follow(collection, fresh);
}

/** Shows a change that the core has just taken. `freed` are the blobs of the changes that can no longer be redone. */
export function afterChange(
  collection: Collection,
  written: BlobId[],
  freed: BlobId[],
  checked: ReadonlyMap<BlobId, Checked> = new Map(),
): Promise<void> {
  for (const blob of written) collection.results.add(blob);
  for (const blob of freed) collection.results.delete(blob);
  release(freed);
  if (collection.downloaded !== undefined && collection.downloaded > collection.cursor)
    collection.downloaded = undefined;
  return show(collection, checked);
}

export async function exclusively(work: () => Promise<void>): Promise<void> {
  if (isChanging.peek()) throw new Error("The last change is still being made. Try again in a moment.");
  isChanging.value = true;
  try {
    await work();
  } finally {
    isChanging.value = false;
  }
}

/** Undoes or redoes, until this many changes are in force. */
export async function moveTo(collection: Collection, cursor: number): Promise<void> {
  if (cursor < 0 || cursor > collection.changes.length) return;
  await exclusively(async () => {
    await workspaceWorker.call("moveTo", collection.id, cursor);
    await show(collection, new Map());
  });
}
