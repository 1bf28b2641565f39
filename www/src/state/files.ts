import { computed, signal } from "@preact/signals";
import { Core, messageOf } from "../core/client";
import { asResult } from "../core/pool";
import type { Example, Item } from "../core/types";
import { forgetEdits, hasUnsavedEdits } from "./edits";
import { failure, jobCore, runJob } from "./job";
import { type Collection, collect, type Entry, entriesOf, entriesOfWorld, type World } from "./model";
import { openEntry, shownDimension, showWorld } from "./navigation";
import { markOnce, markOpened } from "./open-file";
import { changed, scan } from "./scan";
import { giveToShownWorld } from "./side-files";

/** Short questions about names and text, which should not wait behind a region. */
export const clerk = new Core();

export const collections = signal<Collection[]>([]);
export const hasFiles = computed(() => collections.value.length > 0);
/** Set by a dialog that wants dropped files for itself. */
export const dropTaker = signal<((items: Item[]) => void) | undefined>(undefined);

const loose: { items: Item[]; collection?: Collection } = { items: [] };
let adding: Promise<unknown> = Promise.resolve();

export function allEntries(): Entry[] {
  return collections.value.flatMap(entriesOf);
}

/** Replaces each console save by the files in it. A save that cannot be unpacked stays, to explain itself. */
async function unpacked(items: Item[], candidates: Uint32Array): Promise<Item[]> {
  const inner = new Map<number, Item[]>();
  for (const position of candidates) {
    const item = items[position];
    const files = item && (await clerk.call("unpackSave", item).catch(asResult));
    if (Array.isArray(files)) inner.set(position, files);
  }
  return inner.size === 0 ? items : items.flatMap((item, position) => inner.get(position) ?? item);
}

const paths = (items: Item[]): string[] => items.map(({ path }) => path);

async function folderCollection(name: string, given: Item[]): Promise<Collection> {
  const items = await unpacked(given, await clerk.call("mayBePacked", paths(given), false));
  const collection = collect(name, items, await clerk.call("catalog", paths(items), false), true, []);
  if (collection.worlds.length === 0 && items.some(({ path }) => /(^|\/)db\/(CURRENT|.*\.ldb)$/.test(path))) {
    failure.value = `${name} is a Bedrock Edition world, which has no region files. Only its NBT files open here.`;
  } else if (entriesOf(collection).length === 0) {
    failure.value = `${name} holds no region or NBT files. Choose a world, or its region folder.`;
  }
  return collection;
}

/** Sorts new files into collections: one for each folder and zip, and one that all single files share. */
async function sort(added: Item[]): Promise<Collection[]> {
  const [single, inFolders] = [
    added.filter(({ path }) => !path.includes("/")),
    added.filter(({ path }) => path.includes("/")),
  ];
  const sorted = inFolders[0] ? [await folderCollection(inFolders[0].path.split("/")[0] ?? "", inFolders)] : [];
  const candidates =
    single.length > 0 && !single.every(({ path }) => /\.(mca|sf)$/i.test(path))
      ? await clerk.call("mayBePacked", paths(single), true)
      : new Uint32Array();
  const zips = new Set<Item>();
  for (const item of [...candidates].flatMap((position) => single[position] ?? [])) {
    const inner = await clerk.call("listZip", item).catch(asResult);
    if (inner instanceof Error) failure.value = `${item.path}: ${inner.message}`;
    else if (inner) sorted.push(await folderCollection(item.path, inner));
    if (inner) zips.add(item);
  }
  const files = (
    await unpacked(
      single,
      candidates.filter((position) => !zips.has(single[position] as Item)),
    )
  ).filter((item) => !zips.has(item));
  if (files.length === 0) return sorted;
  loose.items = loose.items.concat(files);
  const [earlier, catalog] = [loose.collection, await clerk.call("catalog", paths(loose.items), true)];
  loose.collection = collect("Files", loose.items, catalog, false, earlier ? entriesOf(earlier) : []);
  collections.value = collections.value.filter((collection) => collection !== earlier);
  // Of single files, only those out of a console save have a folder.
  const save = files.find(({ path }) => path.includes("/"))?.path.split("/")[0];
  if (save && loose.collection.worlds.length === 0) {
    failure.value = `${save} holds no terrain. Open the folder that holds it and its GAMEDATA_ files.`;
  }
  return [...sorted, loose.collection];
}

async function add(added: Item[]): Promise<void> {
  const known = new Set(allEntries());
  const sorted = (await sort(await giveToShownWorld(added, clerk))).filter(
    (collection) => entriesOf(collection).length > 0,
  );
  const isNew = (entry: Entry): boolean => !known.has(entry);
  const worlds = sorted.flatMap(({ worlds }) => worlds);
  // A lone region says more in its own view than on a map.
  const world = worlds.find((world) => entriesOfWorld(world).filter(isNew).length > 1 || world.levelFile);
  const first = sorted.flatMap(entriesOf).find(isNew);
  collections.value = [...collections.value, ...sorted];
  const shown = world && entriesOfWorld(world).some(isNew) ? world.dimensions[0] : undefined;
  if (shown) showWorld(shown);
  else if (first) void openEntry(first, undefined, false);
  // A folder can hold thousands of player files, which are checked only when they are opened.
  const others = sorted.flatMap((collection) =>
    collection.others.filter(({ isVital }) => collection === loose.collection || isVital),
  );
  const unchecked = [
    ...worlds.flatMap(entriesOfWorld),
    ...others.filter((entry) => isNew(entry) && (shown || entry !== first)),
  ];
  void scan(unchecked).then((finished) => finished && shown && markOnce("verified"));
  for (const world of worlds) {
    const item = world.levelFile;
    const level = item && (await clerk.call("level", { item, sides: [], wholeFolder: true }).catch(asResult));
    if (!(level instanceof Error)) world.level = level;
    changed(true);
  }
}

export function addFiles(added: Item[]): void {
  if (added.length === 0) return;
  markOpened();
  failure.value = undefined;
  adding = adding
    .then(() => add(added))
    .catch((error: unknown) => {
      failure.value = messageOf(error);
    });
}

export async function openExample(which: Example): Promise<void> {
  addFiles((await runJob("Generating the example", ({ listen }) => jobCore.watch(listen, "example", which))) ?? []);
}

/** Forgets a world, with everything else in the folder or zip that it came in. */
export function closeWorld(world: World): void {
  const collection = collections.value.find(({ worlds }) => worlds.includes(world));
  const items = (collection ? entriesOf(collection) : []).map(({ source }) => source.item);
  if (items.some(hasUnsavedEdits) && !confirm("Close it, and drop its unsaved edits?")) return;
  forgetEdits(items);
  if (collection === loose.collection) Object.assign(loose, { items: [], collection: undefined });
  shownDimension.value = undefined;
  collections.value = collections.value.filter((other) => other !== collection);
  const [dimension, entry] = [collections.value.flatMap(({ worlds }) => worlds)[0]?.dimensions[0], allEntries()[0]];
  if (dimension) showWorld(dimension);
  else if (entry) void openEntry(entry);
}
