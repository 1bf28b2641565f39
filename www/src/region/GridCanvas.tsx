import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Scheme } from "../canvas/colouring";
import { css, palette } from "../canvas/palette";
import { arrowStep, outline, pointIn, Raster } from "../canvas/raster";
import { capitalised, clamp } from "../core/format";
import type { Overview } from "../core/types";
import { indexOf, localOf, slotLabel } from "../state/records";
import { hovered, inspect, selection } from "../state/selection";
import { useSize } from "../ui/hooks";

interface Props {
  view: Overview;
  layer: number;
  /** The horizontal slice of a 3D region. */
  y: number;
  /** The record to show for each table index. */
  slots: ReadonlyMap<number, number>;
  scheme: Scheme;
  /** Shown instead of colours. Records with problems are then framed. */
  terrain: ImageBitmap | undefined;
  /** The keys of the slots with a search hit. */
  hits: Uint32Array | undefined;
  /** The table indexes that have another copy in free space. */
  copies: number[];
}

export function GridCanvas({ view, layer, y, slots, scheme, terrain, hits, copies }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width } = useSize(frame);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const [cursor, setCursor] = useState<number | undefined>(undefined);
  const [across, down] = view.span;
  const cell = Math.max(1, Math.floor((width * devicePixelRatio) / Math.max(across, down)));
  const colours = palette.value;
  const raster = useMemo(() => {
    const picture = new Raster(across * cell, down * cell);
    const side = cell - (cell < 5 ? 0 : Math.round(devicePixelRatio));
    for (let z = 0; z < down; z++) {
      for (let x = 0; x < across; x++) {
        const record = terrain ? undefined : slots.get(indexOf(view, x, y, z));
        const paint = record === undefined ? { colour: colours.free } : scheme.paint(record);
        picture.rect(x * cell, z * cell, side, side, paint.colour, paint.pattern);
      }
    }
    return picture;
  }, [view, across, down, y, slots, scheme, cell, colours, terrain]);

  const slotOf = (record: number | undefined): number | undefined => {
    const index =
      record === undefined || view.records.layer[record] !== layer ? -1 : (view.records.index[record] ?? -1);
    return index < 0 ? undefined : index;
  };
  const { record, bytes } = selection.value;
  const selected = slotOf(record) ?? (bytes ? undefined : cursor);
  const marked = [
    [pointed ?? slotOf(hovered.value), 1],
    [selected, 2],
  ] as const;
  useLayoutEffect(() => {
    const context = raster.show(canvas.current);
    if (context && terrain) {
      context.drawImage(terrain, 0, 0, across * cell, down * cell);
      context.lineWidth = 1.5 * devicePixelRatio;
      for (const [index, record] of slots) {
        const [[x, , z], { colour, pattern }] = [localOf(view, index), scheme.paint(record)];
        context.strokeStyle = css(colour);
        if (pattern) context.strokeRect(x * cell, z * cell, cell, cell);
      }
    }
    for (const [x, , z] of copies.map((index) => localOf(view, index))) {
      if (!context) break;
      context.fillStyle = css(colours.orphan);
      context.beginPath();
      context.arc((x + 0.45) * cell, (z + 0.45) * cell, cell / 4, 0, 2 * Math.PI);
      context.fill();
    }
    for (const key of hits ?? []) {
      const [x, level, z] = localOf(view, key & 0xffffff);
      if (!context || key >> 24 !== layer || level !== y) continue;
      outline(
        context,
        [x * cell + cell / 3, z * cell + cell / 3, cell / 4, cell / 4],
        css(colours.hit),
        css(colours.surface),
        cell / 4 / devicePixelRatio,
      );
    }
    for (const [index, weight] of marked) {
      const [x, level, z] = localOf(view, index ?? 0);
      if (!context || index === undefined || level !== y) continue;
      outline(
        context,
        [x * cell - 1, z * cell - 1, cell + 1, cell + 1],
        css(colours.ink),
        css(colours.surface),
        weight,
      );
    }
  });

  const slotAt = (x: number, z: number): number => indexOf(view, clamp(x, 0, across - 1), y, clamp(z, 0, down - 1));
  const slotUnder = (event: MouseEvent): number => {
    const [x, z] = pointIn(event, event.currentTarget as HTMLElement);
    return slotAt(Math.floor(x / cell), Math.floor(z / cell));
  };
  const point = (index: number | undefined): void => {
    setPointed(index);
    hovered.value = index === undefined ? undefined : slots.get(index);
  };
  const choose = (index: number): void => {
    setCursor(index);
    inspect(view, slots.get(index));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = arrowStep(event.key);
    if (!step) return;
    event.preventDefault();
    const [x, , z] = localOf(view, selected ?? 0);
    setPointed(undefined);
    choose(selected === undefined ? (slots.keys().next().value ?? slotAt(0, 0)) : slotAt(x + step[0], z + step[1]));
  };
  const described = pointed ?? selected;
  const shown = described === undefined ? undefined : slots.get(described);
  return (
    <>
      <div ref={frame} class="grid-frame">
        <canvas
          ref={canvas}
          tabIndex={0}
          aria-label={`Grid of ${view.noun}s from above. Arrow keys select.`}
          onPointerMove={(event) => point(slotUnder(event))}
          onPointerLeave={() => point(undefined)}
          onClick={(event) => choose(slotUnder(event))}
          onKeyDown={onKeyDown}
        />
      </div>
      <output class="readout">
        {described === undefined
          ? `From above, starting at ${slotLabel(view, slotAt(0, 0))}.`
          : `${capitalised(slotLabel(view, described))} · ${shown === undefined ? "empty" : scheme.describe(shown)}`}
      </output>
    </>
  );
}
