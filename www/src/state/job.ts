import { signal } from "@preact/signals";
import { Cancelled, Core, messageOf } from "../core/client";
import type { Notice } from "../worker/protocol";

export interface Activity {
  label: string;
  fraction: number;
  cancel(): void;
}

/** Long work that the user asked for, shown with its progress. */
export const job = signal<Activity | undefined>(undefined);
/** Why the last job failed. */
export const failure = signal<string | undefined>(undefined);

/** Apart from the worker that answers the views, so that they stay live. */
export const jobCore = new Core();

export interface JobTools {
  listen(notice: Notice): void;
  report(fraction: number): void;
}

/** Runs one job at a time. Resolves to undefined when it is cancelled or fails. */
export async function runJob<T>(label: string, work: (tools: JobTools) => Promise<T>): Promise<T | undefined> {
  job.value?.cancel();
  failure.value = undefined;
  const cancel = (): void => jobCore.stop();
  const isCurrent = (): boolean => job.value?.cancel === cancel;
  const report = (fraction: number): void => {
    if (isCurrent()) job.value = { label, fraction, cancel };
  };
  job.value = { label, fraction: 0, cancel };
  try {
    return await work({ report, listen: (notice) => "progress" in notice && report(notice.progress) });
  } catch (error) {
    if (!(error instanceof Cancelled)) failure.value = messageOf(error);
    return undefined;
  } finally {
    if (isCurrent()) job.value = undefined;
  }
}
