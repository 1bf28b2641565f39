import type { VNode } from "preact";
import type { Overview } from "../core/types";
import { viewer } from "../state/open-file";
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
  ["picture", "Picture"],
  ["bytes", "Bytes"],
  ["header", "Header"],
];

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
      <Tabs
        tabs={tabs}
        current={current}
        onChange={showTab}
        lead={
          detail &&
          record !== undefined &&
          current !== "findings" &&
          current !== "header" && <RecordCard record={record} detail={detail} />
        }
      >
        {view.verdict ? content[current] : <Empty>Checking…</Empty>}
      </Tabs>
    </section>
  );
}
