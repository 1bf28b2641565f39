// All that one picture of the map depends on.

import type { Palette } from "../canvas/palette";
import type { Shape } from "../core/types";
import { type Dimension, spanOf } from "../state/model";
import type { Position } from "../state/navigation";
import type { Camera } from "./camera";
import type { Cluster } from "./markers";
import type { Shading } from "./overlays";

/** Below this many CSS pixels a region's chunks are not told apart: that would mean reading the whole world. */
const CHUNKS_FROM = 40;

/** In the canvas's own pixels. */
export type Box = [x: number, y: number, width: number, height: number];

export interface Highlight {
  x: number;
  z: number;
  marks: Uint8Array;
}

export interface Scene {
  dimension: Dimension;
  camera: Camera;
  shading: Shading;
  /** Absent in a voxel world. The opacity is the overlay's. */
  terrain: { cut: number | undefined; opacity: number } | undefined;
  /** For each region, an index into `selectionColours` for each chunk. */
  selection: Highlight[];
  /** Search hits and differences: for each region, an index into `colours` for each chunk. */
  highlights: { regions: Highlight[]; colours: number[] };
  clusters: Cluster[];
  picked: Position | undefined;
  /** Chunks under the pointer, or being dragged over. */
  shape: Shape | undefined;
  colours: Palette;
}

export function showsChunks({ dimension, camera }: Pick<Scene, "dimension" | "camera">): boolean {
  return 16 * spanOf(dimension) * camera.scale >= CHUNKS_FROM;
}

/** A square of values as a picture. */
export function pictureOf(values: ArrayLike<number>, colourOf: (value: number) => number): OffscreenCanvas {
  const side = Math.sqrt(values.length);
  const [canvas, image] = [new OffscreenCanvas(side, side), new ImageData(side, side)];
  new Uint32Array(image.data.buffer).set(Array.from(values, colourOf));
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}
