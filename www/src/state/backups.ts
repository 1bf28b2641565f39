// Backups are added to a working copy, serve its repairs and rollbacks, and are never shown or changed themselves.

import { hold } from "../core/blobs";
import type { BackupId, Item } from "../core/types";
import { failure, runJob } from "./job";
import type { Collection } from "./model";
import { shownDimension } from "./navigation";
import { fulfil, type Running } from "./operations";
import { byFolder, type FileGroup, groupsOf } from "./unpack";
import { revision, workspaceWorker } from "./workers";

async function list(collection: Collection): Promise<void> {
  collection.backups = await workspaceWorker.call("backups", collection.id);
  revision.value++;
}

async function add(
  collection: Collection,
  { name, given, items, omissions }: FileGroup,
  running: Running,
): Promise<void> {
  const dimension = shownDimension.peek();
  const files = items.map((item) => hold(item));
  const id = await workspaceWorker.call(
    "addBackup",
    collection.id,
    name,
    given,
    files,
    omissions,
    dimension?.folder ?? "",
  );
  try {
    await fulfil(collection, "backups", running);
    if (dimension) await workspaceWorker.call("requireSameWorld", collection.id, id, dimension.world.folder);
  } catch (error) {
    await workspaceWorker.call("removeBackup", collection.id, id);
    throw error;
  }
}

/** Each folder and each zip is one backup, and all single files are another. */
export async function addBackups(collection: Collection, items: Item[]): Promise<void> {
  if (items.length === 0) return;
  await runJob("Reading the backup", async (running) => {
    const folders = byFolder(items);
    const areParts = await workspaceWorker.call("arePartsOfAWorld", [...folders.keys()]);
    const parts = areParts ? [items] : [...folders.values(), items.filter(({ path }) => !path.includes("/"))];
    for (const part of parts) for (const group of await groupsOf(part)) await add(collection, group, running);
  });
  await list(collection);
}

export async function removeBackup(collection: Collection, id: BackupId): Promise<void> {
  failure.value = undefined;
  await workspaceWorker.call("removeBackup", collection.id, id);
  await list(collection);
}

/** Dates the backups that were found in a world, which nothing has read yet. */
export async function dateBackups(collection: Collection, running: Running): Promise<void> {
  await fulfil(collection, "backups", running);
  const dated = await workspaceWorker.call("backups", collection.id);
  if (JSON.stringify(dated) !== JSON.stringify(collection.backups)) await list(collection);
}
