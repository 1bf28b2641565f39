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
  return a === 0 || b === 0 ? a || b : ((a & b) + (((a ^ b) & 0xfefefefe) >>> 1)) >>> 0;
}

function halved(pixels: Uint32Array): Uint32Array {
  const side = Math.sqrt(pixels.length);
  return new Uint32Array(pixels.length / 4).map((_, at) => {
    const first = 2 * (at % (side / 2)) + 2 * side * Math.floor(at / (side / 2));
    const pair = (start: number): number => average(pixels[start] ?? 0, pixels[start + 1] ?? 0);
    return average(pair(first), pair(first + side));
  });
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

function stamp(image: ImageData, patch: Patch, source: Uint32Array | undefined, colours: Palette | undefined): void {
  const target = new Uint32Array(image.data.buffer);
  const { left, top, width, height, sketch } = patch;
  const [side, span] = [Math.sqrt(source?.length ?? 1), Math.sqrt(sketch?.sights.length ?? 1)];
  const [sights, hatch] = [sketch?.sights, colours && hatchColours(colours)];
  const [from, to] = [Math.max(0, left), Math.min(image.width, left + width)];
  for (let y = Math.max(0, top); y < Math.min(image.height, top + height); y++) {
    const down = (y - top + 0.5) / height;
    const [row, chunkRow] = [Math.floor(down * side) * side, Math.floor(down * span) * span];
    for (let x = from; x < to; x++) {
      const across = (x - left + 0.5) / width;
      let colour = sketch ? (source?.[row + ((across * side) | 0)] ?? 0) : patch.colour;
      const sight = sights?.[chunkRow + ((across * span) | 0)] ?? 0;
      if (hatch && sight >= SIGHT.blank) {
        const phase = (x + y) % HATCH_PERIOD;
        if (sight === SIGHT.blank) colour ||= phase === 0 ? hatch.blank : hatch.ground;
        else if (phase < 3) colour = hatch.undecodable;
      }
      if (colour !== 0) target[y * image.width + x] = colour;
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
    for (const patch of patches)
      stamp(image, patch, patch.sketch && !patch.isCovered ? terrainAt(patch.sketch, patch.width) : undefined, colours);
  });
}

export function paintBiomes(context: CanvasRenderingContext2D, patches: Patch[]): void {
  paintPatches(context, (image) => {
    for (const patch of patches) if (patch.sketch) stamp(image, patch, biomesOf(patch.sketch), undefined);
  });
}
