import { batch, signal } from "@preact/signals";
import { Cancelled, Core, messageOf } from "../core/client";
import type { Change, Overview, Source } from "../core/types";
import type { Notice } from "../worker/protocol";
import type { Activity } from "./job";
import { clearSelection, inspectTree } from "./selection";

export interface Opened {
  source: Source;
  /** Present from the moment the layout is read. */
  view?: Overview;
  error?: string;
}

/** Holds the open file and answers the views' questions. */
export const viewer = new Core();
export const opened = signal<Opened | undefined>(undefined);
export const opening = signal<Activity | undefined>(undefined);

export function markOpened(): void {
  for (const name of ["opened", "map-drawn", "verified"]) performance.clearMarks(name);
  performance.mark("opened");
}

export function markOnce(name: "map-drawn" | "verified"): void {
  if (performance.getEntriesByName(name).length === 0) performance.mark(name);
}

export function closeFile(): void {
  if (opening.value) viewer.stop();
  opened.value = undefined;
  opening.value = undefined;
}

export async function openSource(source: Source, changes: Change[]): Promise<void> {
  if (opening.value) viewer.stop();
  const isCurrent = (): boolean => opened.value?.source === source;
  const show = (state: Partial<Opened>): void => {
    if (isCurrent()) opened.value = { source, ...state };
  };
  const report = (fraction: number): void => {
    opening.value = { label: "Checking every chunk", fraction, cancel: () => viewer.stop() };
  };
  const listen = (notice: Notice): void => {
    if ("layout" in notice) show({ view: notice.layout });
    if ("progress" in notice) report(notice.progress);
  };
  batch(() => {
    opened.value = { source };
    clearSelection();
    report(0);
  });
  try {
    const view = await viewer.watch(listen, "open", source, changes);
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
