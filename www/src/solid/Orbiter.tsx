import type { RefObject, VNode } from "preact";
import { useRef } from "preact/hooks";
import { arrowStep } from "../canvas/raster";
import type { Size } from "../ui/hooks";
import { type Orbit, panned, turned, zoomed } from "./orbit";

/** A pointer that moves less than this has clicked. */
const DRAG_FROM = 4;
/** How far one key press moves, as a share of the view's height. */
const KEY_STEP = 0.05;

type Point = [x: number, y: number];

interface Props {
  canvas: RefObject<HTMLCanvasElement | null>;
  size: Size;
  move(change: (orbit: Orbit) => Orbit): void;
  /** At a point in CSS pixels or, without one, in the middle of the first view. */
  onPick(point?: Point): void;
}

/** The canvas, and the ways to move its camera. */
export function Orbiter({ canvas, size, move, onPick }: Props): VNode {
  const pointers = useRef(new Map<number, Point>()).current;
  const travelled = useRef(0);
  const pointOf = ({ offsetX, offsetY }: MouseEvent): Point => [offsetX, offsetY];
  const onPointerDown = (event: PointerEvent): void => {
    canvas.current?.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    travelled.current = pointers.size > 1 || event.button !== 0 ? DRAG_FROM : 0;
  };
  const onPointerMove = (event: PointerEvent): void => {
    const [now, before] = [pointOf(event), pointers.get(event.pointerId)];
    if (!before) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const [across, down] = [(now[0] - before[0]) / size.height, (now[1] - before[1]) / size.height];
    const apart = (a: Point, b: Point): number => Math.max(1, Math.hypot(a[0] - b[0], a[1] - b[1]));
    pointers.set(event.pointerId, now);
    travelled.current += Math.hypot(across, down) * size.height;
    if (other) move((orbit) => zoomed(panned(orbit, across / 2, down / 2), apart(now, other) / apart(before, other)));
    else move((orbit) => (event.buttons === 1 && !event.shiftKey ? turned : panned)(orbit, across, down));
  };
  const onPointerEnd = (event: PointerEvent): void => {
    if (pointers.delete(event.pointerId) && event.type === "pointerup" && travelled.current < DRAG_FROM)
      onPick(pointOf(event));
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    move((orbit) => zoomed(orbit, 2 ** (-event.deltaY / (event.deltaMode === 0 ? 400 : 12))));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [step, zoom] = [arrowStep(event.key), { "+": 1.3, "=": 1.3, "-": 1 / 1.3 }[event.key]];
    if (step) move((orbit) => (event.shiftKey ? panned : turned)(orbit, -step[0] * KEY_STEP, -step[1] * KEY_STEP));
    else if (zoom) move((orbit) => zoomed(orbit, zoom));
    else if (event.key === "Enter") onPick();
    else return;
    event.preventDefault();
  };
  return (
    <canvas
      ref={canvas}
      width={Math.round(size.width * devicePixelRatio)}
      height={Math.round(size.height * devicePixelRatio)}
      tabIndex={0}
      aria-label="3D view. Arrow keys turn it, with Shift they move it, plus and minus zoom, and Enter names the block in the middle."
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
      onPointerUp={onPointerEnd}
      onPointerCancel={onPointerEnd}
      onContextMenu={(event) => event.preventDefault()}
      onWheel={onWheel}
      onKeyDown={onKeyDown}
    />
  );
}
