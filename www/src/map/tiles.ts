import { signal } from "@preact/signals";
import { asResult, pool } from "../core/pool";
import type { Measure, Theme } from "../core/types";
import { type Column, layerOf } from "../state/model";

/** The bound on all cached pictures together. */
const CACHE_BYTES = 96 << 20;

export type Wanted = { column: Column } & (
  | { measure: Measure }
  | { theme: Theme; cut: number | undefined; pixels: number }
);

export interface Tile {
  /** Terrain. */
  picture?: ImageBitmap | undefined;
  /** A measure for each chunk. */
  values?: Float64Array | undefined;
  /** `values` as last coloured. */
  painted?: { scale: unknown; canvas: OffscreenCanvas };
  pixels: number;
}

const ids = new WeakMap<Column, number>();
/** In order of use, the latest last. */
const cache = new Map<string, Tile>();
const loading = new Set<string>();
let [nextId, cached] = [0, 0];
let queue: Wanted[] = [];

/** Changes when a tile has arrived. */
export const restored_entities = signal(0);

function keyOf(wanted: Wanted): string {
  if (!ids.has(wanted.column)) ids.set(wanted.column, nextId++);
  return `${ids.get(wanted.column)} ${"measure" in wanted ? wanted.measure : `${wanted.theme} ${wanted.cut}`}`;
}

const bytesOf = ({ pixels }: Tile): number => Math.max(16_384, 4 * pixels ** 2);

function forget(key: string): void {
  const tile = cache.get(key);
  if (!tile) return;
  tile.picture?.close();
  cached -= bytesOf(tile);
  cache.delete(key);
}

/** The cached tile, which may be coarser than wanted. */
export function tileFor(wanted: Wanted): Tile | undefined {
  const key = keyOf(wanted);
  const tile = cache.get(key);
  if (tile && cache.delete(key)) cache.set(key, tile);
  return tile;
}

async function load(wanted: Wanted): Promise<Tile> {
  const { entries } = wanted.column;
  if ("measure" in wanted) {
    const inOtherLayers = wanted.measure === "size" || wanted.measure === "entities" || wanted.measure === "time";
    const sources = entries.filter((entry) => inOtherLayers || layerOf(entry) === 0).map(({ source }) => source);
    return { pixels: 32, values: await pool.run((core) => core.call("measureOf", sources, wanted.measure)) };
  }
  const source = entries.find(({ mapData }) => mapData?.sketch)?.source;
  return {
    pixels: wanted.pixels,
    picture: source && (await pool.run((core) => core.call("tileOf", source, wanted.theme, wanted.cut, wanted.pixels))),
  };
}

async function work(): Promise<void> {
  for (let wanted = queue.shift(); wanted; wanted = queue.shift()) {
    const key = keyOf(wanted);
    if (loading.has(key)) continue;
    loading.add(key);
    // A file that cannot be drawn is remembered as blank, and the scan reports it.
    const result = await load(wanted).catch(asResult);
    const tile = result instanceof Error ? { pixels: "pixels" in wanted ? wanted.pixels : 32 } : result;
    loading.delete(key);
    forget(key);
    cache.set(key, tile);
    cached += bytesOf(tile);
    for (const oldest of cache.keys()) if (cached > CACHE_BYTES) forget(oldest);
    restored_entities.value++;
  }
}

/** Replaces what is waiting to be loaded. What has left the view is never read. */
export function request(wanted: Wanted[]): void {
  queue = wanted.filter((tile) => !loading.has(keyOf(tile)));
  for (let lane = loading.size; lane < pool.size && queue.length > 0; lane++) void work();
}
