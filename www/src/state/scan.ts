import { signal } from "@preact/signals";
import type { Core } from "../core/client";
import { asResult, pool } from "../core/pool";
import type { Heavy } from "../core/types";
import { type Activity, pace, showFailure } from "./job";
import { type Entry, sizeOf, type World } from "./model";

const HEAVIEST = 100;
/** Redrawing a large world for each of its files would leave no time for anything else. */
const REFRESH_MILLISECONDS = 400;

export type HeavyChunk = Heavy & { entry: Entry };

/** Changes when summaries have. Entries are updated in place, because a world has tens of thousands. */
export const revision = signal(0);
export const scanning = signal<Activity | undefined>(undefined);

const heaviest = new WeakMap<World, HeavyChunk[]>();
let refresh: ReturnType<typeof setTimeout> | undefined;

export function changed(now = false): void {
  if (now) clearTimeout(refresh);
  else if (refresh !== undefined) return;
  const bump = (): void => {
    refresh = undefined;
    revision.value++;
  };
  if (now) bump();
  else refresh = setTimeout(bump, REFRESH_MILLISECONDS);
}

export function heaviestOf(world: World): HeavyChunk[] {
  return heaviest.get(world) ?? [];
}

async function summarise(entry: Entry, core: Core): Promise<void> {
  const world = entry.dimension?.world;
  const floor = (world && heaviestOf(world)[HEAVIEST - 1]?.decoded) ?? 0;
  const result = await core.call("summaryOf", entry.source, floor).catch(asResult);
  if (result instanceof Error) {
    entry.error = result.message;
    return;
  }
  entry.summary = result.summary;
  if (!world || result.heavy.length === 0) return;
  const merged = [
    ...heaviestOf(world).filter((chunk) => chunk.entry !== entry),
    ...result.heavy.map((heavy) => ({ ...heavy, entry })),
  ];
  heaviest.set(world, merged.sort((a, b) => b.decoded - a.decoded).slice(0, HEAVIEST));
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
    const check = async (entry: Entry, core: Core): Promise<void> => {
      await summarise(entry, core);
      left.delete(entry);
      done += weight(entry);
      if (isCurrent()) show();
      changed();
    };
    await pool.each(queue, check, stop.signal);
    return true;
  } catch (error) {
    showFailure(error);
    return false;
  } finally {
    if (isCurrent()) scanning.value = undefined;
    changed(true);
  }
}
