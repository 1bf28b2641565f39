// Opening and closing what the user gives.

import { computed, signal } from "@preact/signals";
import { hold, itemOf, release } from "../core/blobs";
import { messageOf } from "../core/client";
import { fileName } from "../core/format";
import type { Example, Item } from "../core/types";
import { afterChange, refresh } from "./changes";
import { clearFinding } from "./find";
import { failure, jobCore, runJob } from "./job";
import { followLog, logsAmong } from "./logs";
import { type Collection, type Entry, entriesOf, entriesOfWorld, hasUnsavedChanges, type World } from "./model";
import { openEntry, showAnything, shownDimension, shownEntry, showWorld } from "./navigation";
import { markOnce, markOpened, viewer } from "./open-file";
import { hashTheRest, scan } from "./scan";
import { type FileGroup, groupsOf } from "./unpack";
import { collections, workspaceWorker } from "./workers";

export const hasFiles = computed(() => collections.value.length > 0);
/** Set by a dialog that wants dropped files for itself. */
export const dropTaker = signal<((items: Item[]) => void) | undefined>(undefined);

let nextId = 0;
let adding: Promise<unknown> = Promise.resolve();

export function allEntries(): Entry[] {
  return collections.value.flatMap(entriesOf);
}

function newCollection({ name, given, folders }: FileGroup): Collection {
  return {
    id: nextId++,
    name: given === "picked" ? "Files" : name,
    given,
    worlds: [],
    others: [],
    known: new Map(),
    originals: new Set(),
    results: new Set(),
    changes: [],
    cursor: 0,
    hasDamagedSave: false,
    downloaded: undefined,
    backups: [],
    logs: [],
    folders,
  };
}

/** Why a group of files has nothing, or no terrain, to show. */
function complaintAbout({ name, given, items }: FileGroup, collection: Collection): string | undefined {
  if (collection.worlds.length > 0) return undefined;
  if (given === "picked") {
    // Of single files, only those out of a console save have a folder.
    const save = items.find(({ path }) => path.includes("/"))?.path.split("/")[0];
    return save && `${save} holds no terrain. Open the folder that holds it and its GAMEDATA_ files.`;
  }
  return collection.others.length > 0
    ? undefined
    : `${name} holds no region or NBT files. Choose a world, or its region folder.`;
}

/** Each folder and zip gets a working copy of its own, and all single files share one. Returns the new entries. */
async function open(group: FileGroup): Promise<Entry[]> {
  const shared = collections.value.find(({ given }) => given === "picked" && group.given === "picked");
  const collection = shared ?? newCollection(group);
  const files = group.items.map((item) => hold(item));
  for (const { blob } of files) collection.originals.add(blob);
  const [file] = files;
  // A failure is ignored here, because opening the file reports it.
  if (file && files.length === 1 && group.given === "picked" && !hasFiles.peek())
    viewer.call("readAhead", { item: itemOf(file), sides: [], wholeFolder: false }).catch(() => undefined);
  const [, , entries] = await Promise.all([
    workspaceWorker.call("addFiles", collection.id, group.given, files),
    workspaceWorker.call("addOmissions", collection.id, group.omissions),
    refresh(collection, true),
  ]);
  failure.value = complaintAbout(group, collection) ?? failure.value;
  collection.logs.push(...(await logsAmong(group.items)));
  if (collection.worlds.length === 0 && entriesOf(collection).length === 0) forget(collection);
  else collections.value = [...collections.value.filter((other) => other !== collection), collection];
  return entries;
}

/** Gives side files that were dropped by themselves to the shown world, if it lacks them. */
async function giveToShownWorld(added: Item[]): Promise<boolean> {
  const world = shownDimension.value?.world;
  if (world?.collection.given !== "folder" || added.some(({ path }) => path.includes("/"))) return false;
  const files = added.map((item) => hold(item));
  const blobs = files.map(({ blob }) => blob);
  const freed = await workspaceWorker.call(
    "adoptSideFiles",
    world.collection.id,
    world.folder,
    shownEntry.value?.file,
    files,
  );
  if (freed) await afterChange(world.collection, blobs, freed);
  else release(blobs);
  return freed !== undefined;
}

/** A lone region says more in its own view than on a map. A world without any has only its check-up to show. */
function isWorthAMap(world: World, fresh: ReadonlySet<Entry>): boolean {
  const entries = entriesOfWorld(world);
  const isWhole = world.vital !== undefined || (world.collection.given === "folder" && world.status.checkUp.total > 0);
  return entries.length === 0 || entries.filter((entry) => fresh.has(entry)).length > (isWhole ? 0 : 1);
}

async function add(given: Item[]): Promise<void> {
  const logs = await logsAmong(given.filter(({ path }) => !path.includes("/")));
  const added = given.filter((item) => !logs.includes(item));
  if (added.length > 0 && !(await giveToShownWorld(added))) await openAll(added);
  // Crash reports are named by their time.
  const newest = logs.sort((a, b) => a.path.localeCompare(b.path)).at(-1);
  if (newest) await followLog(newest);
}

async function openAll(added: Item[]): Promise<void> {
  const [fresh, before] = [new Set<Entry>(), collections.value];
  for (const group of await groupsOf(added)) for (const entry of await open(group)) fresh.add(entry);
  const touched = collections.value.filter(
    (collection) => !before.includes(collection) || entriesOf(collection).some((entry) => fresh.has(entry)),
  );
  const world = touched.flatMap(({ worlds }) => worlds).find((world) => isWorthAMap(world, fresh));
  const [shown, [first]] = [world?.dimensions[0], fresh];
  if (shown) showWorld(shown);
  else if (first) void openEntry(first, undefined, false);
  // A folder can hold thousands of player files, which are checked only when they are opened.
  const isChecked = (entry: Entry): unknown => entry.dimension || entry.isVital || entry.collection.given === "picked";
  const unchecked = [...fresh].filter((entry) => isChecked(entry) && (shown || entry !== first));
  // A world's name and spawn should not wait for its regions, and its map fills in from the middle.
  const turnOf = ({ isVital, dimension, region: [x, , z] = [0, 0, 0] }: Entry): number =>
    isVital ? -1 : (dimension === shown ? 0 : 1e9) + Math.hypot(x + 0.5, z + 0.5);
  void scan(unchecked.sort((a, b) => turnOf(a) - turnOf(b))).then(async (finished) => {
    if (finished && shown) markOnce("verified");
    for (const collection of touched) if (collection.given === "folder") await hashTheRest(collection);
  });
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

/** Opens a file of a list. An archive among a server's files is a world of its own. */
export function activate(entry: Entry): void {
  const { item } = entry.source;
  if (/\.(zip|tar|tgz|tar\.gz)$/i.test(item.path)) addFiles([{ ...item, path: fileName(item.path) }]);
  else void openEntry(entry);
}

export async function openExample(which: Example): Promise<void> {
  addFiles((await runJob("Generating the example", ({ listen }) => jobCore.watch(listen, "example", which))) ?? []);
}

function forget(collection: Collection): void {
  collections.value = collections.value.filter((other) => other !== collection);
  release([...collection.originals, ...collection.results]);
  void workspaceWorker.call("closeWorkspace", collection.id);
}

/** Forgets a folder or a zip with all its worlds. Returns false if the user keeps it for its changes. */
export function closeCollection(collection: Collection): boolean {
  if (hasUnsavedChanges(collection) && !confirm("Close it, and drop the changes that you have not downloaded?"))
    return false;
  forget(collection);
  clearFinding();
  showAnything();
  return true;
}

addEventListener("beforeunload", (event) => {
  if (collections.peek().some(hasUnsavedChanges)) event.preventDefault();
});
