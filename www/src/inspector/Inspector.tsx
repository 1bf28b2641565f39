import type { VNode } from "preact";
import type { Overview } from "../core/types";
import { ContentsTab } from "../data/ContentsTab";
import { type Scope, SearchTab, worldScope } from "../data/SearchTab";
import { shownEntry } from "../state/navigation";
import { viewer } from "../state/open-file";
import { keyOf } from "../state/records";
import { selection, showTab, type Tab, tab } from "../state/selection";
import { Empty } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { Tabs } from "../ui/Tabs";
import { BytesTab } from "./BytesTab";
import { DataTab } from "./DataTab";
import { FindingsTab } from "./FindingsTab";
import { HeaderTab } from "./HeaderTab";
import { PictureTab } from "./PictureTab";
import { RecordCard } from "./RecordCard";

const TABS: [Tab, string][] = [
  ["findings", "Findings"],
  ["data", "Data"],
  ["contents", "Contents"],
  ["picture", "Picture"],
  ["bytes", "Bytes"],
  ["header", "Header"],
  ["search", "Search"],
];
const ABOUT_THE_FILE: Tab[] = ["findings", "header", "search"];

function hiddenTabs({ format, space }: Overview): Tab[] {
  if (format === "nbt") return ["contents", "picture", ...(space.header > 0 ? [] : ["header" as const])];
  return format === "vxr" ? ["contents"] : [];
}

function scopesOf(view: Overview, record: number | undefined): Scope[] {
  const entry = shownEntry.value;
  const world = entry?.dimension?.world;
  const isEntry = record !== undefined && record < view.records.live && view.format !== "nbt";
  const entries = entry ? [entry] : [];
  return [
    { name: "this file", entries },
    ...(isEntry ? [{ name: `this ${view.noun}`, entries, only: keyOf(view, record) }] : []),
    ...(world ? [worldScope(world)] : []),
  ];
}

function contentOf(current: Tab, view: Overview, record: number | undefined, entry: number | undefined): VNode {
  if (current === "findings") return <FindingsTab view={view} />;
  if (current === "header") return <HeaderTab view={view} entry={entry} />;
  if (current === "search") return <SearchTab scopes={scopesOf(view, record)} />;
  if (current === "bytes") return <BytesTab view={view} />;
  if (record === undefined) return <Empty>Select a {view.noun} on the map or the grid to look inside it.</Empty>;
  if (current === "contents") return <ContentsTab record={record} />;
  if (current === "picture") return <PictureTab record={record} />;
  return <DataTab key={record} record={record} editable={view.editable && record < view.records.live} />;
}

export function Inspector({ view }: { view: Overview }): VNode {
  const { record } = selection.value;
  const detail = useAnswer(() => (record === undefined ? undefined : viewer.call("detail", record)), [view, record]);
  const current = tab.value;
  const tabs = TABS.filter(([name]) => !hiddenTabs(view).includes(name));
  const card = detail && record !== undefined && !ABOUT_THE_FILE.includes(current) && (
    <RecordCard view={view} record={record} detail={detail} />
  );
  return (
    <section class="panel inspector" aria-label="Inspector">
      <Tabs tabs={tabs} current={current} onChange={showTab} lead={card}>
        {view.verdict ? contentOf(current, view, record, detail?.entry) : <Empty>Checking…</Empty>}
      </Tabs>
    </section>
  );
}
