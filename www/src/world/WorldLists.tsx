import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { capitalised, number, size } from "../core/format";
import { FindTab } from "../explore/FindTab";
import { PlacesTab } from "../explore/PlacesTab";
import type { Marker } from "../map/markers";
import { SpaceBar } from "../region/SpaceBar";
import { SpaceButton } from "../region/SpaceDialog";
import { activate } from "../state/files";
import { type Dimension, type Entry, isChanged, nounOf, shortPath, sizeOf } from "../state/model";
import { showSlot } from "../state/navigation";
import { type HeavyChunk, heaviestOf } from "../state/scan";
import { shareOf } from "../state/shares";
import { rankOf, statusOf } from "../state/status";
import { revision } from "../state/workers";
import { Path, StatusMark } from "../ui/controls";
import { type SortColumn, SortedList } from "../ui/SortedList";
import { Tabs } from "../ui/Tabs";
import { BackupsTab } from "./BackupsTab";
import { CheckUpTab } from "./CheckUpTab";

type ListTab = "check-up" | "find" | "places" | "files" | "heaviest" | "backups";

const tabsFor = (findings: number, backups: number): [ListTab, string][] => [
  ["check-up", findings > 0 ? `Check-up (${number(findings)})` : "Check-up"],
  ["find", "Find"],
  ["places", "Places"],
  ["files", "Files"],
  ["heaviest", "Heaviest"],
  ["backups", backups > 0 ? `Backups (${backups})` : "Backups"],
];
/** Until the user chooses one, the check-up is shown if it has anything to say. */
export const listTab = signal<ListTab | undefined>(undefined);

const savingOf = (entry: Entry): number => shareOf([entry], "saving")[0];

const regionColumns = (noun: string): SortColumn<Entry>[] => [
  {
    title: "File, worst first",
    wide: true,
    // Other files are checked only when they are opened, which is no reason to list them first.
    key: (entry) => (entry.dimension || statusOf(entry) !== "waiting" ? -rankOf(entry) : -9),
    show: (entry) => (
      <span class="marked" title={entry.summary?.verdict.text ?? entry.error}>
        <StatusMark status={statusOf(entry)} />
        <Path>{entry.dimension ? shortPath(entry) : entry.source.item.path}</Path>
        {isChanged(entry) && (
          <span class="changed-dot" role="img" aria-label="Changed" title="Changed in the working copy" />
        )}
      </span>
    ),
  },
  {
    title: `${capitalised(noun)}s`,
    key: ({ summary }) => summary?.chunks ?? 0,
    show: ({ summary }) => summary && summary.format !== "nbt" && number(summary.chunks),
  },
  { title: "Size", key: ({ source }) => sizeOf(source.item), show: ({ source }) => size(sizeOf(source.item)) },
  {
    title: "Saving",
    key: savingOf,
    show: (entry) => (savingOf(entry) > 0 ? size(savingOf(entry)) : "–"),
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

interface Props {
  dimension: Dimension;
  entries: Entry[];
  markers: Marker[];
}

export function WorldLists({ dimension, entries, markers }: Props): VNode {
  const { world } = dimension;
  const files = useMemo(() => [...entries, ...world.collection.others], [entries, world.collection.others]);
  const [version, noun] = [revision.value, nounOf(world)];
  const [regions, heavy] = useMemo(() => [regionColumns(noun), heavyColumns(noun)] as const, [noun]);
  const choose = (tab: ListTab): void => {
    listTab.value = tab;
  };
  const { total, unread } = world.status.checkUp;
  const hasHadNews = useRef(false);
  hasHadNews.current ||= total + unread.length + world.collection.logs.length > 0;
  const tabs = tabsFor(total, world.collection.backups.length).filter(([tab]) => tab !== "places" || noun === "chunk");
  const usual = hasHadNews.current ? "check-up" : noun === "chunk" ? "places" : "files";
  const current = tabs.find(([tab]) => tab === listTab.value)?.[0] ?? usual;
  const content = {
    "check-up": <CheckUpTab world={world} />,
    find: <FindTab world={world} />,
    places: <PlacesTab dimension={dimension} markers={markers} />,
    backups: <BackupsTab world={world} />,
    files: (
      <>
        <SpaceBar space={world.status.totals.space} />
        <div class="toolbar">
          <SpaceButton entries={entries} owner={world} />
        </div>
        <SortedList
          key="files"
          label="Files"
          items={files}
          columns={regions}
          firstSort={0}
          version={version}
          owner={world}
          onOpen={activate}
        />
      </>
    ),
    heaviest: (
      <SortedList
        key="heaviest"
        label={`Heaviest ${noun}s`}
        items={heaviestOf(world)}
        columns={heavy}
        firstSort={2}
        version={version}
        owner={world}
        onOpen={(chunk) => showSlot(chunk.entry, chunk)}
      />
    ),
  };
  return (
    <section class="panel inspector" aria-label="Lists">
      <Tabs tabs={tabs} current={current} onChange={choose}>
        {content[current]}
      </Tabs>
    </section>
  );
}
