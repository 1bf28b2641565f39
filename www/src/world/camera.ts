import { type Signal, signal } from "@preact/signals";
import { clamp } from "../core/format";
import { type Dimension, spanOf } from "../state/model";
import type { Size } from "../ui/hooks";
import type { Camera } from "./paint-map";

const cameras = new WeakMap<Dimension, Signal<Camera | undefined>>();

/** Undefined until the user moves it. Kept, so that coming back from a region finds the map as it was. */
export function cameraOf(dimension: Dimension): Signal<Camera | undefined> {
  const camera = cameras.get(dimension) ?? signal<Camera | undefined>(undefined);
  cameras.set(dimension, camera);
  return camera;
}

/** Shows the bulk of a dimension. A few regions far away would shrink the rest to nothing. */
export function fit(dimension: Dimension, { width, height }: Size): Camera {
  const span = spanOf(dimension);
  const columns = [...dimension.columns.values()];
  const median = (values: number[]): number => Int32Array.from(values).sort()[values.length >> 1] ?? 0;
  const [middleX, middleZ] = [median(columns.map(({ x }) => x)), median(columns.map(({ z }) => z))];
  const reach = 8 + 3 * Math.sqrt(columns.length);
  const near = columns.filter(({ x, z }) => Math.abs(x - middleX) <= reach && Math.abs(z - middleZ) <= reach);
  const box = {
    left: Number.POSITIVE_INFINITY,
    top: Number.POSITIVE_INFINITY,
    right: Number.NEGATIVE_INFINITY,
    bottom: Number.NEGATIVE_INFINITY,
  };
  for (const { x, z, entries } of near.length > 0 ? near : columns.slice(0, 1)) {
    for (const { summary } of entries) {
      const [left, top, right, bottom] = summary?.bounds ?? (summary ? [] : [0, 0, span, span]);
      if (left === undefined || top === undefined || right === undefined || bottom === undefined) continue;
      box.left = Math.min(box.left, x * span + left);
      box.top = Math.min(box.top, z * span + top);
      box.right = Math.max(box.right, x * span + right);
      box.bottom = Math.max(box.bottom, z * span + bottom);
    }
  }
  if (box.left > box.right) return { x: 16 * span * (middleX + 0.5), z: 16 * span * (middleZ + 0.5), scale: 0.5 };
  const scale = (0.92 * Math.min(width / (box.right - box.left), height / (box.bottom - box.top))) / 16;
  return { x: 8 * (box.left + box.right), z: 8 * (box.top + box.bottom), scale: clamp(scale, 1e-4, 4) };
}

/** Zooms about a point given in CSS pixels from the centre. */
export function zoomed({ x, z, scale }: Camera, factor: number, fromX = 0, fromY = 0): Camera {
  const next = clamp(scale * factor, 1e-5, 16);
  return { x: x + fromX / scale - fromX / next, z: z + fromY / scale - fromY / next, scale: next };
}
