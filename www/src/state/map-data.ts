// What the check of each region leaves for the map: a small picture, pins and likely bases.

import { signal } from "@preact/signals";
import { asResult, pool } from "../core/pool";
import type { MapData, Sketch } from "../core/types";
import { type Column, type Entry, entriesOfWorld, nounOf, type World } from "./model";
import { collections } from "./workers";

/** The pixels of all of a world's sketches together. Halved copies add a third. */
const SKETCH_BYTES = 64 << 20;
const SMALLEST_SIDE = 8;
/** The width of a large map, in CSS pixels, which a whole world should fill without a second reading. */
const MAP_WIDTH = 900;
/** The delay before new map data is shown. During a check it is shown sooner, with the verdicts. */
const REFRESH_MILLISECONDS = 600;
const NOTHING: MapData = { sketch: undefined, pins: [], bases: [] };

/** Changes when new map data has arrived. */
export const mapDataRevision = signal(0);

const sides = new WeakMap<World["dimensions"], number>();
const underWay = new Set<Entry>();
let refresh: ReturnType<typeof setTimeout> | undefined;

/** The pixels along a side of a file's sketch. None for a file that is on no map of terrain. */
export function sketchSideOf({ dimension }: Entry): number | undefined {
  if (!dimension || nounOf(dimension.world) !== "chunk") return undefined;
  const { dimensions } = dimension.world;
  const regions = sides.get(dimensions) ?? dimensions.reduce((sum, { columns }) => sum + columns.size, 0);
  sides.set(dimensions, regions);
  const sharp = Math.max(128, 2 ** Math.floor(Math.log2(MAP_WIDTH / Math.sqrt(dimension.columns.size))));
  const affordable = 2 ** Math.floor(Math.log2(Math.sqrt(SKETCH_BYTES / 4 / regions)));
  return Math.max(SMALLEST_SIDE, Math.min(16 * dimension.span, sharp, affordable));
}

export function sketchOf({ entries }: Column): Sketch | undefined {
  return entries.find(({ mapData }) => mapData?.sketch)?.mapData?.sketch;
}

/** Whether a file's part of the map is still to come. */
export function awaitsMapData(entry: Entry): boolean {
  return entry.error === undefined && (!entry.mapData || entry.isMapDataStale === true);
}

export function showMapData(): void {
  clearTimeout(refresh);
  refresh = undefined;
  mapDataRevision.value++;
}

export function noteMapData(entry: Entry, mapData: MapData): void {
  Object.assign(entry, { mapData, isMapDataStale: false });
  refresh ??= setTimeout(showMapData, REFRESH_MILLISECONDS);
}

/** Moves each file's map data to its new entry, marked as stale, so that the old picture shows until it is redrawn. */
export function handOnMapData(before: Iterable<Entry>, fresh: Entry[]): void {
  const heirs = new Map(fresh.map((entry) => [entry.file, entry]));
  for (const earlier of before) {
    const heir = heirs.get(earlier.file);
    if (!heir || !earlier.mapData) continue;
    Object.assign(heir, { mapData: earlier.mapData, isMapDataStale: true });
    earlier.mapData = undefined;
  }
}

/** Draws the files that were checked without a picture, such as the results of a change. */
export async function sightTheRest(): Promise<void> {
  const entries = collections.peek().flatMap(({ worlds }) => worlds.flatMap(entriesOfWorld));
  const lacking = entries.filter((entry) => entry.summary && awaitsMapData(entry) && !underWay.has(entry));
  for (const entry of lacking) underWay.add(entry);
  await pool.each(
    lacking,
    async (entry, core) => {
      const side = collections.peek().includes(entry.collection) ? sketchSideOf(entry) : undefined;
      const mapData = side && (await core.call("sight", entry.source, side).catch(asResult));
      noteMapData(entry, !mapData || mapData instanceof Error ? NOTHING : mapData);
      underWay.delete(entry);
    },
    new AbortController().signal,
  );
  showMapData();
}
