import { css, faint, type Palette } from "../canvas/palette";
import { outline } from "../canvas/raster";
import { spanOf } from "../state/model";
import { worstOf } from "../state/status";
import { type MissingGround, paintGround, type Visible } from "./paint-ground";
import { paintPins } from "./paint-pins";
import { pictureOf, type Scene, showsChunks } from "./scene";
import type { Wanted } from "./tiles";

/** In the core's order: not selected, selected where there is no chunk, spared by trimming, and selected. */
export function selectionColours(colours: Palette): [number, number, number, number] {
  return [0, faint(colours.overlap), colours.surface, colours.overlap];
}

const markPictures = new WeakMap<Uint8Array, OffscreenCanvas>();

/** Draws the map, and returns what it lacks, the most central tile first. */
export function paintMap(context: CanvasRenderingContext2D, scene: Scene): MissingGround {
  const { dimension, camera, colours } = scene;
  const { width, height } = context.canvas;
  const [ratio, span] = [devicePixelRatio, spanOf(dimension)];
  const chunk = 16 * camera.scale * ratio;
  const side = span * chunk;
  const toX = (chunks: number): number => Math.round(width / 2 + (chunks - camera.x / 16) * chunk);
  const toY = (chunks: number): number => Math.round(height / 2 + (chunks - camera.z / 16) * chunk);
  const boxOf = (x: number, z: number, across: number, down: number): [number, number, number, number] => [
    toX(x),
    toY(z),
    Math.max(1, toX(x + across) - toX(x)),
    Math.max(1, toY(z + down) - toY(z)),
  ];
  const isInView = ([x = 0, y = 0]: number[]): boolean => x <= width && y <= height && x + side >= 0 && y + side >= 0;
  const isClose = showsChunks(scene);
  const visible: Visible[] = [];
  for (const column of dimension.columns.values()) {
    const box = boxOf(column.x * span, column.z * span, span, span);
    if (isInView(box)) visible.push({ column, box });
  }
  const damaged = visible.map(({ column }) => column).filter(({ entries }) => worstOf(entries) === "error");
  context.clearRect(0, 0, width, height);
  const lack = paintGround(context, scene, visible);
  for (const { x, z, marks } of scene.highlights.regions) {
    const box = boxOf(x * span, z * span, span, span);
    if (isInView(box)) paintMarks(context, marks, box, isClose, scene.highlights.colours);
  }
  for (const { x, z, marks } of scene.selection) {
    const box = boxOf(x * span, z * span, span, span);
    if (isInView(box)) paintMarks(context, marks, box, isClose, selectionColours(colours));
  }
  for (const [every, opacity, least] of [
    [1, 0.08, 40],
    [span, 0.22, 100],
  ] as const) {
    if (every * chunk < least * ratio) continue;
    Object.assign(context, { fillStyle: css(colours.ink), globalAlpha: opacity });
    const first = (centre: number, length: number): number =>
      Math.floor((centre / 16 - length / 2 / chunk) / every) * every;
    for (let x = first(camera.x, width); toX(x) < width; x += every) context.fillRect(toX(x), 0, 1, height);
    for (let z = first(camera.z, height); toY(z) < height; z += every) context.fillRect(0, toY(z), width, 1);
  }
  context.globalAlpha = 1;
  const frame = (box: [number, number, number, number], colour: number, least: number): void => {
    const grow = Math.max(0, least * ratio - box[2]) / 2;
    outline(
      context,
      [box[0] - grow, box[1] - grow, box[2] + 2 * grow, box[3] + 2 * grow],
      css(colour),
      css(colours.surface),
      2,
    );
  };
  for (const { x, z, entries } of damaged) {
    frame(boxOf(x * span, z * span, span, span), colours.damaged, 8);
    const columns = isClose ? entries.flatMap(({ summary }) => [...(summary?.damaged.subarray(0, 256) ?? [])]) : [];
    for (const at of columns)
      frame(boxOf(x * span + (at % span), z * span + Math.floor(at / span), 1, 1), colours.damaged, 5);
  }
  if (scene.shape?.kind === "box") {
    const { from, to } = scene.shape;
    const [left, top] = [Math.min(from[0], to[0]) >> 4, Math.min(from[1], to[1]) >> 4];
    const [right, bottom] = [Math.max(from[0], to[0]) >> 4, Math.max(from[1], to[1]) >> 4];
    frame(boxOf(left, top, right - left + 1, bottom - top + 1), colours.ink, 0);
  } else if (scene.shape) {
    const { centre, radius } = scene.shape;
    Object.assign(context, { strokeStyle: css(colours.ink), lineWidth: 2 * ratio });
    context.beginPath();
    context.arc(toX(centre[0] / 16), toY(centre[1] / 16), (radius / 16) * chunk, 0, 2 * Math.PI);
    context.stroke();
  }
  paintPins(context, scene.clusters, camera, scene.picked);
  const distance = ({ column }: Wanted): number =>
    Math.hypot((column.x + 0.5) * span - camera.x / 16, (column.z + 0.5) * span - camera.z / 16);
  lack.tiles.sort((a, b) => distance(a) - distance(b));
  return lack;
}

const farMarks = new WeakMap<Uint8Array, number>();

/** From afar, a region shows its highest mark. */
function farMark(marked: Uint8Array): number {
  const mark = farMarks.get(marked) ?? Math.max(...marked);
  farMarks.set(marked, mark);
  return mark;
}

function paintMarks(
  context: CanvasRenderingContext2D,
  marked: Uint8Array,
  box: [number, number, number, number],
  isClose: boolean,
  colours: number[],
): void {
  Object.assign(context, { globalAlpha: 0.65, imageSmoothingEnabled: false });
  if (isClose) {
    const picture = markPictures.get(marked) ?? pictureOf(marked, (mark) => colours[mark] ?? 0);
    markPictures.set(marked, picture);
    context.drawImage(picture, ...box);
  } else {
    context.fillStyle = css(colours[farMark(marked)] ?? 0);
    context.fillRect(...box);
  }
  context.globalAlpha = 1;
}
