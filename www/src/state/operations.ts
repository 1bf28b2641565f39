// Runs what the core asks for an operation: its readings, then its jobs. The core decides what they are.

import { ChangedFile, holdResult, itemsOf, release } from "../core/blobs";
import type { Core } from "../core/client";
import { asResult, pool } from "../core/pool";
import type {
  AccountView,
  AgendaView,
  Change,
  Checked,
  Choice,
  GivenFile,
  Need,
  Operation,
  StepView,
  Ticket,
} from "../core/types";
import type { Notice } from "../worker/protocol";
import type { Depth, JobOutcome } from "../worker/tasks";
import { afterChange, exclusively } from "./changes";
import { keeper } from "./keeper";
import type { Collection } from "./model";
import { shownEntry } from "./navigation";
import { tellCore } from "./scan";

export interface Running {
  signal: AbortSignal;
  report(fraction: number): void;
}

export const UNWATCHED: Running = { signal: new AbortController().signal, report: () => undefined };

/** A job that has been planned or written. */
export type Ran = Omit<JobOutcome, "files"> & { ticket: Ticket; files: GivenFile[] };

/** A worker that dies costs only its own file. A file that has changed stops everything. */
function deathOf(error: unknown): string {
  if (error instanceof ChangedFile) throw error;
  return asResult(error).message;
}

/** Reads whatever the core needs to know first. */
export async function fulfil(collection: Collection, need: Need, { signal, report }: Running): Promise<void> {
  await tellCore(collection);
  let learned: string[] = [];
  do {
    const tickets = await keeper.call("readings", collection.id, need, learned);
    learned = [];
    const read = async ({ work, blobs }: Ticket, core: Core): Promise<void> => {
      const failed = (error: unknown): Promise<string> => keeper.call("failedReading", work, deathOf(error));
      const result = await core.call("runReading", work, itemsOf(blobs)).catch(failed);
      report(learned.push(result) / tickets.length);
    };
    if (tickets.length > 0) await pool.each(tickets, read, signal);
  } while (learned.length > 0);
}

export async function agendaFor(
  collection: Collection,
  operation: Operation,
  choices: Choice[],
  running: Running,
): Promise<AgendaView> {
  await fulfil(collection, { operation }, running);
  return keeper.call("agenda", collection.id, { operation, choices, now: Date.now() });
}

/** Each result leaves memory as soon as it is verified. */
export async function runJobs(
  tickets: Ticket[],
  depth: Depth,
  { signal, report }: Running,
  onSteps?: (steps: StepView[]) => void,
): Promise<Ran[]> {
  const all: Ran[] = [];
  let hasFailed = false;
  const listen = (notice: Notice): void => {
    if ("steps" in notice) onSteps?.(notice.steps);
    if ("progress" in notice && tickets.length === 1) report(notice.progress);
  };
  const run = async (ticket: Ticket, core: Core): Promise<void> => {
    const failed = async (error: unknown): Promise<JobOutcome> => {
      const report = await keeper.call("failedJob", ticket.work, deathOf(error));
      return { report, changes: false, files: [], regions: [], removed: [] };
    };
    const outcome = await core.watch(listen, "runJob", ticket.work, itemsOf(ticket.blobs), depth).catch(failed);
    const ran = { ...outcome, ticket, files: await Promise.all(outcome.files.map(holdResult)) };
    if (hasFailed) discard([ran]);
    else report(all.push(ran) / tickets.length);
  };
  try {
    await pool.each(tickets, run, signal);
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

export function accountOf(collection: Collection, { heading }: AgendaView, ran: Ran[]): Promise<AccountView> {
  return keeper.call(
    "account",
    collection.id,
    heading,
    ran.map(({ report }) => report),
  );
}

/** Makes written jobs one change of the working copy. If the core refuses them, they are discarded. */
export async function commit(collection: Collection, { heading }: AgendaView, ran: Ran[]): Promise<void> {
  const deliveries = ran.map((job) => ({ report: job.report, blobs: blobsOf(job) }));
  const freed = await keeper.call("commit", collection.id, heading, deliveries).catch((error: unknown) => {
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
    const agenda = await agendaFor(collection, { kind: "edit", file, ...(await makeChange()) }, [], UNWATCHED);
    if (shownEntry.peek() !== entry || String(agenda.jobs[0]?.blobs) !== String(entry.blobs))
      throw new Error("The file has changed since this edit was begun. Make it again.");
    const ran = await runJobs(agenda.jobs, "write", UNWATCHED);
    const [refusal] = (await accountOf(collection, agenda, ran)).skipped;
    if (refusal === undefined) return commit(collection, agenda, ran);
    discard(ran);
    throw new Error(refusal);
  });
}
