import { batch, signal } from "@preact/signals";
import type { Overview } from "../core/types";
import { changesOf } from "./edits";
import { failure, showFailure } from "./job";
import type { Dimension, Entry } from "./model";
import { closeFile, markOpened, opened, openSource, viewer } from "./open-file";
import { indexOf } from "./records";
import { changed } from "./scan";
import { inspect } from "./selection";

/** The dimension whose map is shown, or was shown last, behind an open file. */
export const shownDimension = signal<Dimension | undefined>(undefined);
export const shownEntry = signal<Entry | undefined>(undefined);

/** A slot by its table index, or by its place. Without y, any in that column. */
export type Aim = { layer?: number | undefined } & (
  | { index: number }
  | { x: number; y?: number | undefined; z: number }
);

export function showWorld(dimension: Dimension): void {
  batch(() => {
    closeFile();
    shownEntry.value = undefined;
    shownDimension.value = dimension;
  });
}

function recordAt(view: Overview, aim: Aim): number | undefined {
  const wanted = new Set(
    "index" in aim
      ? [aim.index]
      : Array.from({ length: view.grid[1] }, (_, y) => indexOf(view, aim.x, aim.y ?? y, aim.z)),
  );
  const { index, layer, health, healthNames } = view.records;
  const matches = [...index.keys()].filter((record) => wanted.has(index[record] ?? -1));
  const inLayer = matches.filter((record) => layer[record] === aim.layer);
  const records = inLayer.length > 0 ? inLayer : matches;
  return records.find((record) => healthNames[health[record] ?? 0] === "damaged") ?? records[0];
}

/** Resolves to the record that was aimed at, once it is selected. */
export async function openEntry(entry: Entry, aim?: Aim, mark = true): Promise<number | undefined> {
  const isOpen = shownEntry.value === entry && opened.value?.view?.verdict;
  if (!isOpen) {
    if (mark) markOpened();
    shownEntry.value = entry;
    shownDimension.value = entry.dimension;
    const source = { ...entry.source };
    await openSource(source, changesOf(source.item));
    if (opened.value?.source !== source) return undefined;
  }
  const { view, error } = opened.value ?? {};
  const record = view && aim && recordAt(view, aim);
  if (view && record !== undefined) inspect(view, record);
  else if (view && aim) failure.value = `This file has no ${view.noun} at that position.`;
  if (!entry.summary) {
    entry.error = error;
    if (view) entry.summary = await viewer.call("summary").catch((reason: unknown) => void showFailure(reason));
    changed(true);
  }
  return record;
}
