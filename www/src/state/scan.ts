import { batch, signal } from "@preact/signals";
import { unhashed } from "../core/blobs";
import { type Core, WorkerDied } from "../core/client";
import { asResult, pool } from "../core/pool";
import type { Checked, Heavy, Scanned } from "../core/types";
import { type Activity, pace, showFailure } from "./job";
import { noteMapData, showMapData, sightTheRest, sketchSideOf } from "./map-data";
import { type Collection, type Entry, entriesOfWorld, sizeOf, type World } from "./model";
import { collections, revision, workspaceWorker } from "./workers";

const HEAVIEST = 100;
/** Redrawing a large world for each of its files would leave no time for anything else. */
const REFRESH_MILLISECONDS = 400;
const HASHED_AT_ONCE = 50;

export type HeavyChunk = Heavy & { entry: Entry };

export const scanning = signal<Activity | undefined>(undefined);

const heaviest = new WeakMap<World, HeavyChunk[]>();
/** The results of checks that the core has not been given yet. */
const untold = new Map<Collection, Scanned[]>();
let refresh: ReturnType<typeof setTimeout> | undefined;

export function tellCore(collection: Collection): Promise<void> {
  const files = untold.get(collection) ?? [];
  untold.delete(collection);
  return workspaceWorker.call("noteScanned", collection.id, files);
}

export async function showVerdicts(isScanning: boolean): Promise<void> {
  clearTimeout(refresh);
  refresh = undefined;
  const update = async (collection: Collection): Promise<void> => {
    const [, statuses] = await Promise.all([
      tellCore(collection),
      workspaceWorker.call("statuses", collection.id, isScanning),
    ]);
    if (statuses.length !== collection.worlds.length) return;
    for (const [at, world] of collection.worlds.entries()) world.status = statuses[at] ?? world.status;
  };
  await Promise.all(collections.peek().map(update)).catch(showFailure);
  // Both signals repaint the map, so they change together.
  batch(() => {
    if (isScanning) showMapData();
    revision.value++;
  });
}

function showSoon(): void {
  refresh ??= setTimeout(() => showVerdicts(scanning.peek() !== undefined), REFRESH_MILLISECONDS);
}

export function heaviestOf(world: World): HeavyChunk[] {
  return heaviest.get(world) ?? [];
}

function rank(world: World, chunks: HeavyChunk[], entries: Entry[]): void {
  const all = [...chunks, ...entries.flatMap((entry) => (entry.heavy ?? []).map((heavy) => ({ ...heavy, entry })))];
  heaviest.set(world, all.sort((a, b) => b.decoded - a.decoded).slice(0, HEAVIEST));
}

/** Ranks a world's heaviest chunks again, after a change has replaced some of its files. */
export function rankAnew(world: World): void {
  rank(world, [], entriesOfWorld(world));
}

/** Keeps the result of a file's check. */
export function noteChecked(entry: Entry, result: Checked | Error): void {
  const { collection, blobs, dimension } = entry;
  const files = untold.get(collection) ?? [];
  untold.set(collection, files);
  if (result instanceof Error) {
    const hasDied = result instanceof WorkerDied;
    Object.assign(entry, { error: result.message, isUnchecked: hasDied });
    files.push({ blobs, error: result.message, hasDied });
  } else {
    Object.assign(entry, { summary: result.summary, heavy: result.heavy, error: undefined, isUnchecked: false });
    files.push({ blobs, facts: result.facts });
    const others = dimension && heaviestOf(dimension.world).filter((chunk) => chunk.entry !== entry);
    if (dimension && others) rank(dimension.world, others, [entry]);
  }
  showSoon();
}

async function check(entry: Entry, core: Core): Promise<void> {
  const world = entry.dimension?.world;
  const floor = (world && heaviestOf(world)[HEAVIEST - 1]?.decoded) ?? 0;
  const result = await core.call("check", entry.source, floor, sketchSideOf(entry)).catch(asResult);
  if (!(result instanceof Error) && result.mapData) noteMapData(entry, result.mapData);
  noteChecked(entry, result);
}

let unfinished = new Set<Entry>();

/** Checks these files, and any that an earlier call had not reached. Resolves to whether it got to the end. */
export async function scan(entries: Entry[]): Promise<boolean> {
  if (entries.length === 0) return true;
  const queue = [...new Set([...entries, ...(scanning.value ? unfinished : [])])];
  scanning.value?.cancel();
  const left = new Set(queue);
  unfinished = left;
  const stop = new AbortController();
  const cancel = (): void => stop.abort();
  const isCurrent = (): boolean => scanning.peek()?.cancel === cancel;
  // An empty file still takes a moment.
  const weight = (entry: Entry): number => sizeOf(entry.source.item) + 20_000;
  const total = queue.reduce((sum, entry) => sum + weight(entry), 0);
  const timed = pace();
  let done = 0;
  const show = (): void => {
    scanning.value = {
      label: `Checked ${queue.length - left.size} of ${queue.length} files`,
      ...timed(done / total),
      cancel,
    };
  };
  show();
  try {
    const checkNext = async (entry: Entry, core: Core): Promise<void> => {
      if (collections.peek().includes(entry.collection)) await check(entry, core);
      left.delete(entry);
      done += weight(entry);
      if (isCurrent()) show();
    };
    await pool.each(queue, checkNext, stop.signal);
    sightTheRest().catch(showFailure);
    return true;
  } catch (error) {
    showFailure(error);
    return false;
  } finally {
    showMapData();
    await showVerdicts(!isCurrent());
    if (isCurrent()) scanning.value = undefined;
  }
}

/** Reads the files that no check reads, so that a later change to them is noticed too. */
export async function hashTheRest({ originals }: Collection): Promise<void> {
  const items = unhashed(originals);
  for (let start = 0; start < items.length; start += HASHED_AT_ONCE) {
    // A file that has changed is reported by the read itself.
    await pool
      .run((core) => core.call("readThrough", items.slice(start, start + HASHED_AT_ONCE)))
      .catch(() => undefined);
  }
}
