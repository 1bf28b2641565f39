import type { VNode } from "preact";
import type { Overview } from "../core/types";
import { viewer } from "../state/open-file";
import { selection, type Tab, tab } from "../state/selection";
import { Empty } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { BytesTab } from "./BytesTab";
import { DataTab } from "./DataTab";
import { FindingsTab } from "./FindingsTab";
import { HeaderTab } from "./HeaderTab";
import { PictureTab } from "./PictureTab";
import { RecordCard } from "./RecordCard";

const TABS: [Tab, string][] = [
  ["findings", "Findings"],
  ["data", "Data"],
  ["picture", "Picture"],
  ["bytes", "Bytes"],
  ["header", "Header"],
];

function stepTab(event: KeyboardEvent, tabs: typeof TABS): void {
  const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
  const next = step && tabs[(tabs.findIndex(([name]) => name === tab.value) + step) % tabs.length];
  if (!next) return;
  tab.value = next[0];
  document.getElementById(`tab-${next[0]}`)?.focus();
}

export function Inspector({ view }: { view: Overview }): VNode {
  const { record } = selection.value;
  const detail = useAnswer(() => (record === undefined ? undefined : viewer.call("detail", record)), [view, record]);
  const current = tab.value;
  const tabs = TABS.filter(
    ([name]) => (name !== "picture" || view.pictures) && (name !== "header" || view.space.header > 0),
  );
  const prompt = <Empty>Select a {view.noun} on the map or the grid to look inside it.</Empty>;
  const content = {
    findings: <FindingsTab view={view} />,
    data: record === undefined ? prompt : <DataTab key={record} record={record} />,
    picture: record === undefined ? prompt : <PictureTab record={record} />,
    bytes: <BytesTab view={view} />,
    header: <HeaderTab view={view} entry={detail?.entry} />,
  };
  return (
    <section class="panel inspector" aria-label="Inspector">
      <div class="tabs" role="tablist" onKeyDown={(event) => stepTab(event, tabs)}>
        {tabs.map(([name, label]) => (
          <button
            key={name}
            id={`tab-${name}`}
            type="button"
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onClick={() => {
              tab.value = name;
            }}
          >
            {label}
          </button>
        ))}
      </div>
      {detail && record !== undefined && current !== "findings" && current !== "header" && (
        <RecordCard record={record} detail={detail} />
      )}
      <div class="tab-content" role="tabpanel" aria-labelledby={`tab-${current}`}>
        {view.verdict ? content[current] : <Empty>Checking…</Empty>}
      </div>
    </section>
  );
}
