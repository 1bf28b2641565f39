// A camera that circles a point.

import { m4, v3 } from "twgl.js";
import { clamp } from "../core/format";

export type Vector = [x: number, y: number, z: number];

const FIELD_OF_VIEW = 0.7;
const [NEAREST, FARTHEST] = [3, 6000];
const STEEPEST = 1.55;

/** The target counts from the stage's origin, since a float cannot hold a far coordinate to the block. */
export interface Orbit {
  target: Vector;
  /** Around the vertical, from the south. */
  yaw: number;
  pitch: number;
  distance: number;
}

/** From the south-east and above, far enough to see something of this radius. */
export function firstOrbit(target: Vector, radius: number): Orbit {
  return { target, yaw: 0.6, pitch: 0.6, distance: clamp(radius / Math.tan(FIELD_OF_VIEW / 2), 8, FARTHEST) };
}

/** The camera's own axes: to the right, up, and back towards the eye. */
function axesOf({ yaw, pitch }: Orbit): [v3.Vec3, v3.Vec3, v3.Vec3] {
  const back = [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), Math.cos(yaw) * Math.cos(pitch)];
  const right = [Math.cos(yaw), 0, -Math.sin(yaw)];
  return [right, v3.cross(back, right), back];
}

export function eyeOf(orbit: Orbit): v3.Vec3 {
  return v3.add(orbit.target, v3.mulScalar(axesOf(orbit)[2], orbit.distance));
}

/** On a tall screen the field of view is that of the width, so that the same things fit. */
function tangentOf(aspect: number): number {
  return Math.tan(FIELD_OF_VIEW / 2) / Math.min(1, aspect);
}

export function projectionOf(orbit: Orbit, aspect: number): m4.Mat4 {
  const lens = m4.perspective(2 * Math.atan(tangentOf(aspect)), aspect, orbit.distance / 50, orbit.distance + 4000);
  return m4.multiply(lens, m4.inverse(m4.lookAt(eyeOf(orbit), orbit.target, [0, 1, 0])));
}

/** Through a point of the view, where both run from -1 to 1, to the right and up. */
export function directionAt(orbit: Orbit, aspect: number, across: number, up: number): v3.Vec3 {
  const [[right, above, back], tangent] = [axesOf(orbit), tangentOf(aspect)];
  return v3.subtract(v3.add(v3.mulScalar(right, across * tangent * aspect), v3.mulScalar(above, up * tangent)), back);
}

/** Both take the pointer's way in heights of the view. */
export function turned(orbit: Orbit, across: number, down: number): Orbit {
  return { ...orbit, yaw: orbit.yaw - 4 * across, pitch: clamp(orbit.pitch + 3 * down, -STEEPEST, STEEPEST) };
}

export function panned(orbit: Orbit, across: number, down: number): Orbit {
  const [[right, up], reach] = [axesOf(orbit), 2 * orbit.distance * tangentOf(1)];
  const [x = 0, y = 0, z = 0] = v3.add(
    orbit.target,
    v3.add(v3.mulScalar(right, -across * reach), v3.mulScalar(up, down * reach)),
  );
  return { ...orbit, target: [x, y, z] };
}

export function zoomed(orbit: Orbit, factor: number): Orbit {
  return { ...orbit, distance: clamp(orbit.distance / factor, NEAREST, FARTHEST) };
}
