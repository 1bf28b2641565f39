import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Difference } from "../core/types";
import { Empty } from "../ui/controls";
import { VirtualList } from "../ui/VirtualList";

/** The core's limit on rows. */
const MAX_ROWS = 5000;

function signOf({ before, after }: Difference): [kind: string, sign: string] {
  if (before === undefined) return after === undefined ? ["", ""] : ["added", "+"];
  return after === undefined ? ["removed", "−"] : ["changed", "~"];
}

export function Differences({ rows }: { rows: Difference[] }): VNode {
  const [cursor, setCursor] = useState<number | undefined>(undefined);
  if (rows.length === 0) return <Empty>Every tag is the same. At most their order differs.</Empty>;
  return (
    <>
      <VirtualList
        label="Differences"
        class="differences"
        count={rows.length}
        rowHeight={22}
        load={(start, count) => rows.slice(start, start + count)}
        inputs={[rows]}
        active={cursor}
        onActivate={setCursor}
        attributes={(row) => ({ class: signOf(row)[0] })}
      >
        {(row) => (
          <span class="tag" title={[row.before, row.after].join(" → ")}>
            <b class="sign">{signOf(row)[1]}</b>
            <span class="name" style={{ paddingLeft: `${Math.min(row.depth, 14) * 12}px` }}>
              {row.name}
            </span>
            <span class="value">
              {row.before !== undefined && <del>{row.before}</del>} {row.after !== undefined && <ins>{row.after}</ins>}
            </span>
          </span>
        )}
      </VirtualList>
      {rows.length >= MAX_ROWS && <p class="muted">Only the first differences are shown.</p>}
    </>
  );
}
