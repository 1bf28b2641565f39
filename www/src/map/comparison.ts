// What changed in a world since one of its backups.

import { signal } from "@preact/signals";
import { sourceOf } from "../core/blobs";
import type { Core } from "../core/client";
import { asResult, pool } from "../core/pool";
import type { BackupId, PairView, Shifted } from "../core/types";
import { runJob } from "../state/job";
import type { World } from "../state/model";
import { workspaceWorker } from "../state/workers";

/** Of several that apply to a chunk, the later is shown. */
export const DIFFERENCES = ["saved", "added", "removed", "rebuilt"] as const;
export type Difference = (typeof DIFFERENCES)[number];

export interface RegionDifference {
  /** The dimension's id, and its name. */
  dimension: string;
  name: string;
  x: number;
  z: number;
  /** For each column of the map, 1 plus its position in `DIFFERENCES`, or 0. */
  marks: Uint8Array;
  counts: Record<Difference, number>;
  /** The layer of the first difference. */
  layer: number;
  error?: string | undefined;
}

export const worldComparison = signal<{ world: World; backup: BackupId; regions: RegionDifference[] } | undefined>(
  undefined,
);

/** By the blobs that were compared, so that after a change only its regions are read again. */
let known = new Map<string, RegionDifference>();

function differenceOf({ key, shift, rebuilt }: Shifted): Difference {
  const isTerrain = key >> 24 === 0;
  if (shift === "changed" || !isTerrain) return rebuilt ? "rebuilt" : "saved";
  return shift;
}

async function compareRegion(pair: PairView, span: number, core: Core): Promise<RegionDifference> {
  const found = await core.call("shiftsOf", pair.theirs.map(sourceOf), pair.ours.map(sourceOf)).catch(asResult);
  const [shifts, error] = found instanceof Error ? [[], found.message] : [found];
  const marks = new Uint8Array(span * span);
  for (const shifted of shifts) {
    const mark = 1 + DIFFERENCES.indexOf(differenceOf(shifted));
    if (shifted.column !== undefined) marks[shifted.column] = Math.max(marks[shifted.column] ?? 0, mark);
  }
  const counts = { saved: 0, added: 0, removed: 0, rebuilt: 0 };
  for (const mark of marks) {
    const difference = DIFFERENCES[mark - 1];
    if (difference) counts[difference]++;
  }
  const [x, z] = pair.region;
  return { dimension: pair.dimension, name: pair.name, x, z, marks, counts, layer: (shifts[0]?.key ?? 0) >> 24, error };
}

/** Without a backup, it takes the overlay away. */
export async function compareWorld(world: World, backup: BackupId | undefined): Promise<void> {
  worldComparison.value = undefined;
  if (backup === undefined) return;
  await runJob("Comparing with the backup", async ({ report, signal }) => {
    const pairs = await workspaceWorker.call("pairs", world.collection.id, backup, world.folder);
    const compared = new Map<string, RegionDifference>();
    const compare = async (pair: PairView, core: Core): Promise<void> => {
      const key = JSON.stringify(pair);
      compared.set(key, known.get(key) ?? (await compareRegion(pair, world.dimensions[0]?.span ?? 32, core)));
      report(compared.size / pairs.length);
    };
    await pool.each(pairs, compare, signal);
    known = compared;
    const regions = [...compared.values()].filter(({ error, marks }) => error || marks.some(Boolean));
    worldComparison.value = { world, backup, regions };
  });
}
