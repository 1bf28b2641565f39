import { type Signal, signal } from "@preact/signals";
import { clamp } from "../core/format";
import type { SelectionView } from "../core/types";
import { sketchOf } from "../state/map-data";
import { type Column, type Dimension, spanOf } from "../state/model";
import type { Size } from "../ui/hooks";

/** The block at the centre of the map, and the CSS pixels that a block takes. */
export interface Camera {
  x: number;
  z: number;
  scale: number;
}

/** The first and the last block along x and z. */
export type Corners = [from: [number, number], to: [number, number]];

const cameras = new WeakMap<Dimension, Signal<Camera | undefined>>();

/** Undefined until the user moves it. Kept, so that coming back from a region finds the map as it was. */
export function cameraOf(dimension: Dimension): Signal<Camera | undefined> {
  const camera = cameras.get(dimension) ?? signal<Camera | undefined>(undefined);
  cameras.set(dimension, camera);
  return camera;
}

type Bounds = [left: number, top: number, right: number, bottom: number];

function shownIn(column: Column, span: number): Bounds[] {
  const bounds = sketchOf(column)?.bounds;
  return bounds
    ? [bounds]
    : column.entries.some(({ summary, error }) => !summary && !error)
      ? [[0, 0, span, span]]
      : [];
}

/** Around the chunks that show something or, if none does, around all. */
export function boundsOf(columns: Column[], span: number): Corners | undefined {
  const listedIn = ({ entries }: Column): Bounds[] =>
    entries.flatMap(({ summary }) => (summary?.bounds ? [summary.bounds] : []));
  const showsAny = columns.some((column) => shownIn(column, span).length > 0);
  const [from, to]: Corners = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const column of columns) {
    for (const [left, top, right, bottom] of showsAny ? shownIn(column, span) : listedIn(column)) {
      from[0] = Math.min(from[0], 16 * (column.x * span + left));
      from[1] = Math.min(from[1], 16 * (column.z * span + top));
      to[0] = Math.max(to[0], 16 * (column.x * span + right) - 1);
      to[1] = Math.max(to[1], 16 * (column.z * span + bottom) - 1);
    }
  }
  return from[0] <= to[0] ? [from, to] : undefined;
}

/** Shows the bulk of a dimension. A few regions far away would shrink the rest to nothing. */
export function fit(dimension: Dimension, { width, height }: Size): Camera {
  const [span, all] = [spanOf(dimension), [...dimension.columns.values()]];
  const showing = all.filter((column) => shownIn(column, span).length > 0);
  const columns = showing.length > 0 ? showing : all;
  const median = (values: number[]): number => Int32Array.from(values).sort()[values.length >> 1] ?? 0;
  const [middleX, middleZ] = [median(columns.map(({ x }) => x)), median(columns.map(({ z }) => z))];
  const reach = 8 + 3 * Math.sqrt(columns.length);
  const near = columns.filter(({ x, z }) => Math.abs(x - middleX) <= reach && Math.abs(z - middleZ) <= reach);
  const bounds = boundsOf(near.length > 0 ? near : columns.slice(0, 1), span);
  if (!bounds) return { x: 16 * span * (middleX + 0.5), z: 16 * span * (middleZ + 0.5), scale: 0.5 };
  const [[left, top], [right, bottom]] = bounds;
  const scale = 0.92 * Math.min(width / (right + 1 - left), height / (bottom + 1 - top));
  return { x: (left + right + 1) / 2, z: (top + bottom + 1) / 2, scale: clamp(scale, 1e-4, 6) };
}

export function cornersInView({ x, z, scale }: Camera, { width, height }: Size): Corners {
  const corner = (sign: number): [number, number] => [
    Math.floor(x + (sign * width) / 2 / scale),
    Math.floor(z + (sign * height) / 2 / scale),
  ];
  return [corner(-1), corner(1)];
}

/** Zooms about a point given in CSS pixels from the centre. */
export function zoomed({ x, z, scale }: Camera, factor: number, fromX = 0, fromY = 0): Camera {
  const next = clamp(scale * factor, 1e-5, 16);
  return { x: x + fromX / scale - fromX / next, z: z + fromY / scale - fromY / next, scale: next };
}

export function cornersOfSelection({ regions }: SelectionView, span: number): Corners | undefined {
  const [from, to]: Corners = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const { x, z, marks } of regions) {
    marks.forEach((mark, at) => {
      const first = [16 * (x * span + (at % span)), 16 * (z * span + Math.floor(at / span))] as const;
      for (const axis of mark > 0 ? ([0, 1] as const) : []) {
        from[axis] = Math.min(from[axis], first[axis]);
        to[axis] = Math.max(to[axis], first[axis] + 15);
      }
    });
  }
  return from[0] <= to[0] ? [from, to] : undefined;
}
