import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Key, Legend } from "../canvas/Legend";
import { category, type Palette, palette } from "../canvas/palette";
import { type Paint, pointIn, Raster } from "../canvas/raster";
import type { Overview, Shift, Shifted } from "../core/types";
import { healthOf, localOf } from "../state/records";

const GRID_PIXELS = 256;
const MAX_SPAN = 256;

export function shiftKeys(colours: Palette): Record<Shift, Key> {
  return {
    added: { label: "added", colour: category(1) },
    removed: { label: "removed", colour: colours.damaged, pattern: "cross" },
    changed: { label: "changed", colour: colours.orphan, pattern: "stripes" },
  };
}

interface Props {
  view: Overview;
  shifts: Shifted[];
  chosen: Shifted;
  onPick(index: number): void;
}

export function ShiftGrid({ view, shifts, chosen, onPick }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const colours = palette.value;
  const keys = shiftKeys(colours);
  const same = { label: "the same", colour: colours.padding };
  const span = Math.min(MAX_SPAN, Math.max(...view.span));
  const cell = Math.max(1, Math.floor((GRID_PIXELS * devicePixelRatio) / span));
  useLayoutEffect(() => {
    const [raster, side] = [new Raster(span * cell, span * cell), Math.max(1, cell - 1)];
    const paint = (column: number, { colour, pattern }: Paint): void =>
      raster.rect((column % span) * cell, Math.floor(column / span) * cell, side, side, colour, pattern);
    for (let column = 0; column < span * span; column++) paint(column, { colour: colours.free });
    view.records.index.subarray(0, view.records.live).forEach((index, record) => {
      const [x, , z] = localOf(view, index);
      if (x < span && healthOf(view, record) !== "garbage") paint(x + span * z, same);
    });
    for (const { column, shift } of shifts)
      if (column !== undefined) paint(column, column === chosen.column ? { colour: colours.ink } : keys[shift]);
    raster.show(canvas.current);
  });
  const pick = (event: MouseEvent): void => {
    const [x, z] = pointIn(event, event.currentTarget as HTMLElement);
    const index = shifts.findIndex(({ column }) => column === Math.floor(x / cell) + span * Math.floor(z / cell));
    if (index >= 0) onPick(index);
  };
  return (
    <>
      <canvas
        ref={canvas}
        class="shift-grid"
        aria-label="Where the differences are. The list below has the same."
        onClick={pick}
      />
      <Legend keys={[...Object.values(keys), same]} />
    </>
  );
}
