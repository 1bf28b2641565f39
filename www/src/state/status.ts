import { signal } from "@preact/signals";
import type { CheckFindingView, CheckUpView, Severity } from "../core/types";
import type { Entry } from "./model";

export type Status = Severity | "healthy" | "waiting" | "skipped";

/** The check-up of the `level.dat`s and players that were given by themselves. */
export const loneCheckUp = signal<CheckUpView | undefined>(undefined);

/** The check-up's worst error or warning about a file that is no region. */
export function gravestFindingOf({ dimension, collection, file }: Entry): CheckFindingView | undefined {
  if (dimension) return undefined;
  const checkUps = [
    ...collection.worlds.map(({ status }) => status.checkUp),
    collection.given === "picked" ? loneCheckUp.value : undefined,
  ];
  return checkUps
    .flatMap((checkUp) => checkUp?.findings ?? [])
    .find((finding) => finding.file === file && finding.severity !== "note");
}

export function statusOf(entry: Entry): Status {
  const { summary, error, isUnchecked, dimension, isVital } = entry;
  // A file that is no region may read well, and still be of no use to its world.
  const finding = gravestFindingOf(entry);
  if (finding) return finding.severity;
  if (summary) return summary.verdict.severity ?? "healthy";
  // A file that the game would load and we cannot is a fault of the world. A stray picture is not.
  return error === undefined ? "waiting" : (dimension || isVital) && !isUnchecked ? "error" : "skipped";
}

const RANK: Status[] = ["error", "warning", "waiting", "skipped", "note", "healthy"];

export function rankOf(entry: Entry): number {
  return RANK.indexOf(statusOf(entry));
}

export function worstOf(entries: Entry[]): Status {
  return RANK[entries.reduce((worst, entry) => Math.min(worst, rankOf(entry)), RANK.length - 1)] ?? "healthy";
}
