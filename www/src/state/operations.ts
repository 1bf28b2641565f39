// Runs what the core asks for an operation: its readings, then its jobs. The core decides what they are.

import { ChangedFile, holdResult, itemsOf, release } from "../core/blobs";
import type { Core } from "../core/client";
import { asResult, pool } from "../core/pool";
import type {
  Change,
  ChangeSummaryView,
  Checked,
  Choice,
  GivenFile,
  JobListView,
  Need,
  Operation,
  StepView,
  WorkItem,
} from "../core/types";
import type { Notice } from "../worker/protocol";
import type { Depth, JobOutcome } from "../worker/tasks";
import { afterChange, exclusively } from "./changes";
import type { Collection } from "./model";
import { shownEntry } from "./navigation";
import { tellCore } from "./scan";
import { workspaceWorker } from "./workers";

export interface Running {
  signal: AbortSignal;
  report(fraction: number): void;
}

export const UNWATCHED: Running = { signal: new AbortController().signal, report: () => undefined };

/** A job that has been planned or written. */
export type Ran = Omit<JobOutcome, "files"> & { workItem: WorkItem; files: GivenFile[] };

/** The message of a worker's failure, which costs only its own file. A changed file or a cancel is thrown again. */
function deathOf(error: unknown): string {
  if (error instanceof ChangedFile) throw error;
  return asResult(error).message;
}

/** Reads whatever the core needs to know first. */
export async function fulfil(collection: Collection, need: Need, { signal, report }: Running): Promise<void> {
  await tellCore(collection);
  let learned: string[] = [];
  do {
    const workItems = await workspaceWorker.call("readings", collection.id, need, learned);
    learned = [];
    const read = async ({ work, blobs }: WorkItem, core: Core): Promise<void> => {
      const failed = (error: unknown): Promise<string> => workspaceWorker.call("failedReading", work, deathOf(error));
      const result = await core.call("runReading", work, itemsOf(blobs)).catch(failed);
      report(learned.push(result) / workItems.length);
    };
    if (workItems.length > 0) await pool.each(workItems, read, signal);
  } while (learned.length > 0);
}

export async function jobListFor(
  collection: Collection,
  operation: Operation,
  choices: Choice[],
  running: Running,
): Promise<JobListView> {
  await fulfil(collection, { operation }, running);
  return workspaceWorker.call("jobList", collection.id, { operation, choices, now: Date.now() });
}

/** Each result leaves memory as soon as it is verified. */
export async function runJobs(
  workItems: WorkItem[],
  depth: Depth,
  { signal, report }: Running,
  onSteps?: (steps: StepView[]) => void,
): Promise<Ran[]> {
  const all: Ran[] = [];
  let hasFailed = false;
  const listen = (notice: Notice): void => {
    if ("steps" in notice) onSteps?.(notice.steps);
    if ("progress" in notice && workItems.length === 1) report(notice.progress);
  };
  const run = async (workItem: WorkItem, core: Core): Promise<void> => {
    const failed = async (error: unknown): Promise<JobOutcome> => {
      const report = await workspaceWorker.call("failedJob", workItem.work, deathOf(error));
      return { report, changes: false, files: [], regions: [], removed: [], console: undefined };
    };
    const outcome = await core.watch(listen, "runJob", workItem.work, itemsOf(workItem.blobs), depth).catch(failed);
    const ran = { ...outcome, workItem, files: await Promise.all(outcome.files.map(holdResult)) };
    if (hasFailed) discard([ran]);
    else report(all.push(ran) / workItems.length);
  };
  try {
    await pool.each(workItems, run, signal);
    return all;
  } catch (error) {
    hasFailed = true;
    discard(all);
    throw error;
  }
}

const blobsOf = ({ files }: Ran): number[] => files.map(({ blob }) => blob);

export function discard(ran: Ran[]): void {
  release(ran.flatMap(blobsOf));
}

export function changeSummaryOf(
  collection: Collection,
  { heading }: JobListView,
  ran: Ran[],
): Promise<ChangeSummaryView> {
  return workspaceWorker.call(
    "summary",
    collection.id,
    heading,
    ran.map(({ report }) => report),
  );
}

/** Makes written jobs one change of the working copy. If the core refuses them, they are discarded. */
export async function commit(collection: Collection, { heading }: JobListView, ran: Ran[]): Promise<void> {
  const deliveries = ran.map((job) => ({ report: job.report, blobs: blobsOf(job) }));
  const freed = await workspaceWorker.call("commit", collection.id, heading, deliveries).catch((error: unknown) => {
    discard(ran);
    throw error;
  });
  const checked = new Map<number, Checked>();
  for (const { files, regions } of ran) {
    for (const { path, blob } of files) {
      const region = regions.find((region) => region.path === path);
      if (region) checked.set(blob, region.checked);
    }
  }
  await afterChange(collection, ran.flatMap(blobsOf), freed, checked);
}

/** Applies one edit to the open file. `makeChange` is asked only when the page shows the file as it is. */
export function editOpenFile(makeChange: () => Promise<Change>): Promise<void> {
  return exclusively(async () => {
    const entry = shownEntry.peek();
    if (!entry) return;
    const { collection, file } = entry;
    const jobList = await jobListFor(collection, { kind: "edit", file, ...(await makeChange()) }, [], UNWATCHED);
    if (shownEntry.peek() !== entry || String(jobList.jobs[0]?.blobs) !== String(entry.blobs))
      throw new Error("The file has changed since this edit was begun. Make it again.");
    const ran = await runJobs(jobList.jobs, "write", UNWATCHED);
    const [refusal] = (await changeSummaryOf(collection, jobList, ran)).skipped;
    if (refusal === undefined) return commit(collection, jobList, ran);
    discard(ran);
    throw new Error(refusal);
  });
}
