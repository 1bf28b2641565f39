import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { clamp, hex } from "../core/format";
import type { ByteClass, HexWindow } from "../core/types";
import type { Span } from "../state/selection";
import { useSize } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";

interface Props {
  label: string;
  size: number;
  /** Tells one buffer from the next. */
  source: unknown;
  load(start: number, length: number): Promise<HexWindow | undefined>;
  marked: Span | undefined;
  /** The byte to keep in view. */
  cursor: number | undefined;
  /** The bytes in a row, if there is room for so many. */
  wanted: number;
  onPick(offset: number): void;
}

/** The pixels that a row of 8, 16 and 32 bytes needs. */
const ROW_WIDTHS = [
  [32, 900],
  [16, 500],
  [8, 0],
] as const;

interface Byte {
  offset: number;
  value: number;
  kind: ByteClass | undefined;
}

export function HexView({ label, size, source, load, marked, cursor, wanted, onPick }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const perRow = ROW_WIDTHS.find(([bytes, needed]) => bytes <= wanted && needed <= width)?.[0] ?? 8;
  const loadRows = async (first: number, count: number): Promise<Byte[][]> => {
    const start = first * perRow;
    const window = await load(start, count * perRow);
    const bytes = [...(window?.bytes ?? [])].map((value, at) => ({
      offset: start + at,
      value,
      kind: window?.classNames[window.classes[at] ?? 0],
    }));
    return Array.from({ length: Math.ceil(bytes.length / perRow) }, (_, row) =>
      bytes.slice(row * perRow, (row + 1) * perRow),
    );
  };
  const onKey = ({ key }: KeyboardEvent): boolean => {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -perRow, ArrowDown: perRow }[key];
    if (step) onPick(clamp((cursor ?? -step) + step, 0, size - 1));
    return step !== undefined;
  };
  const cell = ({ offset, kind }: Byte, text: string): VNode => {
    const isMarked = marked !== undefined && offset >= marked.start && offset < marked.end;
    const attributes = {
      class: `${kind}${isMarked ? " marked" : ""}${offset === cursor ? " cursor" : ""}`,
      onClick: (event: MouseEvent) => {
        event.stopPropagation();
        onPick(offset);
      },
    };
    return <span {...attributes}>{text}</span>;
  };
  const digits = Math.max(6, size.toString(16).length);
  return (
    <div ref={frame} class="hex">
      <VirtualList
        label={label}
        count={Math.ceil(size / perRow)}
        rowHeight={20}
        load={loadRows}
        inputs={[source, perRow]}
        active={cursor === undefined ? undefined : Math.floor(cursor / perRow)}
        onActivate={(row) => onPick(row * perRow)}
        onKey={onKey}
      >
        {(bytes) => (
          <>
            <span class="offset">{hex(bytes[0]?.offset ?? 0, digits)}</span>
            <span class="codes" style={{ width: `${perRow * 2.7}ch` }}>
              {bytes.map((byte) => cell(byte, hex(byte.value, 2)))}
            </span>
            <span class="letters">
              {bytes.map((byte) =>
                cell(byte, byte.value > 31 && byte.value < 127 ? String.fromCharCode(byte.value) : "·"),
              )}
            </span>
          </>
        )}
      </VirtualList>
    </div>
  );
}
