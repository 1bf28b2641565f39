import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { percent, size } from "../core/format";
import type { Seek, TagOrder, TreeRow } from "../core/types";
import { seekTag } from "../data/seek";
import { editTag, TagBar } from "../data/TagBar";
import { showFailure } from "../state/job";
import { openView, viewer } from "../state/open-file";
import { tag } from "../state/selection";
import { Empty, Select, StatusMark } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";

/** Past this depth rows stop moving right, or a deep tree would leave the screen. */
const MAX_INDENT = 10;

const order = signal<TagOrder>("stored");

const ORDERS: [TagOrder, string][] = [
  ["stored", "As stored"],
  ["name", "By name"],
  ["weight", "By weight"],
];

interface Props {
  record: number;
  editable: boolean;
}

export function DataTab({ record, editable }: Props): VNode | null {
  const selected = tag.value;
  const answer = useAnswer(
    async () => ({ tree: await viewer.call("tree", record, order.value) }),
    [record, selected, openView.value, order.value],
  );
  const go = (row: number, open?: boolean): void => {
    const show = (detail: typeof selected): void => {
      tag.value = detail;
    };
    viewer.call("tag", record, row, open).then(show, showFailure);
  };
  const seek = (target: Seek): void =>
    void viewer
      .call("tree", record, order.value)
      .then(() => seekTag(record, target))
      .catch(showFailure);
  const [asked, setAsked] = useState<{ row: number } | undefined>(undefined);
  const sort = (next: TagOrder): void => {
    order.value = next;
    if (selected) seek({ node: selected.node });
  };
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (!selected) return false;
    const { row, open, parent = 0 } = selected;
    if (key === "ArrowRight") go(open ? row + 1 : row, open ? undefined : true);
    else if (key === "ArrowLeft") go(open ? row : parent, open ? false : undefined);
    else if (key === "Enter" || key === " ") go(row, !open);
    else if (key === "Delete" && editable && !selected.page && !selected.field)
      editTag(record, selected, { kind: "delete" }).catch(showFailure);
    else return false;
    return true;
  };
  if (!answer) return null;
  const { tree } = answer;
  if (!tree) return <Empty>There is no data to decode where this entry points.</Empty>;
  return (
    <>
      {tree.fault && (
        <p class="notice with-mark">
          <StatusMark status="error" />
          {tree.fault}
        </p>
      )}
      {tree.rows > 0 && (
        <>
          <div class="toolbar">
            <span class="segments">
              <button type="button" onClick={() => seek("heaviest")}>
                Heaviest
              </button>
              <button type="button" onClick={() => seek("deepest")}>
                Deepest
              </button>
            </span>
            <span class="grow" />
            <Select label="Sort tags" value={order.value} options={ORDERS} onChange={sort} />
          </div>
          <VirtualList
            label="Tags"
            role="tree"
            class="tree"
            count={tree.rows}
            rowHeight={22}
            load={(start, count) => viewer.call("treeRows", record, start, count)}
            inputs={[tree]}
            active={selected?.row}
            onActivate={(row) => go(row)}
            onKey={onKey}
            attributes={({ depth, open }) => ({ "aria-level": depth + 1, "aria-expanded": open })}
          >
            {(row, index) => (
              <Row
                row={row}
                total={tree.size}
                toggle={() => go(index, !row.open)}
                onEdit={() => setAsked({ row: index })}
              />
            )}
          </VirtualList>
        </>
      )}
      {selected && (
        <TagBar
          key={`${selected.row} ${selected.node}`}
          record={record}
          selected={selected}
          editable={editable}
          isAsked={asked?.row === selected.row}
          onAnswered={() => setAsked(undefined)}
        />
      )}
    </>
  );
}

function Row({ row, total, toggle, onEdit }: { row: TreeRow; total: number; toggle(): void; onEdit(): void }): VNode {
  const style =
    row.type === "string"
      ? "text"
      : row.open === undefined && !["list", "compound"].includes(row.type)
        ? "number"
        : "muted";
  // The keyboard folds rows through the tree itself, so this is for the pointer only.
  const handle = row.open === undefined ? {} : { onClick: toggle };
  const edit = row.open === undefined ? { onDblClick: onEdit } : {};
  const bytes = row.end - row.start;
  return (
    <span class="tag" {...edit} style={{ paddingLeft: `${Math.min(row.depth, MAX_INDENT) * 12}px` }}>
      <span class="handle" {...handle}>
        <i class={row.open === undefined ? "twisty leaf" : "twisty"} />
        <span class={row.indexed ? "name muted" : "name"}>{row.name || '""'}</span>
      </span>
      <span class="value" title={row.meaning}>
        {row.meaning && <span class="meaning">{row.meaning}</span>}
        <span class={row.meaning ? "muted" : style}>{row.type === "string" ? `"${row.value}"` : row.value}</span>
      </span>
      <span class="type">{row.type}</span>
      <span class="weight" style={{ backgroundSize: `${(100 * bytes) / total}% 100%` }}>
        {(row.open !== undefined || bytes >= 100) && (
          <>
            {size(bytes)} <span>{percent(bytes / total)}</span>
          </>
        )}
      </span>
    </span>
  );
}
