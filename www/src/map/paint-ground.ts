// The terrain, and the overlay that lies over it.

import { css, mix } from "../canvas/palette";
import { awaitsMapData, sketchOf } from "../state/map-data";
import { type Column, spanOf } from "../state/model";
import { type Patch, paintBiomes, paintSketches } from "./far-view";
import type { Shading } from "./overlays";
import { type Box, pictureOf, type Scene, showsChunks } from "./scene";
import { type Tile, tileFor, type Wanted } from "./tiles";

/** A sketch is stretched this far before its region is read again. */
const STRETCH = 1.6;
/** From this many CSS pixels a region, biomes are drawn block by block. */
const FINE_BIOMES_FROM = 256;

export interface Visible {
  column: Column;
  box: Box;
}

/** What the ground still lacks. */
export interface MissingGround {
  tiles: Wanted[];
  /** Terrain in view is still to come. */
  isUnfinished: boolean;
}

function imageOf(tile: Tile, shading: Shading): CanvasImageSource | undefined {
  if (tile.values && tile.painted?.scale !== shading) {
    const canvas = pictureOf(tile.values, (value) => (Number.isNaN(value) ? 0 : shading.ofValue(value)));
    tile.painted = { scale: shading, canvas };
  }
  return tile.picture ?? tile.painted?.canvas;
}

function patchOf({ column, box: [x, y, width, height] }: Visible, colour: number, isCovered: boolean): Patch {
  const inCss = (pixels: number): number => Math.round(pixels / devicePixelRatio);
  const [left, top] = [inCss(x), inCss(y)];
  const size = { width: Math.max(1, inCss(x + width) - left), height: Math.max(1, inCss(y + height) - top) };
  return { left, top, ...size, sketch: sketchOf(column), colour, isCovered };
}

/** Draws a tile if it is there, and asks for it if it is not, or is too coarse. Returns whether one is there. */
function paintTile(
  context: CanvasRenderingContext2D,
  scene: Scene,
  want: Wanted,
  box: Box,
  lack: MissingGround,
): boolean {
  const tile = tileFor(want);
  if (!tile || ("pixels" in want && tile.pixels < want.pixels)) lack.tiles.push(want);
  const image = tile && imageOf(tile, scene.shading);
  context.imageSmoothingEnabled = tile?.picture !== undefined && tile.pixels > box[2];
  if (image) context.drawImage(image, ...box);
  return image !== undefined;
}

export function paintGround(context: CanvasRenderingContext2D, scene: Scene, visible: Visible[]): MissingGround {
  const { dimension, camera, shading, terrain, colours } = scene;
  const lack: MissingGround = { tiles: [], isUnfinished: false };
  const [blocks, isClose] = [16 * spanOf(dimension), showsChunks(scene)];
  const side = blocks * camera.scale;
  const pixels = Math.min(blocks, 2 ** Math.ceil(Math.log2(side * devicePixelRatio)));
  if (terrain) {
    const waiting = mix(colours.free, colours.unknown, 0.35);
    const patches = visible.map((region) => {
      const { column, box } = region;
      const sketched = Math.sqrt((sketchOf(column)?.pixels.length ?? 0) / 4);
      const isCoarse = sketched < blocks && (side > STRETCH * sketched || side >= blocks);
      const needsTile = sketched > 0 && isClose && (isCoarse || terrain.cut !== undefined);
      const want = { column, theme: "terrain", cut: terrain.cut, pixels } as const;
      const isAwaited = column.entries.some(awaitsMapData);
      const isUnreadable = column.entries.some(({ error, summary }) => error ?? summary?.verdict.severity === "error");
      lack.isUnfinished ||= isAwaited;
      return patchOf(
        region,
        isAwaited || isUnreadable ? waiting : 0,
        needsTile && paintTile(context, scene, want, box, lack),
      );
    });
    lack.isUnfinished ||= lack.tiles.length > 0;
    paintSketches(context, patches, colours);
  }
  context.globalAlpha = terrain?.opacity ?? 1;
  if (shading.showsBiomes) {
    const isFine = ({ column, box }: Visible): boolean =>
      side >= FINE_BIOMES_FROM &&
      sketchOf(column) !== undefined &&
      paintTile(context, scene, { column, theme: "biomes", cut: terrain?.cut, pixels }, box, lack);
    paintBiomes(
      context,
      visible.filter((region) => !isFine(region)).map((region) => patchOf(region, 0, false)),
    );
  } else if (shading.ofColumn) {
    for (const { column, box } of visible) {
      const want = isClose && shading.measure && { column, measure: shading.measure };
      if (want && paintTile(context, scene, want, box, lack)) continue;
      context.fillStyle = css(shading.ofColumn(column));
      context.fillRect(...box);
    }
  }
  context.globalAlpha = 1;
  return lack;
}
