import { batch, computed, signal } from "@preact/signals";
import type { Change, Item, Overview } from "../core/types";
import { opened, viewer } from "./open-file";
import { tag } from "./selection";

interface History {
  changes: Change[];
  /** The changes before this one are in force; the rest can be redone. */
  cursor: number;
  /** The last change that a download holds. */
  saved?: Change | undefined;
}

/** Kept for each file, so that looking at another loses nothing. */
const histories = signal<ReadonlyMap<Item, History>>(new Map());
const NONE: History = { changes: [], cursor: 0 };

export const history = computed(() => (opened.value && histories.value.get(opened.value.source.item)) ?? NONE);
export const changesInForce = computed(() => history.value.changes.slice(0, history.value.cursor));
export const isUnsaved = computed(() => hasUnsaved(history.value));

function hasUnsaved({ changes, cursor, saved }: History): boolean {
  return cursor > 0 && changes[cursor - 1] !== saved;
}

export function hasUnsavedEdits(item: Item): boolean {
  return hasUnsaved(histories.value.get(item) ?? NONE);
}

export function forgetEdits(items: Item[]): void {
  const gone = new Set(items);
  histories.value = new Map([...histories.value].filter(([item]) => !gone.has(item)));
}

export function changesOf(item: Item): Change[] {
  const { changes, cursor } = histories.peek().get(item) ?? NONE;
  return changes.slice(0, cursor);
}

/** How the core names a record's slot. */
export function keyOf({ records }: Overview, record: number): number {
  return ((records.layer[record] ?? 0) << 24) | (records.index[record] ?? 0);
}

async function move(next: History): Promise<void> {
  const item = opened.peek()?.source.item;
  if (!item) return;
  // The worker answers in order, so whatever the views ask after this already sees the change.
  const applied = viewer.call("setChanges", next.changes.slice(0, next.cursor));
  batch(() => {
    histories.value = new Map(histories.value).set(item, next);
    tag.value = undefined;
  });
  await applied;
}

export function commit(change: Change): Promise<void> {
  return move({ ...history.value, changes: [...changesInForce.value, change], cursor: history.value.cursor + 1 });
}

/** Undoes with -1, and redoes with 1. */
export async function step(direction: -1 | 1): Promise<void> {
  const cursor = history.value.cursor + direction;
  if (cursor >= 0 && cursor <= history.value.changes.length) await move({ ...history.value, cursor });
}

export function markSaved(): void {
  const item = opened.peek()?.source.item;
  if (item)
    histories.value = new Map(histories.value).set(item, { ...history.value, saved: changesInForce.value.at(-1) });
}

addEventListener("beforeunload", (event) => {
  if ([...histories.peek().values()].some(hasUnsaved)) event.preventDefault();
});
