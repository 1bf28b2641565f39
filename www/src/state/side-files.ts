import type { Core } from "../core/client";
import { fileName } from "../core/format";
import type { Item } from "../core/types";
import { type Entry, entriesOfWorld } from "./model";
import { openEntry, shownDimension, shownEntry } from "./navigation";
import { closeFile } from "./open-file";
import { scan } from "./scan";

/** For each side file, the entries whose names fit it. */
async function takersOf(sides: Item[], entries: Entry[], clerk: Core): Promise<Entry[][]> {
  const paths = [...entries.map(({ source }) => fileName(source.item.path)), ...sides.map(({ path }) => path)];
  const { worlds, others } = await clerk.call("catalog", paths, true);
  const listed = [...worlds.flatMap(({ dimensions }) => dimensions).flatMap(({ files }) => files), ...others];
  return sides.map((_, side) =>
    listed.filter(({ sides }) => sides.includes(entries.length + side)).flatMap(({ file }) => entries[file] ?? []),
  );
}

/**
 * Gives side files that were dropped by themselves to the folder's region that lacks them, and returns the other files.
 * A name tells neither layer nor dimension, so the region must be the open file, or the only damaged one that fits.
 */
export async function giveToShownWorld(added: Item[], clerk: Core): Promise<Item[]> {
  const [world, shown] = [shownDimension.value?.world, shownEntry.value];
  if (!world || !added.every(({ path }) => /^[^/]*(\.mcc|\.sfe|oversized.*\.nbt)$/i.test(path))) return added;
  const damaged = entriesOfWorld(world).filter(
    ({ source, summary }) => source.wholeFolder && summary?.verdict.severity === "error",
  );
  const takers = await takersOf(added, damaged, clerk);
  const owners = takers.map((entries) => (shown && entries.includes(shown) ? [shown] : entries));
  if (owners.some((entries) => entries.length > 1))
    throw new Error("Several files of this world could need that side file. Open the right one, and drop it again.");
  const given = new Set(owners.flat());
  for (const entry of given) {
    const sides = added.filter((_, side) => owners[side]?.includes(entry));
    entry.source = { ...entry.source, sides: [...entry.source.sides, ...sides] };
    entry.summary = undefined;
  }
  void scan([...given]);
  if (shown && given.has(shown)) {
    closeFile();
    void openEntry(shown, undefined, false);
  }
  return added.filter((_, side) => owners[side]?.length === 0);
}
