import { batch, computed, signal } from "@preact/signals";
import { Cancelled, Core, messageOf } from "../core/client";
import type { Overview, Source } from "../core/types";
import type { Notice } from "../worker/protocol";
import type { Activity } from "./job";
import { keyOf } from "./records";
import { clearSelection, inspectTree, select, selection, tag } from "./selection";

export interface Opened {
  /** Identifies the open file. It stays the same when a change gives the file new content. */
  identity: object;
  source: Source;
  /** Present from the moment the layout is read. */
  view?: Overview;
  error?: string;
}

/** Holds the open file and answers the views' questions. */
export const viewer = new Core();
export const opened = signal<Opened | undefined>(undefined);
export const opening = signal<Activity | undefined>(undefined);

/** Changes whenever the open file's content does. */
export const openView = computed(() => opened.value?.view);

export function markOpened(): void {
  for (const name of ["opened", "map-drawn", "world-drawn", "verified"]) performance.clearMarks(name);
  performance.mark("opened");
}

export function markOnce(name: "map-drawn" | "world-drawn" | "verified"): void {
  if (performance.getEntriesByName(name).length === 0) performance.mark(name);
}

export function closeFile(): void {
  if (opening.value) viewer.stop();
  opened.value = undefined;
  opening.value = undefined;
}

export async function openSource(source: Source): Promise<void> {
  if (opening.value) viewer.stop();
  const isCurrent = (): boolean => opened.value?.source === source;
  const show = (state: Partial<Opened>): void => {
    if (isCurrent()) opened.value = { identity: source, source, ...state };
  };
  const report = (fraction: number): void => {
    opening.value = { label: "Checking every chunk", fraction, cancel: () => viewer.stop() };
  };
  const listen = (notice: Notice): void => {
    if ("layout" in notice) show({ view: notice.layout });
    if ("progress" in notice) report(notice.progress);
  };
  batch(() => {
    opened.value = { identity: source, source };
    clearSelection();
    report(0);
  });
  try {
    const view = await viewer.watch(listen, "open", source);
    markOnce("verified");
    show({ view });
    if (isCurrent() && view.format === "nbt") inspectTree(0);
  } catch (error) {
    show({
      error: error instanceof Cancelled ? "The check was cancelled. Choose the file to start again." : messageOf(error),
    });
  } finally {
    if (isCurrent()) opening.value = undefined;
  }
}

/** Shows another state of the open file, with the same chunk selected and the same tags unfolded. */
export async function reopenSource(source: Source): Promise<void> {
  const earlier = opened.peek();
  if (!earlier?.view?.verdict) return openSource(source);
  const { identity, view: old } = earlier;
  const state = await viewer.call("reopen", source).then(
    (view) => ({ view }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  if (opened.peek() !== earlier) return;
  const { record } = selection.peek();
  const key = record !== undefined && record < old.records.live ? keyOf(old, record) : undefined;
  batch(() => {
    opened.value = { identity, source, ...state };
    tag.value = undefined;
    if (!("view" in state)) return;
    const { live, start, end } = state.view.records;
    const same = Array.from({ length: live }, (_, at) => at).find((at) => keyOf(state.view, at) === key);
    select(same === undefined ? {} : { record: same, bytes: { start: start[same] ?? 0, end: end[same] ?? 0 } });
  });
}
