// Turns the core's picture of a workspace into the page's. Worlds, dimensions and unchanged regions stay the
// same objects, so that cameras and drawn tiles outlive a change.

import { sourceOf } from "../core/blobs";
import type { Listed, ListedDimension, Snapshot, WorldStatusView } from "../core/types";
import { type Collection, type Column, columnKey, type Dimension, type Entry, type World } from "./model";

function entryOf(collection: Collection, { files }: Snapshot, listed: Listed): Entry[] {
  const [file, sides] = [files[listed.file], listed.sides.flatMap((side) => files[side] ?? [])];
  if (!file) return [];
  const blobs = [file, ...sides].map(({ blob }) => blob);
  const entry = collection.known.get(String(blobs)) ?? {
    collection,
    file: file.id,
    blobs,
    source: sourceOf({ file, sides, wholeFolder: collection.given !== "picked" }),
    region: listed.region,
    layer: listed.layer,
  };
  collection.known.set(String(blobs), entry);
  return [Object.assign(entry, { dimension: undefined })];
}

function columnsOf(entries: Entry[], earlier: Map<string, Column> | undefined): Map<string, Column> {
  const columns = new Map<string, Column>();
  for (const entry of entries) {
    const [x = 0, , z = 0] = entry.region ?? [];
    const column = columns.get(columnKey(x, z)) ?? { x, z, entries: [] };
    column.entries.push(entry);
    columns.set(columnKey(x, z), column);
  }
  for (const [key, { entries }] of columns) {
    const old = earlier?.get(key);
    if (old?.entries.length === entries.length && old.entries.every((entry, at) => entry === entries[at]))
      columns.set(key, old);
  }
  return columns;
}

function dimensionOf(world: World, snapshot: Snapshot, { files, ...listed }: ListedDimension): Dimension {
  const earlier = world.dimensions.find(({ name }) => name === listed.name);
  const entries = files.flatMap((file) => entryOf(world.collection, snapshot, file));
  const state = { ...listed, world, entries, columns: columnsOf(entries, earlier?.columns) };
  const dimension = earlier ? Object.assign(earlier, state) : state;
  for (const entry of entries) {
    entry.dimension = dimension;
    entry.source.level = world.vital?.source.item;
  }
  return dimension;
}

export function arrange(collection: Collection, snapshot: Snapshot, statuses: WorldStatusView[]): void {
  const { catalog, changes, cursor, hasDamagedSave } = snapshot;
  const others = new Map(catalog.others.map((listed) => [listed.file, entryOf(collection, snapshot, listed)]));
  const worlds = catalog.worlds.flatMap(({ folder, dimensions, ...listed }, at) => {
    const status = statuses[at];
    if (!status) return [];
    const [vital] = others.get(listed.vital ?? -1) ?? [];
    if (vital) vital.isVital = true;
    const state = { status, vital, data: listed.data.flatMap((file) => others.get(file) ?? []) };
    const earlier = collection.worlds.find((world) => world.folder === folder);
    const name = folder.split("/").at(-2) ?? collection.name;
    const world: World = earlier
      ? Object.assign(earlier, state)
      : { ...state, collection, name, folder, dimensions: [] };
    world.dimensions = dimensions.map((dimension) => dimensionOf(world, snapshot, dimension));
    return [world];
  });
  Object.assign(collection, { worlds, others: [...others.values()].flat(), changes, cursor, hasDamagedSave });
}
