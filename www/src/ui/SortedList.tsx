import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useRemembered } from "./hooks";
import { VirtualList } from "./VirtualList";

export interface SortColumn<T> {
  title: string;
  /** Greater values come first, until the heading is pressed again. Without it, the given order. */
  key?(item: T): number;
  show(item: T): ComponentChildren;
  /** Takes the spare width. */
  wide?: boolean;
}

interface Props<T> {
  label: string;
  items: T[];
  columns: SortColumn<T>[];
  firstSort: number;
  /** Changes when items do in place. */
  version: unknown;
  /** The order and the cursor are kept as long as it is. */
  owner: object;
  onOpen(item: T): void;
}

export function SortedList<T>({ label, items, columns, firstSort, version, owner, onOpen }: Props<T>): VNode {
  const [[by, reversed], setSort] = useRemembered<[number, boolean]>(owner, `${label} order`, [firstSort, false]);
  const [cursor, setCursor] = useRemembered<number | undefined>(owner, label, undefined);
  const key = columns[by]?.key;
  const sorted = useMemo(() => {
    const keys = Float64Array.from(items, (item) => key?.(item) ?? 0);
    const order = Uint32Array.from(items.keys()).sort((a, b) => (keys[b] ?? 0) - (keys[a] ?? 0) || a - b);
    return reversed ? order.reverse() : order;
  }, [items, key, reversed, version]);
  const itemsAt = (start: number, count: number): T[] =>
    [...sorted.subarray(start, start + count)].flatMap((index) => items.slice(index, index + 1));
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (key === "Enter" && cursor !== undefined) itemsAt(cursor, 1).forEach(onOpen);
    return key === "Enter";
  };
  return (
    <>
      <div class="sort-heads">
        {columns.map(({ title, wide }, index) => (
          <button
            key={title}
            type="button"
            class={wide ? "grow" : "figure"}
            aria-pressed={index === by}
            onClick={() => setSort([index, index === by && !reversed])}
          >
            {title}
            {index === by && (reversed ? " ↑" : " ↓")}
          </button>
        ))}
      </div>
      <VirtualList
        label={label}
        class="sorted"
        count={items.length}
        rowHeight={26}
        load={itemsAt}
        inputs={[sorted]}
        active={cursor}
        onActivate={setCursor}
        onClick={onOpen}
        onKey={onKey}
      >
        {(item) =>
          columns.map(({ title, wide, show }) => (
            <span key={title} class={wide ? "grow" : "figure"}>
              {show(item)}
            </span>
          ))
        }
      </VirtualList>
    </>
  );
}
