import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { clamp } from "../core/format";
import { useAnswer, useSize } from "./hooks";

/** Browsers cap an element's height, so a taller list scrolls in proportion. */
const MAX_HEIGHT = 8_000_000;
/** Rows are loaded in steps of this many, and this far past each edge. */
const MARGIN = 16;

export interface RowAttributes {
  "aria-level"?: number;
  "aria-expanded"?: boolean | undefined;
  class?: string;
}

interface Props<T> {
  label: string;
  role?: "listbox" | "tree";
  class?: string;
  count: number;
  rowHeight: number;
  load(start: number, count: number): Promise<T[]> | T[];
  /** Rows are loaded again when one of these changes. */
  inputs: unknown[];
  /** Kept in view, and moved by the arrow keys. */
  active: number | undefined;
  onActivate(index: number, item: T): void;
  /** After `onActivate`, when it was the pointer. */
  onClick?(item: T): void;
  /** Returns true for a key that it has dealt with. */
  onKey?(event: KeyboardEvent): boolean;
  attributes?(item: T): RowAttributes;
  children(item: T, index: number): ComponentChildren;
}

/** A list of any length that loads and draws only the rows in view. */
export function VirtualList<T>(props: Props<T>): VNode {
  const { count, rowHeight, active, role = "listbox" } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const { height } = useSize(scroller);
  const [scrollTop, setScrollTop] = useState(0);
  const full = count * rowHeight;
  const scale = full > MAX_HEIGHT ? (full - height) / (MAX_HEIGHT - height) : 1;
  const top = clamp(scrollTop * scale, 0, Math.max(0, full - height));
  const start = Math.max(0, (Math.floor(top / rowHeight / MARGIN) - 1) * MARGIN);
  const length = Math.min(count - start, Math.ceil(height / rowHeight) + 3 * MARGIN);
  const loaded = useAnswer(
    async () => ({ start, items: await props.load(start, length) }),
    [start, length, ...props.inputs],
  );

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element || active === undefined || height === 0) return;
    const [at, from] = [active * rowHeight, element.scrollTop * scale];
    if (at >= from && at + rowHeight <= from + height) return;
    const isNear = Math.abs(at - from - height / 2) < height / 2 + 2 * rowHeight && scale === 1;
    element.scrollTop = (isNear ? clamp(from, at + rowHeight - height, at) : at - height / 3) / scale;
    setScrollTop(element.scrollTop);
  }, [active, rowHeight, scale, height]);

  const onKeyDown = async (event: KeyboardEvent): Promise<void> => {
    if (props.onKey?.(event)) return event.preventDefault();
    const page = Math.floor(height / rowHeight);
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: count,
      Home: -count,
    };
    const step = steps[event.key];
    if (step === undefined || count === 0) return;
    event.preventDefault();
    const index = clamp((active ?? -1) + step, 0, count - 1);
    const [item] = await props.load(index, 1);
    if (item !== undefined) props.onActivate(index, item);
  };

  const rows = loaded?.items.slice(0, Math.max(0, count - loaded.start)).map((item, offset) => {
    const index = loaded.start + offset;
    const { class: extra = "", ...attributes } = props.attributes?.(item) ?? {};
    const row = {
      ...attributes,
      id: `${id}-${index}`,
      role: role === "tree" ? ("treeitem" as const) : ("option" as const),
      class: `row ${extra}`,
      style: { height: `${rowHeight}px` },
      "aria-selected": index === active,
      onClick: () => {
        props.onActivate(index, item);
        props.onClick?.(item);
      },
    };
    return (
      <div key={index} {...row}>
        {props.children(item, index)}
      </div>
    );
  });
  const isLoaded =
    loaded && active !== undefined && active >= loaded.start && active < loaded.start + loaded.items.length;
  const list = {
    role,
    tabIndex: 0,
    "aria-label": props.label,
    "aria-activedescendant": isLoaded ? `${id}-${active}` : undefined,
    onKeyDown,
  };
  const offset = (loaded?.start ?? 0) * rowHeight + (scale === 1 ? 0 : scrollTop - top);
  return (
    <div
      {...list}
      ref={scroller}
      class={`virtual ${props.class ?? ""}`}
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
    >
      <div class="virtual-track" style={{ height: `${Math.min(full, MAX_HEIGHT)}px` }}>
        <div style={{ transform: `translateY(${offset}px)` }}>{rows}</div>
      </div>
    </div>
  );
}
