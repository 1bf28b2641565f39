import { type Signal, signal } from "@preact/signals";
import { clerk } from "../state/files";
import { type Column, type Dimension, layerOf } from "../state/model";

/** The chunks chosen for deletion: for each region, 1 at each chosen table index. */
export type Marks = ReadonlyMap<Column, Uint8Array>;

const SLOTS = 1024;
/** The core's level for a chunk that must be kept. */
const UNKNOWN = 255;
const marksByDimension = new WeakMap<Dimension, Signal<Marks>>();

export function marksOf(dimension: Dimension): Signal<Marks> {
  const marks = marksByDimension.get(dimension) ?? signal<Marks>(new Map());
  marksByDimension.set(dimension, marks);
  return marks;
}

export function countMarks(marks: Marks): number {
  let total = 0;
  for (const slots of marks.values()) for (const mark of slots) total += mark;
  return total;
}

/** A region's inhabited-time levels, if all its files are sound enough to delete from. */
function levelsOf({ entries }: Column): Uint8Array | undefined {
  const isSound = entries.every(({ summary }) => summary?.writable && summary.verdict.severity !== "error");
  const levels = entries.find((entry) => layerOf(entry) === 0)?.summary?.habitation;
  return isSound && levels?.length === SLOTS ? levels : undefined;
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Marks every existing chunk in a box of chunk coordinates, or unmarks them if its first is marked. */
export function toggleBox(dimension: Dimension, box: Box): void {
  const marks = marksOf(dimension);
  const next = new Map(marks.value);
  let value: number | undefined;
  for (const column of dimension.columns.values()) {
    const [left, top] = [32 * column.x, 32 * column.z];
    const levels =
      left > box.right || left + 31 < box.left || top > box.bottom || top + 31 < box.top ? undefined : levelsOf(column);
    if (!levels) continue;
    const slots = next.get(column)?.slice() ?? new Uint8Array(SLOTS);
    for (let z = Math.max(0, box.top - top); z <= Math.min(31, box.bottom - top); z++) {
      for (let x = Math.max(0, box.left - left); x <= Math.min(31, box.right - left); x++) {
        if (!levels[x + 32 * z]) continue;
        value ??= 1 - (slots[x + 32 * z] ?? 0);
        slots[x + 32 * z] = value;
      }
    }
    if (slots.includes(1)) next.set(column, slots);
    else next.delete(column);
  }
  marks.value = next;
}

/** Marks the chunks that were inhabited for less than one of the core's thresholds. */
export async function markUnvisited(dimension: Dimension, threshold: number, margin: number): Promise<void> {
  const columns = [...dimension.columns.values()].filter(({ entries }) =>
    entries.some((entry) => layerOf(entry) === 0),
  );
  // A region that cannot be judged counts as lived in, so that the margin protects its border too.
  const levels = new Uint8Array(SLOTS * columns.length).fill(UNKNOWN);
  for (const [at, column] of columns.entries()) levels.set(levelsOf(column) ?? [], SLOTS * at);
  const regions = Int32Array.from(columns.flatMap(({ x, z }) => [x, z]));
  const chosen = await clerk.call("unvisited", regions, levels, threshold, margin);
  const all = columns.map((column, at) => [column, chosen.subarray(SLOTS * at, SLOTS * (at + 1))] as const);
  marksOf(dimension).value = new Map(all.filter(([, slots]) => slots.includes(1)));
}
