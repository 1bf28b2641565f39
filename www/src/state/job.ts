import { signal } from "@preact/signals";
import { Cancelled, Core, messageOf } from "../core/client";
import type { Notice } from "../worker/protocol";

export interface Activity {
  label: string;
  fraction: number;
  /** An estimate, once there is enough to go by. */
  secondsLeft?: number | undefined;
  cancel(): void;
}

/** Starts a clock, and returns what adds the time left to a fraction. */
export function pace(): (fraction: number) => Pick<Activity, "fraction" | "secondsLeft"> {
  const start = performance.now();
  return (fraction) => {
    const seconds = (performance.now() - start) / 1000;
    return { fraction, secondsLeft: seconds > 1 && fraction > 0 ? (seconds * (1 - fraction)) / fraction : undefined };
  };
}

/** Long work that the user asked for, shown with its progress. */
export const job = signal<Activity | undefined>(undefined);
/** Why the last job failed. */
export const failure = signal<string | undefined>(undefined);

export function showFailure(error: unknown): void {
  if (!(error instanceof Cancelled)) failure.value = messageOf(error);
}

/** The worker for long jobs. It is separate from the views' worker, so that they stay responsive. */
export const jobCore = new Core();

export interface JobTools {
  listen(notice: Notice): void;
  report(fraction: number): void;
  signal: AbortSignal;
}

/** Runs one job at a time. Resolves to undefined when it is cancelled or fails. */
export async function runJob<T>(label: string, work: (tools: JobTools) => Promise<T>): Promise<T | undefined> {
  job.value?.cancel();
  failure.value = undefined;
  const [stop, timed] = [new AbortController(), pace()];
  const cancel = (): void => {
    stop.abort();
    jobCore.stop();
  };
  const isCurrent = (): boolean => job.value?.cancel === cancel;
  const report = (fraction: number): void => {
    if (isCurrent()) job.value = { label, ...timed(fraction), cancel };
  };
  job.value = { label, fraction: 0, cancel };
  try {
    return await work({
      report,
      signal: stop.signal,
      listen: (notice) => "progress" in notice && report(notice.progress),
    });
  } catch (error) {
    showFailure(error);
    return undefined;
  } finally {
    if (isCurrent()) job.value = undefined;
  }
}
