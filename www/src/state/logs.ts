// The log or crash report that is being followed. It outlives the files, so that either may be dropped first.

import { signal } from "@preact/signals";
import { fileName } from "../core/format";
import type { CauseView, Item, LeadView, ReadLog } from "../core/types";
import { jobCore, runJob } from "./job";
import type { Collection } from "./model";
import { fulfil, UNWATCHED } from "./operations";
import { utilityWorker, workspaceWorker } from "./workers";

export type Log = ReadLog & { name: string };

export const followedLog = signal<Log | undefined>(undefined);

export async function logsAmong(items: Item[]): Promise<Item[]> {
  // The usual case need not wait for another worker to start.
  const texts = items.filter(({ path }) => /\.(txt|log|gz)$/i.test(path));
  if (texts.length === 0) return [];
  const positions = await utilityWorker.call(
    "logsAmong",
    texts.map(({ path }) => path),
  );
  return [...positions].flatMap((position) => texts[position] ?? []);
}

export async function followLog(item: Item): Promise<void> {
  const read = await runJob("Reading the log", () => jobCore.call("readLog", item));
  if (read) followedLog.value = { ...read, name: fileName(item.path) };
}

export async function followPasted(text: string): Promise<void> {
  const read = await runJob("Reading the text", () => jobCore.call("readPasted", text));
  if (read) followedLog.value = { ...read, name: "The pasted text" };
}

/** What else a log blames, set against a working copy as it is now. */
export async function causesIn(collection: Collection, { causes }: Log): Promise<CauseView[]> {
  await fulfil(collection, "documents", UNWATCHED);
  return workspaceWorker.call("causes", collection.id, causes);
}

/** The places of a log, as they are in a working copy now. */
export async function leadsIn(collection: Collection, { leads }: Log): Promise<LeadView[]> {
  await fulfil(collection, { leads }, UNWATCHED);
  return workspaceWorker.call("leads", collection.id, leads);
}
