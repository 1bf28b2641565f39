// How the map is shown. It outlives the map, so that a visit to a chunk changes nothing.

import { type Signal, signal } from "@preact/signals";
import type { Dimension } from "../state/model";
import type { Overlay } from "./overlays";
import type { PinLayer } from "./pin-layers";

export const chosenOverlay = signal<Overlay>("terrain");
/** In percent. */
export const opacity = signal(65);
export const hiddenLayers = signal<ReadonlySet<PinLayer>>(new Set());
/** Present while the next click names a place instead of opening it. */
export const placeTaker = signal<{ hint: string; take(x: number, z: number): void } | undefined>(undefined);

const cuts = new WeakMap<Dimension, Signal<number | undefined>>();

export function cutOf(dimension: Dimension): Signal<number | undefined> {
  const cut = cuts.get(dimension) ?? signal<number | undefined>(undefined);
  cuts.set(dimension, cut);
  return cut;
}
