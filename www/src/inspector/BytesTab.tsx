import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { count, number } from "../core/format";
import type { Overview, TreePart } from "../core/types";
import { showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import { KIND_LABELS } from "../state/records";
import { type Span, select, selection, tag } from "../state/selection";
import { Empty, Segments } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { HexView } from "./HexView";

const TREE_LABELS: Record<TreePart, string> = {
  structure: "type or length",
  name: "name",
  number: "number",
  text: "string",
  array: "array",
  unread: "outside the tree",
};

export function BytesTab({ view }: { view: Overview }): VNode {
  const { record, bytes } = selection.value;
  const [wanted, setWanted] = useState<"file" | "record">(tag.peek() ? "record" : "file");
  const [picked, setPicked] = useState<number | undefined>(undefined);
  const tree = useAnswer(() => (record === undefined ? undefined : viewer.call("tree", record)), [view, record]);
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
  return (
    <>
      <div class="toolbar">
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
      </div>
      {size === 0 && <Empty>There are no bytes.</Empty>}
      {size > 0 && (
        <HexView
          key={inRecord}
          label={inRecord ? "Decompressed bytes" : "File bytes"}
          size={size}
          source={inRecord ? tree : view}
          load={(start, length) =>
            inRecord ? viewer.call("treeBytes", record, start, length) : viewer.call("fileBytes", start, length)
          }
          marked={marked}
          cursor={cursor}
          onPick={(offset) => void pick(offset).catch(showFailure)}
        />
      )}
      <ul class="legend hex-legend" aria-label="Legend">
        {Object.entries(inRecord ? TREE_LABELS : KIND_LABELS).map(([kind, label]) => (
          <li key={kind}>
            <i class={`swatch ${kind}`} />
            {label}
          </li>
        ))}
      </ul>
    </>
  );
}
