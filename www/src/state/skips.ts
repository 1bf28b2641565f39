// What a search of many files passed over.

import { count } from "../core/format";
import type { SkipView } from "../core/types";

/** Chunks, by the cause. */
export type Skips = Map<string, number>;

export function addSkips(skips: Skips, more: SkipView[]): void {
  for (const { cause, count } of more) skips.set(cause, (skips.get(cause) ?? 0) + count);
}

export function describeSkips(skips: Skips): string[] {
  return [...skips].map(([cause, chunks]) => `${count(chunks, "chunk")} could not be searched (${cause})`);
}
