import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Scheme } from "../canvas/colouring";
import { css, palette } from "../canvas/palette";
import { arrowStep, outline, pointIn } from "../canvas/raster";
import { drawSectors, fittingCell, flowOf } from "../canvas/sector-picture";
import { clamp, number, percent } from "../core/format";
import type { Overview } from "../core/types";
import { markOnce } from "../state/open-file";
import { kindLabel, recordLabel } from "../state/records";
import { hovered, inspect, type Span, selection } from "../state/selection";
import { useSize } from "../ui/hooks";

const MAX_CELL = 48;

interface Props {
  view: Overview;
  scheme: Scheme | undefined;
  /** Steps in from the size that fits. */
  zoom: number;
  onZoom(step: number): void;
}

function describe(view: Overview, cell: number, scheme: Scheme | undefined): string {
  const { cells } = view;
  const [kind = "free", owner = -1] = [cells.kindNames[cells.kind[cell] ?? 0], cells.owner[cell]];
  const sector = ((cell - cells.lead) * cells.size) / (view.sectorSize ?? 1);
  const state =
    kind === "payload" ? `${percent((cells.fill[cell] ?? 0) / 255)} full` : kindLabel(kind, view.hasUnlisted);
  const about =
    owner < 0
      ? []
      : !view.sectorSize
        ? [`the bucket that starts with ${recordLabel(view, owner).toLowerCase()}`]
        : [recordLabel(view, owner), scheme?.describe(owner)];
  return [sector < 0 ? "Before sector 0" : `${view.sectorSize ? "Sector" : "Byte"} ${number(sector)}`, state, ...about]
    .filter(Boolean)
    .join(" · ");
}

export function SectorCanvas({ view, scheme, zoom, onZoom }: Props): VNode {
  const { cells, records } = view;
  const scroller = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(scroller);
  const [scrollTop, setScrollTop] = useState(0);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const [cursor, setCursor] = useState(0);
  const ratio = devicePixelRatio;
  const total = cells.kind.length;
  const left = Math.round((8 + 6.5 * number(view.sectorSize ? total : view.size).length) * ratio);
  const [width, height] = [Math.floor(size.width * ratio), Math.floor(size.height * ratio)];
  const fitting = fittingCell(total, width - left, height);
  const cell = Math.min(Math.round(MAX_CELL * ratio), Math.round(fitting * 1.6 ** zoom));
  const flow = flowOf(total, width - left, cell);
  const top = Math.round(scrollTop * ratio);
  const colours = palette.value;
  const raster = useMemo(
    () =>
      drawSectors(cells, flowOf(cells.kind.length, width - left, cell), { left, top, width, height }, colours, scheme),
    [cells, cell, left, top, width, height, colours, scheme],
  );

  const cellAtByte = (offset: number): number => Math.floor((offset - cells.origin) / cells.size);
  const spanOf = (record: number | undefined): Span | undefined =>
    record === undefined ? undefined : { start: records.start[record] ?? 0, end: records.end[record] ?? 0 };
  const { record, bytes } = selection.value;
  const marked = [
    [spanOf(hovered.value), 1],
    [bytes, 1],
    [spanOf(record), 2],
  ] as const;

  useLayoutEffect(() => {
    const context = raster.show(canvas.current);
    if (!context || width === 0) return;
    Object.assign(context, {
      font: `${10 * ratio}px system-ui`,
      fillStyle: css(colours.muted),
      textAlign: "right",
      textBaseline: "top",
    });
    const every = Math.ceil((40 * ratio) / cell);
    for (let row = Math.floor(top / cell / every) * every; row < flow.rows && row * cell < top + height; row += every) {
      const sector = ((row * flow.columns - cells.lead) * cells.size) / (view.sectorSize ?? 1);
      if (sector >= 0)
        context.fillText(number(sector), left - 6 * ratio, row * cell - top + Math.max(0, (cell - 11 * ratio) / 2));
    }
    for (const [span, weight] of marked) {
      if (!span || span.end <= span.start) continue;
      const [first, last] = [cellAtByte(span.start), cellAtByte(span.end - 1)];
      const bottom = Math.min(Math.floor(last / flow.columns), (top + height) / cell);
      for (let row = Math.floor(Math.max(first / flow.columns, top / cell)); row <= bottom; row++) {
        const [from, to] = [
          Math.max(0, first - row * flow.columns),
          Math.min(flow.columns - 1, last - row * flow.columns),
        ];
        outline(
          context,
          [left + from * cell - 1, row * cell - top - 1, (to - from + 1) * cell, cell],
          css(colours.ink),
          css(colours.surface),
          weight,
        );
      }
    }
    markOnce("map-drawn");
  });

  // After a zoom or a new selection, bring the cell that matters into view.
  const middle = useRef(0);
  const selected = bytes && bytes.end > bytes.start ? cellAtByte(bytes.start) : undefined;
  useLayoutEffect(() => {
    const element = scroller.current;
    const at = (Math.floor((selected ?? middle.current) / flow.columns) * cell) / ratio;
    if (!element || (at >= element.scrollTop && at + cell / ratio <= element.scrollTop + element.clientHeight)) return;
    element.scrollTop = at - element.clientHeight / 2;
    setScrollTop(element.scrollTop);
  }, [selected, cell, flow.columns, ratio]);

  const ownerOf = (index: number | undefined): number | undefined => {
    const owner = index === undefined ? -1 : (cells.owner[index] ?? -1);
    return owner < 0 ? undefined : owner;
  };
  const point = (index: number | undefined): void => {
    setPointed(index);
    hovered.value = ownerOf(index);
    middle.current = index ?? middle.current;
  };
  const choose = (index: number | undefined): void => {
    if (index === undefined) return;
    const start = cells.origin + index * cells.size;
    setCursor(index);
    inspect(view, ownerOf(index), { start: Math.max(0, start), end: Math.min(view.size, start + cells.size) });
  };
  const cellUnder = (event: MouseEvent): number | undefined => {
    const [x, y] = pointIn(event, event.currentTarget as HTMLElement);
    const column = Math.floor((x - left) / cell);
    const index = Math.floor((y + top) / cell) * flow.columns + column;
    return column >= 0 && column < flow.columns && index >= 0 && index < total ? index : undefined;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = arrowStep(event.key);
    if (event.key === "+" || event.key === "-") onZoom(event.key === "+" ? 1 : -1);
    if (!step || total === 0) return;
    event.preventDefault();
    setPointed(undefined);
    choose(clamp((selected ?? cursor) + step[0] + step[1] * flow.columns, 0, total - 1));
  };
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    onZoom(-Math.sign(event.deltaY));
  };
  const described = pointed ?? selected;

  return (
    <>
      <div
        ref={scroller}
        class="map-scroller"
        tabIndex={-1}
        onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
      >
        <div style={{ height: `${Math.max(size.height, (flow.rows * cell) / ratio)}px` }}>
          <canvas
            ref={canvas}
            tabIndex={0}
            aria-label={`Map of ${number(total)} sectors. Arrow keys select; plus and minus zoom.`}
            onPointerMove={(event) => point(cellUnder(event))}
            onPointerLeave={() => point(undefined)}
            onClick={(event) => choose(cellUnder(event))}
            onKeyDown={onKeyDown}
            onWheel={onWheel}
          />
        </div>
      </div>
      <output class="readout">
        {described === undefined
          ? `Each cell is ${number(cells.size)} bytes, in file order.`
          : describe(view, described, scheme)}
      </output>
    </>
  );
}
