// Pins, their labels and the scale bar.

import { number } from "../core/format";
import type { Position } from "../state/navigation";
import type { Camera } from "./camera";
import type { Cluster } from "./markers";
import { PIN_LAYERS } from "./pin-layers";

/** In CSS pixels. */
export const PIN_RADIUS = 9;
const MIXED = "#4b5668";
const FONT = "600 11px Inter, system-ui, sans-serif";
/** Further pins in view go without a label. */
const MOST_LABELS = 150;
const LONGEST_LABEL = 28;

const short = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 2 });
const glyphs = new Map(Object.entries(PIN_LAYERS).map(([layer, { path }]) => [layer, new Path2D(path)]));

type Box = [left: number, top: number, right: number, bottom: number];

function badge(context: CanvasRenderingContext2D, x: number, y: number, width: number, colour: string): void {
  Object.assign(context, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 1.5 });
  context.beginPath();
  context.roundRect(x - width / 2, y - PIN_RADIUS, width, 2 * PIN_RADIUS, PIN_RADIUS);
  context.fill();
  context.stroke();
  context.fillStyle = "#fff";
}

function haloed(context: CanvasRenderingContext2D, text: string, x: number, y: number): void {
  Object.assign(context, { strokeStyle: "rgb(15 20 28 / 85%)", fillStyle: "#fff", lineWidth: 3, lineJoin: "round" });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** Draws in CSS pixels from the middle of the canvas. */
export function paintPins(
  context: CanvasRenderingContext2D,
  clusters: Cluster[],
  camera: Camera,
  picked: Position | undefined,
): void {
  const [halfWidth, halfHeight] = [context.canvas.width / 2, context.canvas.height / 2];
  context.save();
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, halfWidth, halfHeight);
  Object.assign(context, { font: FONT, textAlign: "center", textBaseline: "middle" });
  const onScreen = (x: number, z: number): [number, number] => [
    (x - camera.x) * camera.scale,
    (z - camera.z) * camera.scale,
  ];
  const taken: Box[] = [];
  const labelled: [string, number, number][] = [];
  for (const { x: blockX, z: blockZ, count, first, isMixed } of clusters) {
    const [x, y] = onScreen(blockX, blockZ);
    if (Math.abs(x) * devicePixelRatio > halfWidth + 40 || Math.abs(y) * devicePixelRatio > halfHeight + 40) continue;
    const text = count > 1 ? short.format(count) : "";
    const width = Math.max(2 * PIN_RADIUS, text ? context.measureText(text).width + (isMixed ? 10 : 22) : 0);
    badge(context, x, y, width, isMixed ? MIXED : PIN_LAYERS[first.layer].colour);
    if (text) context.fillText(text, x + (isMixed ? 0 : 6), y + 0.5);
    const glyph = isMixed ? undefined : glyphs.get(first.layer);
    if (glyph) {
      context.save();
      context.translate(x - width / 2 + 1, y - 8);
      context.fill(glyph, "evenodd");
      context.restore();
    }
    taken.push([x - width / 2, y - PIN_RADIUS, x + width / 2, y + PIN_RADIUS]);
    const isNamed = first.layer === "player" || (first.layer !== "hit" && camera.scale >= 1);
    if (count === 1 && isNamed) labelled.push([first.label, x, y + 2 * PIN_RADIUS]);
  }
  for (const [label, x, y] of labelled.slice(-MOST_LABELS).reverse()) {
    const text = label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
    const half = context.measureText(text).width / 2 + 2;
    if (
      taken.some(([left, top, right, bottom]) => x - half < right && x + half > left && y - 7 < bottom && y + 7 > top)
    )
      continue;
    taken.push([x - half, y - 7, x + half, y + 7]);
    haloed(context, text, x, y);
  }
  for (const [strokeStyle, lineWidth] of picked
    ? ([
        ["#10151c", 5],
        ["#fff", 2],
      ] as const)
    : []) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.beginPath();
    context.arc(...onScreen((picked?.[0] ?? 0) + 0.5, (picked?.[2] ?? 0) + 0.5), PIN_RADIUS + 5, 0, 2 * Math.PI);
    context.stroke();
  }
  context.restore();
}

/** A round number of blocks that is about 100 CSS pixels long. */
export function scaleBarOf({ scale }: Camera, unit: string): { width: number; label: string } {
  const magnitude = 10 ** Math.floor(Math.log10(120 / scale));
  const length = magnitude * ([5, 2].find((step) => step * magnitude * scale <= 120) ?? 1);
  return { width: length * scale, label: `${number(length)} ${unit}` };
}
