// The search in plain words.

import { signal } from "@preact/signals";
import { itemsOf } from "../core/blobs";
import { Cancelled, messageOf } from "../core/client";
import { asResult, pool } from "../core/pool";
import type { FileId, Finds, FindView } from "../core/types";
import { entriesOfWorld, layerOf, type World } from "./model";
import { addSkips, type Skips } from "./skips";
import { utilityWorker, workspaceWorker } from "./workers";

/** Hits past this many are counted and shown on the map, but not listed. */
const LISTED = 20_000;
const REFRESH_MILLISECONDS = 250;
/** Players first, and blocks, which come by the million, last. */
const ORDER: FindView["thing"][] = ["player", "item", "entity", "block"];

export interface Find extends FindView {
  /** The game's id. */
  dimension: string;
  file: FileId;
}

export interface FindState {
  world: World;
  words: string;
  hits: Find[];
  total: number;
  /** By dimension, for each file: the x, the z and the count of every square with hits. */
  squares: Map<string, Int32Array[]>;
  skips: Skips;
  /** Files that could not be searched. */
  failed: number;
  error?: string;
  stopped?: boolean;
  /** Present while it runs. */
  running?: { fraction: number; cancel(): void } | undefined;
}

export const findState = signal<FindState | undefined>(undefined);

export function clearFinding(): void {
  findState.value?.running?.cancel();
  findState.value = undefined;
}

function add(state: FindState, dimension: string, file: FileId, { hits, total, squares, skipped }: Finds): void {
  for (const hit of hits.slice(0, LISTED - state.hits.length)) state.hits.push({ ...hit, dimension, file });
  const own = state.squares.get(dimension) ?? [];
  state.squares.set(dimension, own);
  if (total > 0) own.push(squares);
  state.total += total;
  addSkips(state.skips, skipped);
}

/** Hits appear as files are finished. */
export async function startFinding(world: World, words: string): Promise<void> {
  findState.value?.running?.cancel();
  const stop = new AbortController();
  const cancel = (): void => stop.abort();
  const state: FindState = { world, words, hits: [], total: 0, squares: new Map(), skips: new Map(), failed: 0 };
  const show = (rest: Partial<FindState>): void => {
    const hits = state.hits.toSorted((a, b) => ORDER.indexOf(a.thing) - ORDER.indexOf(b.thing));
    if (findState.peek()?.squares === state.squares) findState.value = { ...state, hits, ...rest };
  };
  findState.value = { ...state, hits: [], running: { fraction: 0, cancel } };
  // Points of interest repeat what the blocks say.
  const entries = entriesOfWorld(world).filter((entry) => layerOf(entry) !== 1 && !entry.dimension?.isLeftover);
  let [done, shownAt] = [0, 0];
  try {
    await utilityWorker.call("checkWords", words);
    const { work, blobs } = await workspaceWorker.call("directory", world.collection.id, world.folder);
    const [documents, unread] = await pool.run(
      (core) => core.call("findInDirectory", work, itemsOf(blobs), words, LISTED),
      stop.signal,
    );
    for (const { dimension, file, finds } of documents) add(state, dimension, file, finds);
    state.failed += unread;
    await pool.each(
      entries,
      async ({ source, dimension, file }, core) => {
        const finds = await core.call("findInRegion", source, words, LISTED - state.hits.length).catch(asResult);
        if (finds instanceof Error) state.failed++;
        else add(state, dimension?.id ?? "", file, finds);
        done++;
        if (performance.now() - shownAt < REFRESH_MILLISECONDS) return;
        shownAt = performance.now();
        show({ running: { fraction: done / entries.length, cancel } });
      },
      stop.signal,
    );
    show({});
  } catch (error) {
    show(error instanceof Cancelled ? { stopped: true } : { error: messageOf(error) });
  }
}
