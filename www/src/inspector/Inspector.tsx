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
import { RecordCard } from "./RecordCard";

const TABS: [Tab, string][] = [
  ["findings", "Findings"],
  ["data", "Data"],
  ["bytes", "Bytes"],
  ["header", "Header"],
];

function stepTab(event: KeyboardEvent): void {
  const step = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[event.key];
  const next = step && TABS[(TABS.findIndex(([name]) => name === tab.value) + step) % TABS.length];
  if (!next) return;
  tab.value = next[0];
  document.getElementById(`tab-${next[0]}`)?.focus();
}

export function Inspector({ view }: { view: Overview }): VNode {
  const { record } = selection.value;
  const detail = useAnswer(() => (record === undefined ? undefined : viewer.call("detail", record)), [view, record]);
  const current = tab.value;
  const content = {
    findings: <FindingsTab view={view} />,
    data:
      record === undefined ? (
        <Empty>Select a {view.noun} on the map or the grid to see its data.</Empty>
      ) : (
        <DataTab key={record} record={record} />
      ),
    bytes: <BytesTab view={view} />,
    header: <HeaderTab view={view} entry={detail?.entry} />,
  };
  return (
    <section class="panel inspector" aria-label="Inspector">
      <div class="tabs" role="tablist" onKeyDown={stepTab}>
        {TABS.map(([name, label]) => (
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
      {detail && record !== undefined && (current === "data" || current === "bytes") && (
        <RecordCard record={record} detail={detail} />
      )}
      <div class="tab-content" role="tabpanel" aria-labelledby={`tab-${current}`}>
        {view.verdict ? content[current] : <Empty>Checking…</Empty>}
      </div>
    </section>
  );
}
