import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../core/format";
import type { Operation, Picked } from "../core/types";
import { FixDialog } from "../plan/FixDialog";
import type { Collection } from "../state/model";
import { slotKey } from "../state/records";
import type { Hit } from "../state/search";
import { Segments } from "../ui/controls";

const EXTENTS = [
  [true, "The items or entities that hold them"],
  [false, "Only the tags"],
] as const;

function pickedOf(hits: Hit[], takesHolders: boolean): Picked[] {
  const records = new Map<string, { file: number; key: number; nodes: number[] }>();
  for (const { entry, layer, index, node } of hits) {
    const key = slotKey(layer, index);
    const record = records.get(`${entry.file} ${key}`) ?? { file: entry.file, key, nodes: [] };
    records.set(`${entry.file} ${key}`, record);
    record.nodes.push(node);
  }
  return [...records.values()].map(({ file, key, nodes }) => ({
    file,
    key,
    target: takesHolders ? { hits: nodes } : { tags: nodes },
  }));
}

interface Props {
  collection: Collection;
  hits: Hit[];
  onClose(): void;
}

/** Removes several tags, in any number of chunks, as one change. */
export function RemoveHits({ collection, hits, onClose }: Props): VNode {
  const [takesHolders, setTakesHolders] = useState(true);
  const operation = useMemo(
    (): Operation => ({ kind: "remove", scope: { picked: pickedOf(hits, takesHolders) } }),
    [hits, takesHolders],
  );
  return (
    <FixDialog
      collection={collection}
      title={`Remove ${count(hits.length, "hit")}`}
      guide="crash-at-one-spot"
      operation={operation}
      onClose={onClose}
    >
      <div class="toolbar wraps">
        <Segments label="What goes" value={takesHolders} options={EXTENTS} onChange={setTakesHolders} />
      </div>
    </FixDialog>
  );
}
