import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { healthKeys, type Scheme } from "../canvas/colouring";
import { Swatch } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { number, size } from "../core/format";
import type { Overview } from "../core/types";
import { healthOf, recordLabel } from "../state/records";
import { inspect, selection } from "../state/selection";
import { Empty } from "../ui/controls";
import { VirtualList } from "../ui/VirtualList";

interface Props {
  view: Overview;
  scheme: Scheme | undefined;
  /** Which records to list. By default, all of them in file order. */
  only?: number[];
}

/** What the map and the grid show, for those who cannot or would rather not use a picture. */
export function RecordList({ view, scheme, only }: Props): VNode {
  const { start, stored } = view.records;
  const order = useMemo(
    () => only ?? [...start.keys()].sort((a, b) => (start[a] ?? 0) - (start[b] ?? 0)),
    [only, start],
  );
  const keys = healthKeys(palette.value, view.hasUnlisted);
  const active = order.indexOf(selection.value.record ?? -1);
  if (order.length === 0) return <Empty>There are no records.</Empty>;
  return (
    <VirtualList
      label="Records"
      class="record-list"
      count={order.length}
      rowHeight={24}
      load={(from, count) => order.slice(from, from + count)}
      inputs={[order]}
      active={active < 0 ? undefined : active}
      onActivate={(_, record) => inspect(view, record)}
    >
      {(record) => (
        <>
          <Swatch {...keys[healthOf(view, record)]} />
          <span class="grow">{recordLabel(view, record)}</span>
          <span class="muted">{scheme?.describe(record) ?? keys[healthOf(view, record)].label}</span>
          {!only && <span class="figure muted">@{number(start[record] ?? 0)}</span>}
          <span class="figure">{size(stored[record] ?? 0)}</span>
        </>
      )}
    </VirtualList>
  );
}
