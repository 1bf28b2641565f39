import { effect } from "@preact/signals";
import type { RefObject, VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { palette } from "../canvas/palette";
import { arrowStep } from "../canvas/raster";
import { count, fileName } from "../core/format";
import type { Shape } from "../core/types";
import { mapDataRevision, sketchOf } from "../state/map-data";
import { type Dimension, nounOf, spanOf } from "../state/model";
import { type Picked, pick, picked } from "../state/navigation";
import { markOnce } from "../state/open-file";
import { revision } from "../state/workers";
import { useSize } from "../ui/hooks";
import { type Corners, cameraOf, cornersInView, fit, zoomed } from "./camera";
import { SIGHT } from "./far-view";
import { type Cluster, clustersOf, isSingle, type Marker } from "./markers";
import type { Shading } from "./overlays";
import { paintMap } from "./paint-map";
import { PIN_RADIUS, scaleBarOf } from "./paint-pins";
import { locate, useSpot } from "./place-lookup";
import { type Scene, showsChunks } from "./scene";
import { placeTaker } from "./settings";
import { request, restored_entities, tileFor } from "./tiles";

/** The least scale at which a place is shown that the map goes to. */
const CLOSE_UP = 2;
/** A pointer that moves less than this has clicked. */
const DRAG_FROM = 4;

interface Props {
  dimension: Dimension;
  shading: Shading;
  terrain: Scene["terrain"];
  highlights: Scene["highlights"];
  selection: Scene["selection"];
  markers: Marker[];
  onMarker(marker: Marker): void;
  /** Is kept at the blocks in view. */
  view: RefObject<Corners | undefined>;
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

/** The map goes to each pick once, so that coming back to it finds the camera as it was left. */
let visited: Picked | undefined;

export function MapCanvas(props: Props): VNode {
  const { dimension, shading, terrain, highlights, selection, markers, selecting } = props;
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const moved = cameraOf(dimension);
  const version = revision.value + mapDataRevision.value;
  const isMoved = moved.value !== undefined;
  const fitted = useMemo(() => fit(dimension, size), [dimension, size, isMoved || version]);
  const camera = moved.value ?? fitted;
  props.view.current = cornersInView(camera, size);
  const current = picked.value?.dimension === dimension ? picked.value : undefined;
  useLayoutEffect(() => {
    if (size.width === 0 || current === visited) return;
    visited = current;
    const [[x, , z], [from, to]] = [current?.position ?? [], cornersInView(camera, size)];
    if (x === undefined || z === undefined) return;
    const isInView = x > from[0] && x < to[0] && z > from[1] && z < to[1];
    if (current?.flies || !isInView) moved.value = { x: x + 0.5, z: z + 0.5, scale: Math.max(camera.scale, CLOSE_UP) };
  }, [current, size]);
  const [pointed, setPointed] = useState<Point | undefined>(undefined);
  const [anchor, setAnchor] = useState<Point | undefined>(undefined);
  const pointers = useRef(new Map<number, Point>());
  const travelled = useRef(0);
  const clusters = clustersOf(markers, camera.scale);
  const spot = useSpot(dimension, terrain && pointed, showsChunks({ dimension, camera }) ? terrain?.cut : undefined);
  const shape = pointed && shapeBetween((anchor && selecting?.kind) || "box", anchor ?? pointed, pointed);
  const scene: Scene = {
    dimension,
    camera,
    shading,
    terrain,
    highlights,
    shape,
    clusters,
    picked: current?.position,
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
      const { tiles, isUnfinished } = paintMap(context, latest.current.scene);
      request(tiles);
      markOnce("map-drawn");
      if (!isUnfinished) markOnce("world-drawn");
    });
  };
  useLayoutEffect(() => {
    latest.current.scene = scene;
    repaint();
  });
  useEffect(() => {
    const stop = effect(() => void (restored_entities.value && repaint()));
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
  const clusterAt = ([x, z]: Point): Cluster | undefined =>
    selecting || placeTaker.value
      ? undefined
      : clusters.findLast((cluster) => Math.hypot(cluster.x - x, cluster.z - z) * camera.scale <= PIN_RADIUS + 3);
  const act = (block: Point): void => {
    const [x, z, cluster] = [Math.floor(block[0]), Math.floor(block[1]), clusterAt(block)];
    const layer = shading.measure === "entities" ? 2 : undefined;
    if (placeTaker.value) placeTaker.value.take(x, z);
    else if (selecting) selecting.onShape(shapeBetween(selecting.kind, anchor ?? block, block));
    else if (cluster && isSingle(cluster, camera.scale)) props.onMarker(cluster.first);
    else if (cluster && (cluster.first.count === undefined || camera.scale < 1))
      moved.value = zoomed({ ...camera, x: cluster.x, z: cluster.z }, 4);
    else if (locate(dimension, x, z).column) pick({ dimension, position: [x, undefined, z], layer, flies: false });
    else picked.value = undefined;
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
    const latestCamera = moved.peek() ?? camera;
    if (before) pointers.current.set(event.pointerId, now);
    if (!before || anchor) {
      setPointed(blockAt(now));
      return;
    }
    const apart = (a: Point, b: Point): number => Math.max(1, Math.hypot(a[0] - b[0], a[1] - b[1]));
    travelled.current += apart(now, before);
    if (other) moved.value = zoomed(latestCamera, apart(now, other) / apart(before, other), ...other);
    else
      moved.value = {
        ...latestCamera,
        x: latestCamera.x - (now[0] - before[0]) / latestCamera.scale,
        z: latestCamera.z - (now[1] - before[1]) / latestCamera.scale,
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
    if (event.key === "Escape") placeTaker.value = undefined;
    if (event.key === "Enter") act([camera.x, camera.z]);
    if (!next) return;
    event.preventDefault();
    moved.value = next;
    setPointed([next.x, next.z]);
  };
  const noun = nounOf(dimension.world);
  const describe = (block: Point): string => {
    const cluster = clusterAt(block);
    if (cluster?.count === 1) return cluster.first.label;
    if (cluster) return `${count(cluster.count, cluster.first.layer === "hit" ? "hit" : "pin")}. Click to look closer.`;
    const { chunk, x, z, column } = locate(dimension, ...block);
    const at = x + spanOf(dimension) * z;
    const tile =
      column && shading.measure && showsChunks(scene) ? tileFor({ column, measure: shading.measure }) : undefined;
    const sight = column && sketchOf(column)?.sights[at];
    const place = `x ${Math.floor(block[0])}, ${spot ? `y ${spot.y}, ` : ""}z ${Math.floor(block[1])}`;
    return [
      ...(noun === "block" ? [`blocks at x ${chunk[0]}, z ${chunk[1]}`] : [place, spot?.block, spot?.biome]),
      sight === SIGHT.blank && "no blocks",
      sight === SIGHT.undecodable && "its blocks cannot be decoded",
      noun === "chunk" && `chunk (${chunk.join(", ")})`,
      anchor && shape?.kind === "circle" && `radius ${shape.radius}`,
      column && fileName(column.entries[0]?.source.item.path ?? ""),
      column && shading.describe(column, tile?.values?.[at]),
    ]
      .filter(Boolean)
      .join(" · ");
  };
  const hint = selecting
    ? "Drag to select. Move the map with the right button, two fingers or the arrow keys."
    : terrain?.cut !== undefined && !showsChunks(scene)
      ? "Zoom in to see the cut."
      : `Drag to move, scroll to zoom, and click a ${noun} or a pin to open it.`;
  const scaleBar = scaleBarOf(camera, noun === "block" ? "voxels" : "blocks");
  const zoomBy = (factor: number | undefined) => (): void => {
    moved.value = factor === undefined ? undefined : zoomed(camera, factor);
  };
  return (
    <>
      <div ref={frame} class={selecting || placeTaker.value ? "world-canvas selecting" : "world-canvas"}>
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
        <span class="scale-bar">
          {scaleBar.label}
          <i style={{ width: `${scaleBar.width}px` }} />
        </span>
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
      <output class="readout">
        {[placeTaker.value?.hint, pointed ? describe(pointed) : !placeTaker.value && hint].filter(Boolean).join(" ")}
      </output>
    </>
  );
}
