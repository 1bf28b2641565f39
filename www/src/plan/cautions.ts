// What the core cannot know about a plan, because it lies outside the files that the plan takes.

import { count } from "../core/format";
import type { Action, Item } from "../core/types";
import { hasUnsavedEdits } from "../state/edits";
import { type Dimension, type Entry, layerOf, shortPath } from "../state/model";
import { marksOf } from "../world/marks";

/** The files whose result has been downloaded, with the action that made it. */
const downloaded = new WeakMap<Item, Action["kind"]>();

export function noteDownload(entries: Entry[], { kind }: Action): void {
  for (const { source } of entries) downloaded.set(source.item, kind);
}

function named([first, ...rest]: Entry[]): string {
  return `${first ? shortPath(first) : ""}${rest.length > 0 ? ` and ${count(rest.length, "other file")}` : ""}`;
}

/** Every plan starts from the files as they were opened. */
export function undoneWork(entries: Entry[], { kind }: Action): string[] {
  // A later save holds the earlier one's edits too.
  const isUndone = (earlier: Action["kind"] | undefined): boolean =>
    earlier !== undefined && !(earlier === "save" && kind === "save");
  const changed = entries.filter(({ source }) => isUndone(downloaded.get(source.item)));
  const edited = kind === "save" ? [] : entries.filter(({ source }) => hasUnsavedEdits(source.item));
  return [
    changed.length > 0 &&
      `This undoes your earlier download of ${named(changed)}, because it starts from the original. To have both, put that download in place and open the result.`,
    edited.length > 0 && `The unsaved edits of ${named(edited)} are left out. Save them first, and open the result.`,
  ].filter((line) => line !== false);
}

export function deletionCautions(dimension: Dimension): string[] {
  const { world, entries, name } = dimension;
  const [x = Number.NaN, z = Number.NaN] = (name === "overworld" && world.level?.spawn) || [];
  const hasSpawn = [...marksOf(dimension).peek()].some(
    ([column, slots]) =>
      column.x === Math.floor(x / 512) &&
      column.z === Math.floor(z / 512) &&
      slots[((x >> 4) & 31) + 32 * ((z >> 4) & 31)],
  );
  const terrainOnly = entries.every((entry) => layerOf(entry) === 0 && entry.summary?.format === "anvil");
  return [
    hasSpawn && "The world's spawn is among these chunks.",
    terrainOnly &&
      !world.levelFile &&
      "Only terrain files are open. If the world has entities and poi folders, open the whole world, or what those hold for these chunks stays.",
  ].filter((line) => line !== false);
}
