// What lies at a place of the map. One worker keeps the region that was asked about last.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Core } from "../core/client";
import type { SpotView } from "../core/types";
import { type Column, columnKey, type Dimension, type Entry, layerOf, spanOf } from "../state/model";

export const lookout = new Core();

export interface Located {
  chunk: [x: number, z: number];
  /** The chunk's place in its region. */
  x: number;
  z: number;
  column: Column | undefined;
}

export function locate(dimension: Dimension, blockX: number, blockZ: number): Located {
  const [span, chunkX, chunkZ] = [spanOf(dimension), Math.floor(blockX / 16), Math.floor(blockZ / 16)];
  const [regionX, regionZ] = [Math.floor(chunkX / span), Math.floor(chunkZ / span)];
  const column = dimension.columns.get(columnKey(regionX, regionZ));
  return { chunk: [chunkX, chunkZ], x: chunkX - regionX * span, z: chunkZ - regionZ * span, column };
}

/** The file to open for a chunk: that of the wanted layer, or else one in which the chunk is damaged, or its terrain. */
export function entryAt(dimension: Dimension, { column, x, z }: Located, layer: number | undefined): Entry | undefined {
  const entries = column?.entries ?? [];
  const ofLayer = (wanted: number | undefined): Entry | undefined =>
    entries.find((entry) => layerOf(entry) === wanted && entry.summary?.chunks !== 0);
  const isDamaged = ({ summary }: Entry): unknown => summary?.damaged.includes(x + spanOf(dimension) * z);
  return ofLayer(layer) ?? entries.find(isDamaged) ?? ofLayer(0) ?? entries[0];
}

export async function spotAt(dimension: Dimension, x: number, z: number, cut?: number): Promise<SpotView | undefined> {
  const { column } = locate(dimension, x, z);
  const entry = column?.entries.find(({ mapData }) => mapData?.sketch);
  if (!column || !entry) return undefined;
  const side = 16 * spanOf(dimension);
  const isPlain = entry.summary?.verdict.severity !== "error" && entry.source.sides.length === 0;
  const asked = lookout.call("spotAt", entry.source, !isPlain, x - column.x * side, z - column.z * side, cut);
  // A file that cannot be read is reported by the check.
  return asked.catch(() => undefined);
}

/** The block under the pointer. Only the latest place is asked for, however fast the pointer moves. */
export function useSpot(
  dimension: Dimension,
  block: [number, number] | undefined,
  cut: number | undefined,
): SpotView | undefined {
  const [spot, setSpot] = useState<SpotView | undefined>(undefined);
  const queue = useRef<{ next?: (() => Promise<SpotView | undefined>) | undefined; isBusy?: boolean }>({}).current;
  const [x, z] = block?.map(Math.floor) ?? [];
  const work = async (): Promise<void> => {
    queue.isBusy = true;
    for (let ask = queue.next; ask; ask = queue.next) {
      queue.next = undefined;
      setSpot(await ask());
    }
    queue.isBusy = false;
  };
  useLayoutEffect(() => {
    queue.next = async () => (x === undefined || z === undefined ? undefined : spotAt(dimension, x, z, cut));
    if (!queue.isBusy) void work();
  }, [dimension, x, z, cut]);
  return spot;
}
