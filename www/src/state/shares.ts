// The figures of several files together. The core gives each as a part and its whole, so they only need adding up.

import type { Shares } from "../core/types";
import type { Entry } from "./model";

export type Figure = keyof Shares;

export const FIGURE_NAMES: Record<Figure, string> = {
  sector: "Sector efficiency",
  file: "File efficiency",
  fragmentation: "Fragmentation",
  saving: "Compaction saves",
};

/** In a damaged file, what looks unused may be all that is left of a chunk, so it adds no gaps and no saving. */
export function shareOf(entries: Entry[], figure: Figure): [part: number, whole: number] {
  let [part, whole] = [0, 0];
  for (const { summary } of entries) {
    if (!summary || (!summary.canCompact && (figure === "saving" || figure === "fragmentation"))) continue;
    part += summary.shares[figure][0];
    whole += summary.shares[figure][1];
  }
  return [part, whole];
}

/** NaN where the files do not tell. */
export function ratioOf(entries: Entry[], figure: Figure): number {
  const [part, whole] = shareOf(entries, figure);
  return part / whole;
}

/** Of the files as they are stored. */
export function storedSize(entries: Entry[]): number {
  return entries.reduce((sum, { summary }) => sum + (summary?.shares.saving[1] ?? 0), 0);
}
