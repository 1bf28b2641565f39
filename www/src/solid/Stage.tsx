import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Core, messageOf } from "../core/client";
import { count } from "../core/format";
import type { Meshes, RayHitView, StageView } from "../core/types";
import { showFailure } from "../state/job";
import { Slider, StatusMark } from "../ui/controls";
import { useSize } from "../ui/hooks";
import { Orbiter } from "./Orbiter";
import { directionAt, eyeOf, firstOrbit, type Orbit, type Vector } from "./orbit";
import { type Boxes, Renderer } from "./renderer";
import type { Load, Subject } from "./subject";

/** Columns that one call meshes. The first few show at once, and a new cut need not wait long. */
const MESHED_AT_ONCE = 8;

const MARKS = {
  entities: { label: "entity", colour: "#ffb000", fill: 0.15 },
  blockEntities: { label: "block entity", colour: "#22d3ee", fill: 0 },
  damaged: { label: "damaged", colour: "#e8401c", fill: 0.06 },
  missing: { label: "missing", colour: "#8a93a3", fill: 0 },
  hits: { label: "hit", colour: "#ff2fb3", fill: 0.12, showsThrough: true },
  differing: { label: "differs", colour: "#ff2fb3", fill: 0, showsThrough: true },
};
/** Past this many, edges that show through would hide the blocks. */
const MOST_DIFFERING_EDGES = 400;

export type TagOpener = (load: Load, record: number, node: number) => void;

interface Props {
  core: Core;
  subject: Subject;
  view: StageView;
  bounds: [Vector, Vector];
  onTags: TagOpener | undefined;
}

function boxesOf({ hits = [] }: Subject, view: StageView, side: number): [keyof typeof MARKS, Boxes][] {
  const differing = view.differences <= MOST_DIFFERING_EDGES ? view.differing : [];
  const all = { ...view.sides[side], hits: hits.flatMap((hit) => [...hit, 1, 1, 1]), differing };
  return (Object.keys(MARKS) as (keyof typeof MARKS)[]).map((name) => [
    name,
    { ...MARKS[name], boxes: all[name] ?? [] },
  ]);
}

/** The renderer of a canvas, or why there is none. After a lost context comes back, it is a new one. */
function useRenderer(
  canvas: { current: HTMLCanvasElement | null },
  sides: number,
  origin: Vector,
): Renderer | string | undefined {
  const [renderer, setRenderer] = useState<Renderer | string | undefined>(undefined);
  useLayoutEffect(() => {
    const [element, stop] = [canvas.current, new AbortController()];
    const gl = element?.getContext("webgl2");
    const start = (): void => {
      try {
        setRenderer(
          gl
            ? new Renderer(gl, sides, origin)
            : "This browser has no WebGL 2, or it is switched off, so there is no 3D view. Everything else works.",
        );
      } catch (error) {
        setRenderer(messageOf(error));
      }
    };
    const lose = (event: Event): void => {
      // Without this, the browser never gives the context back.
      event.preventDefault();
      setRenderer(
        "The browser took the 3D view's graphics context away. Everything else works. Close this view and open it again.",
      );
    };
    element?.addEventListener("webglcontextlost", lose, stop);
    element?.addEventListener("webglcontextrestored", start, stop);
    start();
    return () => {
      stop.abort();
      // A page may hold only a few contexts, and the buffers go with it.
      gl?.getExtension("WEBGL_lose_context")?.loseContext();
    };
  }, []);
  return renderer;
}

/** Models that are loaded, with their camera, their cut and what was clicked. */
export function Stage({ core, subject, view, bounds: [low, high], onTags }: Props): VNode {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(frame);
  const origin = useMemo<Vector>(() => [view.focus[0], low[1] & ~15, view.focus[2]], []);
  const state = useRenderer(canvas, view.sides.length, origin);
  const renderer = state instanceof Renderer ? state : undefined;
  const [cut, setCut] = useState(view.cut);
  const [meshed, setMeshed] = useState(0);
  const [shortfall, setShortfall] = useState<string | undefined>(undefined);
  const [struck, setStruck] = useState<(RayHitView & { side: number }) | undefined>(undefined);
  const radius = 0.5 * Math.hypot(high[0] - low[0], view.materials.length > 0 ? high[1] - low[1] : 0, high[2] - low[2]);
  const camera = useRef({ orbit: firstOrbit([0.5, view.focus[1] + 0.5 - origin[1], 0.5], radius), frame: 0 }).current;
  const redraw = (): void => {
    cancelAnimationFrame(camera.frame);
    camera.frame = requestAnimationFrame(() => renderer?.draw(camera.orbit));
  };
  const move = (change: (orbit: Orbit) => Orbit): void => {
    camera.orbit = change(camera.orbit);
    redraw();
  };
  useLayoutEffect(redraw, [size, renderer]);
  useEffect(() => {
    const stop = new AbortController();
    const mesh = async (target: Renderer): Promise<void> => {
      const length = Math.max(...view.sides.map(({ columns }) => columns.length));
      for (const side of view.sides.keys())
        for (const [name, boxes] of boxesOf(subject, view, side)) target.setBoxes(side, name, boxes, cut);
      let made: Meshes | undefined;
      for (let start = 0, drawnAt = -1; start < length && !made?.notice; start += 2 * MESHED_AT_ONCE) {
        setMeshed(start / length);
        for (const [side, { columns }] of view.sides.entries()) {
          const own = columns.slice(start, start + 2 * MESHED_AT_ONCE);
          made = await core.call("meshes", side, own, cut, made?.bytes ?? 0);
          if (stop.signal.aborted) return;
          for (const [at, mesh] of made.columns.entries())
            target.setColumn(side, own[2 * at] ?? 0, own[2 * at + 1] ?? 0, mesh);
        }
        // Drawing only when the mesh has doubled keeps a slow graphics driver from holding the work up.
        if (start < 2 * drawnAt) continue;
        drawnAt = start;
        redraw();
      }
      setShortfall(made?.notice);
      setMeshed(1);
      redraw();
    };
    if (renderer) mesh(renderer).catch(showFailure);
    return () => stop.abort();
  }, [renderer, cut]);
  const pick = async (point?: [number, number]): Promise<void> => {
    if (!renderer) return;
    const [x, y] = point?.map((axis) => axis * devicePixelRatio) ?? [];
    const [secondLeft, secondTop] = renderer.viewOf(1);
    const side =
      view.sides.length > 1 && x !== undefined && y !== undefined && x >= secondLeft && y >= secondTop ? 1 : 0;
    const [left, top, width, height] = renderer.viewOf(side);
    const [across, up] =
      x === undefined || y === undefined ? [0, 0] : [(2 * (x - left)) / width - 1, 1 - (2 * (y - top)) / height];
    const eye = Array.from(eyeOf(camera.orbit), (axis, at) => axis + (origin[at] ?? 0));
    const found = await core.call(
      "strike",
      side,
      [eye, [...directionAt(camera.orbit, width / height, across, up)]],
      cut,
    );
    for (const own of view.sides.keys())
      renderer.setBoxes(own, "picked", {
        boxes: found ? [...found.position, 1, 1, 1] : [],
        colour: "#ffffff",
        fill: 0.1,
        showsThrough: true,
      });
    setStruck(found && { ...found, side });
    redraw();
  };
  const provenance = struck?.provenance;
  const load = provenance && subject.sides.flatMap(({ loads }) => loads)[provenance.file];
  const keys = (Object.keys(MARKS) as (keyof typeof MARKS)[]).filter((name) =>
    name === "differing"
      ? view.differences > 0
      : view.sides.some((_, side) =>
          boxesOf(subject, view, side).some(([own, { boxes }]) => own === name && boxes.length > 0),
        ),
  );
  return (
    <>
      <div ref={frame} class="stage" aria-busy={renderer && meshed < 1}>
        <Orbiter canvas={canvas} size={size} move={move} onPick={(point) => void pick(point).catch(showFailure)} />
        {subject.sides.length > 1 && (
          <div class={size.width >= size.height ? "stage-titles" : "stage-titles stacked"}>
            {subject.sides.map(({ title }) => (
              <span key={title}>
                <b>{title}</b>
              </span>
            ))}
          </div>
        )}
        {typeof state === "string" && (
          <p class="with-mark" role="alert">
            <StatusMark status="warning" />
            {state}
          </p>
        )}
        {renderer && meshed < 1 && <progress value={meshed} aria-label="Building the view" />}
      </div>
      {shortfall && (
        <p class="notice with-mark" role="status">
          <StatusMark status="warning" />
          {shortfall}
        </p>
      )}
      <div class="toolbar wraps">
        <output class="fills">
          {struck ? (
            <>
              <b>{struck.mark && struck.name === "air" ? struck.mark : struck.name}</b> at x {struck.position[0]}, y{" "}
              {struck.position[1]}, z {struck.position[2]}
              <span class="muted">
                {[struck.state, struck.name !== "air" && struck.mark !== struck.name && struck.mark]
                  .filter(Boolean)
                  .map((part) => ` · ${part}`)}
              </span>
            </>
          ) : (
            <span class="muted">
              Drag to turn, drag with the right button or two fingers to move, scroll to zoom, and click a block.
            </span>
          )}
        </output>
        {onTags && provenance && load?.entry && (
          <button type="button" onClick={() => onTags(load, provenance.record, provenance.node)}>
            Show its tags
          </button>
        )}
      </div>
      <div class="toolbar wraps">
        <Slider
          label={cut === undefined ? "No cut" : `y ≤ ${cut}`}
          name="Height cut in 3D"
          value={cut ?? high[1]}
          low={low[1]}
          high={high[1]}
          onChange={(height) => setCut(height < high[1] ? height : undefined)}
        />
        <ul class="legend at-end" aria-label="Legend">
          {keys.map((name) => (
            <li key={name}>
              <i class="swatch" style={{ border: `2px solid ${MARKS[name].colour}` }} />
              {name === "differing" ? `${count(view.differences, "block")} different` : MARKS[name].label}
            </li>
          ))}
          {view.sides.length > 1 && view.differences === 0 && <li>No block is different</li>}
        </ul>
      </div>
    </>
  );
}
