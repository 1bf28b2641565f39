import type { VNode } from "preact";
import type { TreeRow } from "../core/types";
import { viewer } from "../state/open-file";
import { showTab, tag } from "../state/selection";
import { Empty, StatusMark } from "../ui/controls";
import { number, size } from "../ui/format";
import { showFailure, useAnswer } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";

/** Past this depth rows stop moving right, or a deep tree would leave the screen. */
const MAX_INDENT = 14;

export function DataTab({ record }: { record: number }): VNode | null {
  const selected = tag.value;
  const answer = useAnswer(async () => ({ tree: await viewer.call("tree", record) }), [record, selected]);
  const go = (row: number, open?: boolean): void => {
    const show = (detail: typeof selected): void => {
      tag.value = detail;
    };
    viewer.call("tag", record, row, open).then(show, showFailure);
  };
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (!selected) return false;
    const { row, open, parent = 0 } = selected;
    if (key === "ArrowRight") go(open ? row + 1 : row, open ? undefined : true);
    else if (key === "ArrowLeft") go(open ? row : parent, open ? false : undefined);
    else if (key === "Enter" || key === " ") go(row, !open);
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
          {(row, index) => <Row row={row} toggle={() => go(index, !row.open)} />}
        </VirtualList>
      )}
      {selected && (
        <footer class="tag-bar">
          <div class="toolbar">
            <code class="grow">{selected.path || "root"}</code>
            <button type="button" onClick={() => showTab("bytes")}>
              Show bytes
            </button>
          </div>
          <span class="muted">
            {selected.type} · {size(selected.end - selected.start)} at decompressed byte {number(selected.start)}
          </span>
          {selected.text && selected.text.length > 30 && <pre>{selected.text}</pre>}
        </footer>
      )}
    </>
  );
}

function Row({ row, toggle }: { row: TreeRow; toggle(): void }): VNode {
  const style =
    row.type === "string"
      ? "text"
      : row.open === undefined && !["list", "compound"].includes(row.type)
        ? "number"
        : "muted";
  // The keyboard folds rows through the tree itself, so this is for the pointer only.
  const handle = row.open === undefined ? {} : { onClick: toggle };
  return (
    <span class="tag" style={{ paddingLeft: `${Math.min(row.depth, MAX_INDENT) * 14}px` }} {...handle}>
      <i class={row.open === undefined ? "twisty leaf" : "twisty"} />
      <span class={row.indexed ? "name muted" : "name"}>{row.name || '""'}</span>
      <span class={`value ${style}`}>{row.type === "string" ? `"${row.value}"` : row.value}</span>
      <span class="type">{row.type}</span>
    </span>
  );
}
