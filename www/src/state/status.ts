import { count, fileName, number } from "../core/format";
import type { Space } from "../core/types";
import type { Status } from "../ui/controls";
import type { Entry } from "./model";

export function statusOf({ summary, error, dimension, isVital }: Entry): Status {
  if (summary) return summary.verdict.severity ?? "healthy";
  // A file that the game would load and we cannot is a fault of the world. A stray picture is not.
  return error === undefined ? "waiting" : dimension || isVital ? "error" : "skipped";
}

const RANK: Status[] = ["error", "warning", "waiting", "skipped", "note", "healthy"];

export function rankOf(entry: Entry): number {
  return RANK.indexOf(statusOf(entry));
}

export function worstOf(entries: Entry[]): Status {
  return RANK[entries.reduce((worst, entry) => Math.min(worst, rankOf(entry)), RANK.length - 1)] ?? "healthy";
}

export interface Totals {
  files: number;
  checked: number;
  damaged: number;
  warned: number;
  chunks: number;
  /** Terrain that survives in free space. The game itself clears entity and poi chunks. */
  deleted: number;
  size: number;
  space: Space;
  /** Both savings count only the files that can be rewritten as they are. */
  compactionSaves: number;
  sectorFileSaves: number;
}

export function totalsOf(entries: Entry[]): Totals {
  const space: Space = { header: 0, framing: 0, payload: 0, padding: 0, orphaned: 0, free: 0, damaged: 0 };
  const kinds = Object.keys(space) as (keyof Space)[];
  const totals = {
    files: entries.length,
    checked: 0,
    damaged: 0,
    warned: 0,
    chunks: 0,
    deleted: 0,
    size: 0,
    space,
    compactionSaves: 0,
    sectorFileSaves: 0,
  };
  for (const entry of entries) {
    const [status, { summary }] = [statusOf(entry), entry];
    totals.checked += Number(status !== "waiting");
    totals.damaged += Number(status === "error");
    totals.warned += Number(status === "warning");
    if (!summary) continue;
    for (const kind of kinds) space[kind] += summary.space[kind];
    totals.size += summary.size;
    totals.chunks += summary.layer ? 0 : summary.chunks;
    totals.deleted += summary.layer || !summary.writable ? 0 : summary.deleted;
    if (!summary.writable || status === "error") continue;
    totals.compactionSaves += summary.reclaimable;
    totals.sectorFileSaves += summary.format === "anvil" ? summary.size - summary.asSectorFile : 0;
  }
  return totals;
}

function regionsVerdict({ files, checked, damaged, warned, deleted }: Totals, running: boolean): [Status, string] {
  const all = count(files, "region file");
  if (checked < files) {
    const progress = running ? `Checking ${all}` : `The check stopped after ${number(checked)} of ${all}`;
    return [
      damaged > 0 ? "error" : "waiting",
      `${progress}: ${damaged > 0 ? number(damaged) : "none"} damaged so far.`,
    ];
  }
  if (damaged > 0 && files === 1) return ["error", "Its one region file is damaged."];
  if (damaged > 0) return ["error", `${number(damaged)} of ${all} ${damaged === 1 ? "is" : "are"} damaged.`];
  if (warned > 0)
    return [
      "warning",
      `No region file is damaged, but ${number(warned)} of ${number(files)} ${warned === 1 ? "has" : "have"} a warning.`,
    ];
  const restorable = deleted > 0 ? ` ${count(deleted, "deleted chunk")} can still be restored.` : "";
  return [
    "healthy",
    `This world is healthy: ${files === 1 ? "its one region file reads" : `all ${all} read`} correctly.${restorable}`,
  ];
}

/** Sound regions make no healthy world while its `vital` file is broken. */
export function verdictOf(totals: Totals, vital: Entry | undefined, running: boolean): [Status, string] {
  const [status, regions] = regionsVerdict(totals, running);
  const ofVital = vital ? statusOf(vital) : "healthy";
  const name = fileName(vital?.source.item.path ?? "");
  if (ofVital === "waiting" && status === "healthy")
    return ["waiting", `No region file is damaged. ${name} is not checked yet.`];
  if (ofVital !== "error") return [status, regions];
  return ["error", `${name} cannot be read. ${status === "healthy" ? "No region file is damaged." : regions}`];
}
