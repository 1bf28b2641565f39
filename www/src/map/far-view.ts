// Draws the regions' sketches. Pixels are written directly, so that a frame costs the canvas's area
// whether it shows ten regions or 20,000.

import { type Colour, mix, type Palette } from "../canvas/palette";
import type { Sketch } from "../core/types";

/** As the core numbers them. */
export const SIGHT = { blank: 2, undecodable: 3 };
const HATCH_PERIOD = 7;

/** A region on the canvas, in CSS pixels. */
export interface Patch {
  left: number;
  top: number;
  width: number;
  height: number;
  /** Without one, it is filled with `colour`. */
  sketch: Sketch | undefined;
  colour: Colour;
  /** A finer tile shows its terrain, so it adds only hatching. */
  isCovered: boolean;
}

const halves = new WeakMap<Sketch, Uint32Array[]>();
const biomePictures = new WeakMap<Sketch, Uint32Array>();
let buffer: { canvas: OffscreenCanvas; image: ImageData } | undefined;

export function hatchColours(colours: Palette): { ground: Colour; blank: Colour; undecodable: Colour } {
  return { ground: colours.free, blank: mix(colours.free, colours.unknown, 0.6), undecodable: colours.orphan };
}

function average(a: number, b: number): number {
  return a === 0 || b === 0 ? a || b : ((a & b) + (((a ^ b) & 0xfefefefe) >>> 1)) | 0;
}

function halved(pixels: Uint32Array): Uint32Array {
  const side = Math.sqrt(pixels.length) | 0;
  const [source, half] = [new Int32Array(pixels.buffer), new Int32Array(pixels.length / 4)];
  const pair = (start: number): number => average(source[start] ?? 0, source[start + 1] ?? 0);
  for (let y = 0, at = 0; y < side; y += 2)
    for (let x = 0; x < side; x += 2) half[at++] = average(pair(y * side + x), pair((y + 1) * side + x));
  return new Uint32Array(half.buffer);
}

/** The smallest copy that is at least this wide. Picking from a larger one would shimmer. */
function terrainAt(sketch: Sketch, width: number): Uint32Array {
  const levels = halves.get(sketch) ?? [new Uint32Array(sketch.pixels.buffer)];
  halves.set(sketch, levels);
  for (let level = 0; ; level++) {
    const pixels = levels[level] ?? new Uint32Array(1);
    if (pixels.length < 4 * width * width || pixels.length < 4) return pixels;
    levels[level + 1] ??= halved(pixels);
  }
}

export function packed([red, green, blue]: [number, number, number]): Colour {
  return (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;
}

function biomesOf(sketch: Sketch): Uint32Array {
  const colours = sketch.biomeLegend.map(([, colour], at) => (at === 0 ? 0 : packed(colour)));
  const pixels = biomePictures.get(sketch) ?? Uint32Array.from(sketch.biomes, (biome) => colours[biome] ?? 0);
  biomePictures.set(sketch, pixels);
  return pixels;
}

/** The part of a patch that lies on the canvas. */
interface Clipped {
  /** Signed, because the engine would allocate a number for each opaque pixel that is not. */
  target: Int32Array;
  stride: number;
  from: number;
  to: number;
  top: number;
  bottom: number;
}

function clipped({ data, width: stride, height: rows }: ImageData, { left, top, width, height }: Patch): Clipped {
  const [from, to] = [Math.max(0, left), Math.max(0, Math.min(stride, left + width))];
  return {
    target: new Int32Array(data.buffer),
    stride,
    from,
    to,
    top: Math.max(0, top),
    bottom: Math.min(rows, top + height),
  };
}

/** For each x from `from` on, which of `cells` equal parts of the patch it lies in. */
function columnsOf({ left, width }: Patch, { from, to }: Clipped, cells: number): Int32Array {
  return new Int32Array(Math.max(0, to - from)).map((_, at) => ((from + at - left + 0.5) / width) * cells);
}

function rowStart({ top, height }: Patch, y: number, cells: number): number {
  return ((((y - top + 0.5) / height) * cells) | 0) * cells;
}

function fill(area: Clipped, colour: Colour): void {
  const { target, stride, from, to } = area;
  for (let y = area.top; y < area.bottom; y++) target.fill(colour, y * stride + from, y * stride + to);
}

/** Stretches a square picture over the patch. */
function stamp(area: Clipped, patch: Patch, picture: Uint32Array): void {
  const [source, side] = [new Int32Array(picture.buffer), Math.sqrt(picture.length) | 0];
  const [{ target, stride, from }, columns] = [area, columnsOf(patch, area, side)];
  for (let y = area.top; y < area.bottom; y++) {
    const row = rowStart(patch, y, side);
    for (let at = 0, start = y * stride + from; at < columns.length; at++) {
      const colour = source[row + (columns[at] ?? 0)] ?? 0;
      // From very far, several regions share a pixel.
      if (colour !== 0) target[start + at] = colour;
    }
  }
}

/** Marks the chunks that show nothing, and those that cannot be decoded. */
function hatch(area: Clipped, patch: Patch, sights: Uint8Array, colours: Palette): void {
  if (!sights.includes(SIGHT.blank) && !sights.includes(SIGHT.undecodable)) return;
  const { ground, blank, undecodable } = hatchColours(colours);
  const [groundColour, blankColour, undecodableColour] = [ground | 0, blank | 0, undecodable | 0];
  const span = Math.sqrt(sights.length) | 0;
  const [{ target, stride, from }, columns] = [area, columnsOf(patch, area, span)];
  for (let y = area.top; y < area.bottom; y++) {
    const row = rowStart(patch, y, span);
    for (let at = 0, start = y * stride + from; at < columns.length; at++) {
      const sight = sights[row + (columns[at] ?? 0)] ?? 0;
      if (sight < SIGHT.blank) continue;
      const phase = (from + at + y) % HATCH_PERIOD;
      if (sight === SIGHT.blank) target[start + at] ||= phase === 0 ? blankColour : groundColour;
      else if (phase < 3) target[start + at] = undecodableColour;
    }
  }
}

function paintPatches(context: CanvasRenderingContext2D, stampAll: (image: ImageData) => void): void {
  const [width = 1, height = 1] = [context.canvas.width, context.canvas.height].map((side) =>
    Math.ceil(side / devicePixelRatio),
  );
  if (buffer?.image.width !== width || buffer.image.height !== height)
    buffer = { canvas: new OffscreenCanvas(width, height), image: new ImageData(width, height) };
  buffer.image.data.fill(0);
  stampAll(buffer.image);
  buffer.canvas.getContext("2d")?.putImageData(buffer.image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(buffer.canvas, 0, 0, width * devicePixelRatio, height * devicePixelRatio);
}

export function paintSketches(context: CanvasRenderingContext2D, patches: Patch[], colours: Palette): void {
  paintPatches(context, (image) => {
    for (const patch of patches) {
      const [{ sketch }, area] = [patch, clipped(image, patch)];
      if (!sketch && patch.colour !== 0) fill(area, patch.colour);
      if (sketch && !patch.isCovered) stamp(area, patch, terrainAt(sketch, patch.width));
      if (sketch) hatch(area, patch, sketch.sights, colours);
    }
  });
}

export function paintBiomes(context: CanvasRenderingContext2D, patches: Patch[]): void {
  paintPatches(context, (image) => {
    for (const patch of patches) if (patch.sketch) stamp(clipped(image, patch), patch, biomesOf(patch.sketch));
  });
}
