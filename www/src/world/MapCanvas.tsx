import { effect } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { palette } from "../canvas/palette";
import { arrowStep } from "../canvas/raster";
import { fileName } from "../core/format";
import type { Shape } from "../core/types";
import { revision } from "../state/keeper";
import { columnKey, type Dimension, layerOf, nounOf, spanOf } from "../state/model";
import { openEntry } from "../state/navigation";
import { markOnce } from "../state/open-file";
import { useSize } from "../ui/hooks";
import { cameraOf, fit, zoomed } from "./camera";
import type { Shading } from "./overlays";
import { paintMap, type Scene, showsTiles } from "./paint-map";
import { arrivals, request, tileFor } from "./tiles";

/** A pointer that moves less than this has clicked. */
const DRAG_FROM = 4;

interface Props {
  dimension: Dimension;
  shading: Shading;
  terrain: Scene["terrain"];
  highlights: Scene["highlights"];
  selection: Scene["selection"];
  /** Present while dragging selects chunks instead of moving the map. */
  selecting: { kind: Shape["kind"]; onShape(shape: Shape): void } | undefined;
}

type Point = [x: number, z: number];

function shapeBetween(kind: Shape["kind"], start: Point, end: Point): Shape {
  const [from, to]: [Point, Point] = [
    [Math.floor(start[0]), Math.floor(start[1])],
    [Math.floor(end[0]), Math.floor(end[1])],
  ];
  return kind === "box"
    ? { kind, from, to }
    : { kind, centre: from, radius: Math.round(Math.hypot(to[0] - from[0], to[1] - from[1])) };
}

export function MapCanvas({ dimension, shading, terrain, highlights, selection, selecting }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const moved = cameraOf(dimension);
  const version = revision.value;
  const isMoved = moved.value !== undefined;
  const fitted = useMemo(() => fit(dimension, size), [dimension, size, isMoved || version]);
  const camera = moved.value ?? fitted;
  const [pointed, setPointed] = useState<Point | undefined>(undefined);
  const [anchor, setAnchor] = useState<Point | undefined>(undefined);
  const pointers = useRef(new Map<number, Point>());
  const travelled = useRef(0);
  const shape = pointed && shapeBetween((anchor && selecting?.kind) || "box", anchor ?? pointed, pointed);
  const scene: Scene = {
    dimension,
    camera,
    shading,
    terrain,
    highlights,
    shape,
    selection,
    colours: palette.value,
  };

  // However many things change in a frame, it is painted once.
  const latest = useRef({ scene, frame: 0 });
  const repaint = (): void => {
    latest.current.frame ||= requestAnimationFrame(() => {
      latest.current.frame = 0;
      const context = canvas.current?.getContext("2d");
      if (!context || context.canvas.width === 0) return;
      request(paintMap(context, latest.current.scene));
      markOnce("map-drawn");
    });
  };
  useLayoutEffect(() => {
    latest.current.scene = scene;
    repaint();
  });
  useEffect(() => {
    const stop = effect(() => void (arrivals.value && repaint()));
    return () => {
      stop();
      request([]);
    };
  }, []);

  const fromCentre = (event: MouseEvent): Point => {
    const { left, top } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    return [event.clientX - left - size.width / 2, event.clientY - top - size.height / 2];
  };
  const blockAt = ([x, y]: Point): Point => [camera.x + x / camera.scale, camera.z + y / camera.scale];
  const span = spanOf(dimension);
  const locate = (block: Point) => {
    const [chunkX = 0, chunkZ = 0] = block.map((axis) => Math.floor(axis / 16));
    const [regionX, regionZ] = [Math.floor(chunkX / span), Math.floor(chunkZ / span)];
    return {
      chunkX,
      chunkZ,
      x: chunkX - regionX * span,
      z: chunkZ - regionZ * span,
      column: dimension.columns.get(columnKey(regionX, regionZ)),
    };
  };
  const act = (block: Point): void => {
    const { column, x, z } = locate(block);
    const entries = column?.entries ?? [];
    const preferred = shading.measure === "entities" ? 2 : 0;
    const entry =
      entries.find(({ summary }) => summary?.damaged.includes(x + span * z)) ??
      entries.find((entry) => layerOf(entry) === preferred && entry.summary?.chunks !== 0) ??
      entries[0];
    if (selecting) selecting.onShape(shapeBetween(selecting.kind, anchor ?? block, block));
    else if (entry) void openEntry(entry, showsTiles(scene) ? { x, z, layer: preferred } : undefined);
  };
  const onPointerDown = (event: PointerEvent): void => {
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    pointers.current.set(event.pointerId, fromCentre(event));
    travelled.current = pointers.current.size > 1 ? DRAG_FROM : 0;
    setAnchor(selecting && event.button === 0 && pointers.current.size === 1 ? blockAt(fromCentre(event)) : undefined);
  };
  const onPointerMove = (event: PointerEvent): void => {
    const [now, before] = [fromCentre(event), pointers.current.get(event.pointerId)];
    const other = [...pointers.current].find(([id]) => id !== event.pointerId)?.[1];
    const current = moved.peek() ?? camera;
    if (before) pointers.current.set(event.pointerId, now);
    if (!before || anchor) {
      setPointed(blockAt(now));
      return;
    }
    const apart = (a: Point, b: Point): number => Math.max(1, Math.hypot(a[0] - b[0], a[1] - b[1]));
    travelled.current += apart(now, before);
    if (other) moved.value = zoomed(current, apart(now, other) / apart(before, other), ...other);
    else
      moved.value = {
        ...current,
        x: current.x - (now[0] - before[0]) / current.scale,
        z: current.z - (now[1] - before[1]) / current.scale,
      };
  };
  const onPointerEnd = (event: PointerEvent): void => {
    const wasDown = pointers.current.delete(event.pointerId);
    if (wasDown && event.type === "pointerup" && event.button === 0 && travelled.current < DRAG_FROM)
      act(blockAt(fromCentre(event)));
    setAnchor(undefined);
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    moved.value = zoomed(
      moved.peek() ?? camera,
      2 ** (-event.deltaY / (event.deltaMode === 0 ? 300 : 10)),
      ...fromCentre(event),
    );
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [step, zoom] = [arrowStep(event.key), { "+": 2, "=": 2, "-": 0.5 }[event.key]];
    const stride = Math.max(16, Math.round(1 / camera.scale) * 16);
    const next = step
      ? { ...camera, x: camera.x + step[0] * stride, z: camera.z + step[1] * stride }
      : zoom
        ? zoomed(camera, zoom)
        : undefined;
    if (event.key === "Enter") act([camera.x, camera.z]);
    if (!next) return;
    event.preventDefault();
    moved.value = next;
    setPointed([next.x, next.z]);
  };
  const noun = nounOf(dimension.world);
  const describe = (block: Point): string => {
    const { chunkX, chunkZ, x, z, column } = locate(block);
    const value =
      column && shading.measure && showsTiles(scene)
        ? tileFor({ column, measure: shading.measure })?.values?.[x + span * z]
        : undefined;
    const place =
      noun === "block"
        ? [`blocks at x ${chunkX}, z ${chunkZ}`]
        : [`x ${Math.floor(block[0])}, z ${Math.floor(block[1])}`, `chunk (${chunkX}, ${chunkZ})`];
    return [
      ...place,
      anchor && shape?.kind === "circle" && `radius ${shape.radius}`,
      column && fileName(column.entries[0]?.source.item.path ?? ""),
      column && shading.describe(column, value),
    ]
      .filter(Boolean)
      .join(" · ");
  };
  const hint = selecting
    ? "Drag to select. Move the map with the right button, two fingers or the arrow keys."
    : showsTiles(scene)
      ? `Click a ${noun} to open it.`
      : `Zoom in to see single ${noun}s.`;
  const zoomBy = (factor: number | undefined) => (): void => {
    moved.value = factor === undefined ? undefined : zoomed(camera, factor);
  };
  return (
    <>
      <div ref={frame} class={selecting ? "world-canvas selecting" : "world-canvas"}>
        <canvas
          ref={canvas}
          width={Math.round(size.width * devicePixelRatio)}
          height={Math.round(size.height * devicePixelRatio)}
          tabIndex={0}
          aria-label={`World map. Arrow keys move, plus and minus zoom, and Enter takes the ${noun} in the middle.`}
          onPointerDown={onPointerDown}
          onPointerMove={onPointerMove}
          onPointerUp={onPointerEnd}
          onPointerCancel={onPointerEnd}
          onPointerLeave={() => setPointed(undefined)}
          onContextMenu={(event) => selecting && event.preventDefault()}
          onWheel={onWheel}
          onKeyDown={onKeyDown}
        />
        <span class="segments">
          <button type="button" aria-label="Zoom out" onClick={zoomBy(0.5)}>
            −
          </button>
          <button type="button" aria-label="Zoom in" onClick={zoomBy(2)}>
            +
          </button>
          <button type="button" onClick={zoomBy(undefined)}>
            Fit
          </button>
        </span>
      </div>
      <output class="readout">{pointed ? describe(pointed) : hint}</output>
    </>
  );
}
