import { signal } from "@preact/signals";
import { Cancelled, messageOf } from "../core/client";
import { asResult, pool } from "../core/pool";
import type { HitView } from "../core/types";
import type { Entry } from "./model";
import { addSkips, type Skips } from "./skips";
import { utilityWorker } from "./workers";

/** Hits past this many are counted and shown on the map, but not listed. */
const LISTED = 20_000;

export type Hit = HitView & { entry: Entry };

export interface Search {
  query: string;
  /** The files that were searched. */
  entries: Entry[];
  hits: Hit[];
  total: number;
  /** For each file with a hit, its slots and their columns on the map. */
  places: Map<Entry, { keys: Uint32Array; columns: Uint32Array }>;
  skips: Skips;
  /** Files that could not be read. */
  failed: number;
  error?: string;
  stopped?: boolean;
  /** Present while it runs. */
  running?: { fraction: number; cancel(): void } | undefined;
}

export const search = signal<Search | undefined>(undefined);

export function clearSearch(): void {
  search.value?.running?.cancel();
  search.value = undefined;
}

/** Searches files, or `only` one slot. Hits appear as each file is finished. */
export async function startSearch(query: string, entries: Entry[], only?: number): Promise<void> {
  search.value?.running?.cancel();
  const stop = new AbortController();
  const state: Search = { query, entries, hits: [], total: 0, places: new Map(), skips: new Map(), failed: 0 };
  const cancel = (): void => stop.abort();
  const show = (rest: Partial<Search>): void => {
    if (search.peek()?.hits === state.hits) search.value = { ...state, ...rest };
  };
  search.value = { ...state, running: { fraction: 0, cancel } };
  let done = 0;
  try {
    await utilityWorker.call("checkQuery", query);
    await pool.each(
      entries,
      async (entry, core) => {
        const found = await core
          .call("search", entry.source, query, only, Math.max(0, LISTED - state.hits.length))
          .catch(asResult);
        if (found instanceof Error) state.failed++;
        else {
          addSkips(state.skips, found.skipped);
          for (const hit of found.hits) state.hits.push({ ...hit, entry });
          state.total += found.total;
          if (found.total > 0) state.places.set(entry, { keys: found.keys, columns: found.columns });
        }
        show({ running: { fraction: ++done / entries.length, cancel } });
      },
      stop.signal,
    );
    show({});
  } catch (error) {
    show(error instanceof Cancelled ? { stopped: true } : { error: messageOf(error) });
  }
}
