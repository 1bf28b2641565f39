// What the 3D view is asked to show.

import type { Plot, Source, Take } from "../core/types";
import { findState } from "../state/find";
import { type Dimension, type Entry, layerOf, nounOf, spanOf } from "../state/model";
import type { Position } from "../state/navigation";
import { utilityWorker } from "../state/workers";

export interface Load {
  source: Source;
  take: Take;
  /** The open file that it is, if it is one, in which its tags can be shown. */
  entry?: Entry | undefined;
}

export interface Subject {
  /** One model, or two copies of one place. */
  sides: { title?: string; loads: Load[] }[];
  focus?: Position | undefined;
  /** Blocks that show through the ground. */
  hits?: [x: number, y: number, z: number][];
  notice?: string | undefined;
}

/** A chunk with its neighbours. */
export function plotAround([x, z]: [number, number], reach = 1): Plot {
  return { from: [x - reach, z - reach], to: [x + reach, z + reach] };
}

/** The middle of a plot that is past the limit, with a notice that says so. */
export async function withinLimit(wanted: Plot): Promise<{ plot: Plot; notice: string | undefined }> {
  const plot = await utilityWorker.call("limitedPlot", wanted);
  const side = 1 + Math.max(plot.to[0] - plot.from[0], plot.to[1] - plot.from[1]);
  const isCut = String([plot.from, plot.to]) !== String([wanted.from, wanted.to]);
  return {
    plot,
    notice: isCut ? `The area is past the limit of ${side} chunks a side, so only its middle is shown.` : undefined,
  };
}

export function regionsOf({ from, to }: Plot, span: number): [x: number, z: number][] {
  const along = (axis: 0 | 1): number[] => {
    const first = Math.floor(from[axis] / span);
    return Array.from({ length: Math.floor(to[axis] / span) - first + 1 }, (_, at) => first + at);
  };
  return along(0).flatMap((x) => along(1).map((z): [number, number] => [x, z]));
}

function hitsIn({ id, world }: Dimension, { from, to }: Plot): NonNullable<Subject["hits"]> {
  const current = findState.peek();
  const isIn = (block: number, axis: 0 | 1): boolean => block >> 4 >= from[axis] && block >> 4 <= to[axis];
  const hits = current?.world === world ? current.hits.filter(({ dimension }) => dimension === id) : [];
  return hits.map(({ position }) => position).filter(([x, , z]) => isIn(x, 0) && isIn(z, 1));
}

export async function ofArea(dimension: Dimension, wanted: Plot, focus?: Position): Promise<Subject> {
  const { plot, notice } = await withinLimit(wanted);
  const entries = regionsOf(plot, spanOf(dimension)).flatMap(
    (key) => dimension.columns.get(String(key))?.entries ?? [],
  );
  const loads = entries
    .filter((entry) => layerOf(entry) !== 1 && entry.error === undefined)
    .map((entry) => ({ source: entry.source, take: { plot }, entry }));
  return { sides: [{ loads }], focus, hits: hitsIn(dimension, plot), notice };
}

/** A whole voxel world, its middle first, since that is what is kept at the limit. */
export function ofVoxelWorld(dimension: Dimension): Subject {
  const entries = dimension.entries.filter(({ error }) => error === undefined);
  const median = (axis: number): number =>
    Int32Array.from(entries, ({ region }) => region?.[axis] ?? 0).sort()[entries.length >> 1] ?? 0;
  const middle = [0, 1, 2].map(median);
  const distance = ({ region }: Entry): number =>
    Math.hypot(...middle.map((centre, axis) => (region?.[axis] ?? 0) - centre));
  const loads = entries
    .toSorted((a, b) => distance(a) - distance(b))
    .map((entry) => ({ source: entry.source, take: {}, entry }));
  return { sides: [{ loads }] };
}

export function ofPlace(dimension: Dimension, position: Position): Promise<Subject> {
  const [x, , z] = position;
  return ofArea(dimension, plotAround([x >> 4, z >> 4], nounOf(dimension.world) === "block" ? 3 : 1), position);
}
