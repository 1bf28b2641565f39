import { batch, signal } from "@preact/signals";
import type { Overview, TagDetail } from "../core/types";

export interface Span {
  start: number;
  end: number;
}

/** The one selection that every view shows. */
export interface Selection {
  record?: number | undefined;
  /** Bytes of the file. */
  bytes?: Span | undefined;
}

export type Tab = "findings" | "data" | "contents" | "picture" | "bytes" | "header" | "search";

export const selection = signal<Selection>({});
/** The selected tag of the selected record. */
export const tag = signal<TagDetail | undefined>(undefined);
export const hovered = signal<number | undefined>(undefined);
export const tab = signal<Tab>("findings");

export function select(next: Selection): void {
  batch(() => {
    if (next.record !== selection.peek().record) tag.value = undefined;
    selection.value = next;
  });
}

/** Selects from a picture or list, where the next thing wanted is the record's data. */
export function inspect(view: Overview, record: number | undefined, bytes?: Span): void {
  const { start, end } = view.records;
  const own = record === undefined ? undefined : { start: start[record] ?? 0, end: end[record] ?? 0 };
  select({ record, bytes: bytes ?? own });
  if (record !== undefined && (tab.peek() === "findings" || tab.peek() === "search")) tab.value = "data";
}

export function clearSelection(): void {
  batch(() => {
    selection.value = {};
    tag.value = undefined;
    hovered.value = undefined;
    tab.value = "findings";
  });
}

export function inspectTree(record: number | undefined): void {
  select({ record });
  tab.value = "data";
}

export function showTab(next: Tab): void {
  tab.value = next;
}
