import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { capitalised, number, size } from "../core/format";
import { SearchTab, worldScope } from "../data/SearchTab";
import { revision } from "../state/keeper";
import { type Entry, nounOf, shortPath, sizeOf, type World } from "../state/model";
import { openEntry } from "../state/navigation";
import { type HeavyChunk, heaviestOf } from "../state/scan";
import { rankOf, statusOf } from "../state/status";
import { Path, StatusMark } from "../ui/controls";
import { type SortColumn, SortedList } from "../ui/SortedList";
import { Tabs } from "../ui/Tabs";
import { BackupsTab } from "./BackupsTab";
import { CheckUpTab } from "./CheckUpTab";

type ListTab = "check-up" | "regions" | "heaviest" | "search" | "backups";

const tabsFor = (troubles: number, backups: number): [ListTab, string][] => [
  ["check-up", troubles > 0 ? `Check-up (${number(troubles)})` : "Check-up"],
  ["regions", "Regions"],
  ["heaviest", "Heaviest"],
  ["search", "Search"],
  ["backups", backups > 0 ? `Backups (${backups})` : "Backups"],
];
/** Until the user chooses one, the check-up is shown if it has anything to say. */
export const listTab = signal<ListTab | undefined>(undefined);

const regionColumns = (noun: string): SortColumn<Entry>[] => [
  {
    title: "File, worst first",
    wide: true,
    key: (entry) => -rankOf(entry),
    show: (entry) => (
      <span class="marked" title={entry.summary?.verdict.text ?? entry.error}>
        <StatusMark status={statusOf(entry)} />
        <Path>{shortPath(entry)}</Path>
      </span>
    ),
  },
  {
    title: `${capitalised(noun)}s`,
    key: ({ summary }) => summary?.chunks ?? 0,
    show: ({ summary }) => summary && number(summary.chunks),
  },
  { title: "Size", key: ({ source }) => sizeOf(source.item), show: ({ source }) => size(sizeOf(source.item)) },
  {
    title: "Holes",
    key: ({ summary }) => summary?.reclaimable ?? 0,
    show: ({ summary }) => (summary?.reclaimable ? size(summary.reclaimable) : "–"),
  },
];

const heavyColumns = (noun: string): SortColumn<HeavyChunk>[] => [
  {
    title: capitalised(noun),
    wide: true,
    key: ({ layer }) => layer,
    show: ({ label, entry }) => (
      <span title={entry.source.item.path}>
        {label} <span class="muted">{entry.dimension?.name}</span>
      </span>
    ),
  },
  { title: "Stored", key: ({ stored }) => stored, show: ({ stored }) => size(stored) },
  { title: "Decoded", key: ({ decoded }) => decoded, show: ({ decoded }) => size(decoded) },
];

export function WorldLists({ world, entries }: { world: World; entries: Entry[] }): VNode {
  const [version, noun] = [revision.value, nounOf(world)];
  const [regions, heavy] = useMemo(() => [regionColumns(noun), heavyColumns(noun)] as const, [noun]);
  const choose = (tab: ListTab): void => {
    listTab.value = tab;
  };
  const { total, unread } = world.standing.checkUp;
  const hasHadNews = useRef(false);
  hasHadNews.current ||= total + unread.length + world.collection.logs.length > 0;
  const current = listTab.value ?? (hasHadNews.current ? "check-up" : "regions");
  const content = {
    "check-up": <CheckUpTab world={world} />,
    search: <SearchTab scopes={[worldScope(world)]} />,
    backups: <BackupsTab world={world} />,
    regions: (
      <SortedList
        key="regions"
        label="Regions"
        items={entries}
        columns={regions}
        firstSort={0}
        version={version}
        onOpen={(entry) => openEntry(entry)}
      />
    ),
    heaviest: (
      <SortedList
        key="heaviest"
        label={`Heaviest ${noun}s`}
        items={heaviestOf(world)}
        columns={heavy}
        firstSort={2}
        version={version}
        onOpen={(chunk) => openEntry(chunk.entry, chunk)}
      />
    ),
  };
  return (
    <section class="panel inspector" aria-label="Lists">
      <Tabs tabs={tabsFor(total, world.collection.backups.length)} current={current} onChange={choose}>
        {content[current]}
      </Tabs>
    </section>
  );
}
