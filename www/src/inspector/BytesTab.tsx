import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { count, number } from "../core/format";
import type { HexWindow, Overview, TreePart } from "../core/types";
import { showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import { KIND_LABELS, kindLabel } from "../state/records";
import { type Span, select, selection, tag } from "../state/selection";
import { Empty, Segments } from "../ui/controls";
import { useAnswer, useSize } from "../ui/hooks";
import { ByteValues } from "./ByteValues";
import { HexView } from "./HexView";

const TREE_LABELS: Record<TreePart, string> = {
  structure: "type or length",
  name: "name",
  number: "number",
  text: "string",
  array: "array",
  unread: "outside the tree",
};

const perRow = signal(16);

/** Reads an offset as the page writes it: in decimal with commas, or in hexadecimal. */
function offsetIn(text: string): number {
  const digits = text.replace(/[\s,_]/g, "");
  return /^(0x[\da-f]+|[1-9]\d*|0)$/i.test(digits)
    ? Number(digits)
    : /^[\da-f]+$/i.test(digits)
      ? Number(`0x${digits}`)
      : Number.NaN;
}

export function BytesTab({ view }: { view: Overview }): VNode {
  const { record, bytes } = selection.value;
  const [wanted, setWanted] = useState<"file" | "record">(tag.peek() ? "record" : "file");
  const [picked, setPicked] = useState<number | undefined>(undefined);
  const tree = useAnswer(
    () => (record === undefined ? undefined : viewer.call("tree", record, undefined)),
    [view, record],
  );
  const inRecord = wanted === "record" && record !== undefined && tree !== undefined;
  const marked: Span | undefined = inRecord ? tag.value : bytes;
  const isPicked = picked !== undefined && (marked ? picked >= marked.start && picked < marked.end : inRecord);
  const cursor = isPicked ? picked : marked?.start;
  const pick = async (offset: number): Promise<void> => {
    if (inRecord) {
      tag.value = await viewer.call("seek", record, { byte: offset });
    } else {
      const found = await viewer.call("locate", offset);
      select({ record: found?.record, bytes: found });
    }
    setPicked(offset);
  };
  const size = inRecord ? tree.size : view.size;
  const options = [["file", "File"], ...(tree ? [["record", "Decompressed"] as const] : [])] as const;
  const load = (start: number, length: number): Promise<HexWindow | undefined> =>
    inRecord ? viewer.call("treeBytes", record, start, length) : viewer.call("fileBytes", start, length);
  const under = useAnswer(() => (cursor === undefined ? undefined : load(cursor, 8)), [cursor, inRecord, tree, view]);
  const frame = useRef<HTMLDivElement>(null);
  const isWide = useSize(frame).width >= 900;
  const goTo = (event: Event): void => {
    event.preventDefault();
    const input = (event.currentTarget as HTMLFormElement).querySelector("input");
    const offset = offsetIn(input?.value ?? "");
    if (offset < size) return void pick(offset).catch(showFailure);
    input?.setCustomValidity(`Type an offset from 0 to ${number(size - 1)}, such as 4096 or 0x1000.`);
    input?.reportValidity();
  };
  const setPerRow = (bytes: number): void => {
    perRow.value = bytes;
  };
  return (
    <>
      {" "}
      <div ref={frame} class="toolbar wraps">
        <Segments<"file" | "record">
          label="Bytes of"
          value={inRecord ? "record" : "file"}
          options={options}
          onChange={setWanted}
        />
        <output class="grow muted">
          {marked ? `${count(marked.end - marked.start, "byte")} at ${number(marked.start)}` : count(size, "byte")}
          {inRecord && tag.value?.path && ` · ${tag.value.path}`}
        </output>
        <form class="go-to-offset" onSubmit={goTo}>
          <input
            type="text"
            aria-label="Go to offset"
            placeholder="Go to offset"
            spellcheck={false}
            onInput={(event) => event.currentTarget.setCustomValidity("")}
          />
        </form>
        {isWide && (
          <Segments<number>
            label="Bytes a row"
            value={perRow.value}
            options={[
              [16, "16 a row"],
              [32, "32"],
            ]}
            onChange={setPerRow}
          />
        )}
      </div>
      {size === 0 && <Empty>There are no bytes.</Empty>}
      {size > 0 && (
        <div class="bytes">
          <HexView
            wanted={perRow.value}
            key={inRecord}
            label={inRecord ? "Decompressed bytes" : "File bytes"}
            size={size}
            source={inRecord ? tree : view}
            load={load}
            marked={marked}
            cursor={cursor}
            onPick={(offset) => void pick(offset).catch(showFailure)}
          />
          {under && isWide && <ByteValues bytes={under.bytes} />}
        </div>
      )}{" "}
      <ul class="legend hex-legend" aria-label="Legend">
        {Object.entries(inRecord ? TREE_LABELS : KIND_LABELS).map(([kind, label]) => (
          <li key={kind}>
            <i class={`swatch ${kind}`} /> {kind === "orphan" ? kindLabel(kind, view.hasUnlisted) : label}{" "}
          </li>
        ))}
      </ul>
    </>
  );
}
