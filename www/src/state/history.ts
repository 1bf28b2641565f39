// The browser's Back and Forward move between views. Files live only in this tab, so the address never changes.

import { batch, effect } from "@preact/signals";
import type { FileId } from "../core/types";
import { type Collection, type Dimension, entriesOf } from "./model";
import {
  atStart,
  openEntry,
  type Picked,
  picked,
  type SlotTarget,
  shownDimension,
  shownEntry,
  showWorld,
} from "./navigation";
import { opened } from "./open-file";
import { selection } from "./selection";
import { collections } from "./workers";

interface View {
  /** None for the start page. It is an id, so that a world that was closed can be forgotten. */
  collection?: Collection["id"];
  dimension?: WeakRef<Dimension> | undefined;
  picked?: Omit<Picked, "dimension"> | undefined;
  file?: FileId | undefined;
  /** The record that was selected when the file was left. */
  aim?: SlotTarget | undefined;
}

const views: View[] = [{}];
/** Tells this page's entries from those of an earlier load. */
const visit = Math.random();
const plainPicks = new WeakMap<Picked, NonNullable<View["picked"]>>();
let current = 0;

function withoutDimension(pick: Picked): View["picked"] {
  const { dimension: _, ...rest } = pick;
  if (!plainPicks.has(pick)) plainPicks.set(pick, rest);
  return plainPicks.get(pick);
}

function shown(): View {
  const [entry, dimension, pick] = [shownEntry.value, shownDimension.value, picked.value];
  if (atStart.value) return {};
  if (entry) return { collection: entry.collection.id, file: entry.file };
  if (!dimension) return {};
  const own = pick && withoutDimension(pick);
  return { collection: dimension.world.collection.id, dimension: new WeakRef(dimension), picked: own };
}

function isSame(a: View, b: View | undefined): boolean {
  const isSamePlace = a.dimension?.deref() === b?.dimension?.deref() && a.picked === b?.picked;
  return a.collection === b?.collection && a.file === b?.file && isSamePlace;
}

function record(): void {
  const view = shown();
  if (isSame(view, views[current])) return;
  views.splice(++current, views.length, view);
  history.pushState({ visit, view: current }, "");
}

function restore(view: View): void {
  const collection = collections.value.find(({ id }) => id === view.collection);
  const entry = collection && entriesOf(collection).find(({ file }) => file === view.file);
  const dimension = view.dimension?.deref();
  if (entry) {
    void openEntry(entry, view.aim);
  } else if (dimension && collection?.worlds.some(({ dimensions }) => dimensions.includes(dimension))) {
    const isStillPicked = picked.value && withoutDimension(picked.value) === view.picked;
    const pick = isStillPicked ? picked.value : view.picked && { ...view.picked, dimension, flies: false };
    if (pick && view.picked) plainPicks.set(pick, view.picked);
    showWorld(dimension);
    picked.value = pick;
  } else {
    // The files of that view have been closed.
    atStart.value = true;
  }
  views[current] = { ...shown(), aim: view.aim };
}

/** Whether the view before this one was another than the start page. */
export function cameFromAView(): boolean {
  return views[current - 1]?.collection !== undefined;
}

export function followHistory(): void {
  history.replaceState({ visit, view: 0 }, "");
  // Several signals change in one step, and only its end is a view.
  effect(() => {
    shown();
    queueMicrotask(record);
  });
  effect(() => {
    const [{ record }, records, view] = [selection.value, opened.peek()?.view?.records, views[current]];
    const index = records?.index[record ?? -1] ?? -1;
    if (view?.file !== undefined && index >= 0) view.aim = { index, layer: records?.layer[record ?? -1] };
  });
  addEventListener("popstate", ({ state }: PopStateEvent) => {
    const own = state as { visit?: number; view?: number } | null;
    current = own?.visit === visit ? (own.view ?? 0) : 0;
    batch(() => restore(views[current] ?? {}));
  });
}
