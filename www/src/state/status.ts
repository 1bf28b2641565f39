import type { Severity } from "../core/types";
import type { Entry } from "./model";

export type Status = Severity | "healthy" | "waiting" | "skipped";

export function statusOf({ summary, error, dimension, isVital, collection, file }: Entry): Status {
  // A file that is no region may read well, and still be of no use to its world.
  for (const { status } of dimension ? [] : collection.worlds) {
    const worst = status.checkUp.findings.find((finding) => finding.file === file);
    if (worst && worst.severity !== "note") return worst.severity;
  }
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
