import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { number } from "../core/format";
import type { BackupView } from "../core/types";
import { comparing } from "../data/CompareDialog";
import { compareWorld, type RegionDifference, worldComparison } from "../map/comparison";
import { BackupList } from "../plan/Backups";
import { columnKey, type World } from "../state/model";
import { openEntry } from "../state/navigation";
import { Empty } from "../ui/controls";
import { type SortColumn, SortedList } from "../ui/SortedList";

const COLUMNS: SortColumn<RegionDifference>[] = [
  {
    title: "Region",
    wide: true,
    key: ({ x, z }) => -x * 1e8 - z,
    show: ({ name, x, z, error }) => `${name} (${x}, ${z})${error ? `: ${error}` : ""}`,
  },
  ...(
    [
      ["rebuilt", "Changed"],
      ["added", "New"],
      ["removed", "Gone"],
    ] as const
  ).map(
    ([difference, title]): SortColumn<RegionDifference> => ({
      title,
      key: ({ counts }) => counts[difference],
      show: ({ counts }) => number(counts[difference]),
    }),
  ),
];

export function ShowChanges({ world, backup }: { world: World; backup: BackupView }): VNode {
  const isShown = worldComparison.value?.world === world && worldComparison.value.backup === backup.id;
  return (
    <button type="button" aria-pressed={isShown} onClick={() => compareWorld(world, isShown ? undefined : backup.id)}>
      Show changes
    </button>
  );
}

export function BackupsTab({ world }: { world: World }): VNode {
  const result = worldComparison.value?.world === world ? worldComparison.value : undefined;
  const listed = useMemo(
    () => result?.regions.filter(({ error, counts }) => error || counts.rebuilt + counts.added + counts.removed > 0),
    [result],
  );
  const open = async ({ dimension, x, z, layer }: RegionDifference): Promise<void> => {
    const entries = world.dimensions.find(({ id }) => id === dimension)?.columns.get(columnKey(x, z))?.entries;
    const entry = entries?.find((entry) => entry.layer === layer) ?? entries?.[0];
    if (!entry || !result) return;
    await openEntry(entry);
    comparing.value = { backup: result.backup };
  };
  return (
    <>
      <BackupList
        collection={world.collection}
        hint="A folder, an archive or region files, in any format. It is only read: it serves repairs, and lets you roll back an area."
        tools={(backup) => <ShowChanges world={world} backup={backup} />}
      />
      {listed?.length === 0 && <Empty>No block has changed since this backup.</Empty>}
      {listed && listed.length > 0 && (
        <SortedList
          label="Regions that differ"
          items={listed}
          columns={COLUMNS}
          firstSort={1}
          version={result}
          owner={listed}
          onOpen={open}
        />
      )}
    </>
  );
}
