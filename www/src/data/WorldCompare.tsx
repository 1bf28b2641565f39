import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { count, number } from "../core/format";
import { asResult, pool } from "../core/pool";
import type { Shift, Source } from "../core/types";
import { collections } from "../state/files";
import { runJob } from "../state/job";
import { type Column, type Dimension, titleOf, type World } from "../state/model";
import { openEntry } from "../state/navigation";
import { Empty, Select } from "../ui/controls";
import { type SortColumn, SortedList } from "../ui/SortedList";
import { comparedWith } from "./CompareDialog";

export const SHIFTS: Shift[] = ["added", "removed", "changed"];

export interface RegionShift extends Record<Shift, number> {
  dimension: string;
  x: number;
  z: number;
  /** The region in this world, and its files in the other. */
  column: Column | undefined;
  other: Source[];
  /** For each column of the map, 1 plus its position in `SHIFTS`, or 0. */
  marks: Uint8Array;
  /** The layer of the first difference. */
  layer: number;
  error?: string | undefined;
}

export const worldComparison = signal<{ world: World; other: World; regions: RegionShift[] } | undefined>(undefined);

const sourcesOf = (column: Column | undefined): Source[] => column?.entries.map(({ source }) => source) ?? [];

async function compare(world: World, other: World | undefined): Promise<void> {
  worldComparison.value = undefined;
  if (!other) return;
  const names = new Set([...world.dimensions, ...other.dimensions].map(({ name }) => name));
  const pairs = [...names].flatMap((dimension) => {
    const [ours, theirs] = [world, other].map(({ dimensions }): Dimension | undefined =>
      dimensions.find(({ name }) => name === dimension),
    );
    const columns = new Map([...(theirs?.columns ?? []), ...(ours?.columns ?? [])]);
    const span = (ours ?? theirs)?.span ?? 32;
    return [...columns].map(([key, { x, z }]) => ({
      dimension,
      x,
      z,
      span,
      column: ours?.columns.get(key),
      other: sourcesOf(theirs?.columns.get(key)),
    }));
  });
  await runJob("Comparing", async ({ report, signal }) => {
    const regions: RegionShift[] = [];
    let done = 0;
    await pool.each(
      pairs,
      async ({ span, ...pair }, core) => {
        const found = await core.call("shiftsOf", pair.other, sourcesOf(pair.column)).catch(asResult);
        report(++done / pairs.length);
        const [shifts, error] = found instanceof Error ? [[], found.message] : [found];
        const region: RegionShift = {
          ...pair,
          added: 0,
          removed: 0,
          changed: 0,
          marks: new Uint8Array(span * span),
          layer: (shifts[0]?.key ?? 0) >> 24,
          error,
        };
        for (const { shift, column } of shifts) {
          region[shift]++;
          if (column !== undefined) region.marks[column] ||= 1 + SHIFTS.indexOf(shift);
        }
        if (error || shifts.length > 0) regions.push(region);
      },
      signal,
    );
    worldComparison.value = { world, other, regions };
  });
}

const COLUMNS: SortColumn<RegionShift>[] = [
  {
    title: "Region",
    wide: true,
    key: ({ x, z }) => -x * 1e8 - z,
    show: ({ dimension, x, z, column, error }) =>
      `${dimension} (${x}, ${z})${error ? `: ${error}` : column ? "" : ", only in the backup"}`,
  },
  ...SHIFTS.map(
    (shift): SortColumn<RegionShift> => ({
      title: shift,
      key: (region) => region[shift],
      show: (region) => number(region[shift]),
    }),
  ),
];

async function open({ column, other, layer }: RegionShift): Promise<void> {
  const entry = column?.entries.find((entry) => entry.layer === layer) ?? column?.entries[0];
  if (!entry) return;
  await openEntry(entry);
  comparedWith.value = other;
}

export function WorldCompare({ world }: { world: World }): VNode {
  const others = collections.value.flatMap(({ worlds }) => worlds).filter((other) => other !== world);
  const result = worldComparison.value?.world === world ? worldComparison.value : undefined;
  if (others.length === 0)
    return (
      <Empty>Open a backup of this world too, as a folder or a zip and in any format. Then compare the two here.</Empty>
    );
  const options = others.map((other, index) => [other, `${index + 1}. ${titleOf(other)} (${other.name})`] as const);
  const total = result?.regions.reduce((sum, { added, removed, changed }) => sum + added + removed + changed, 0);
  return (
    <>
      <div class="toolbar">
        <Select
          label="Compare with"
          value={result?.other}
          options={[[undefined, "Choose the backup…"], ...options]}
          onChange={(other) => compare(world, other)}
        />
        {total !== undefined && <output class="grow muted">{count(total, "record")} different</output>}
      </div>
      {result && result.regions.length > 0 && (
        <SortedList
          label="Regions that differ"
          items={result.regions}
          columns={COLUMNS}
          firstSort={0}
          version={result}
          onOpen={open}
        />
      )}
    </>
  );
}
