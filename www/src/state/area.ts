// The chunks that are selected on a dimension's map. The page keeps what the user did; the core says what it selects.

import { type Signal, signal } from "@preact/signals";
import type { ChunkSelection, Stroke } from "../core/types";
import type { Dimension } from "./model";

export const NOTHING: ChunkSelection = { rule: {}, strokes: [], margin: 4, includesLandmarks: false };

const selections = new WeakMap<Dimension, Signal<ChunkSelection>>();

export function selectionOf(dimension: Dimension): Signal<ChunkSelection> {
  const selection = selections.get(dimension) ?? signal(NOTHING);
  selections.set(dimension, selection);
  return selection;
}

export function adjust(dimension: Dimension, part: Partial<ChunkSelection>): void {
  const selection = selectionOf(dimension);
  selection.value = { ...selection.value, ...part };
}

export function addStroke(dimension: Dimension, stroke: Stroke): void {
  adjust(dimension, { strokes: [...selectionOf(dimension).value.strokes, stroke] });
}
