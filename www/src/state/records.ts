import { capitalised, number } from "../core/format";
import type { ByteKind, Health, Overview } from "../core/types";

export const KIND_LABELS: Record<ByteKind, string> = {
  header: "header",
  framing: "framing",
  payload: "data",
  padding: "padding",
  orphan: "old copies",
  free: "free space",
  damaged: "damaged",
  overlap: "overlap",
};

/** Where the table has lost entries, the records in free space may be the only ones. */
export function kindLabel(kind: ByteKind, hasUnlisted = false): string {
  return kind === "orphan" && hasUnlisted ? "unlisted" : KIND_LABELS[kind];
}

export function kindMeaning(kind: ByteKind, hasUnlisted = false): string {
  return kind === "orphan" && hasUnlisted
    ? "Whole records that the table has lost. They may be the only ones, so repair the file before anything else."
    : KIND_MEANINGS[kind];
}

export function healthOf({ records }: Overview, record: number): Health {
  return records.healthNames[records.health[record] ?? 0] ?? "unchecked";
}

export function codecOf({ records }: Overview, record: number): string {
  return records.codecNames[records.codec[record] ?? 0] ?? "";
}

export function localOf({ grid: [width, height], yFirst }: Overview, index: number): [x: number, y: number, z: number] {
  const z = Math.floor(index / height / width);
  return yFirst
    ? [Math.floor(index / height) % width, index % height, z]
    : [index % width, Math.floor(index / width) % height, z];
}

export function indexOf({ grid: [width, height], yFirst }: Overview, x: number, y: number, z: number): number {
  return (yFirst ? y + height * x : x + width * y) + width * height * z;
}

export function slotLabel(view: Overview, index: number): string {
  const [x, y, z] = localOf(view, index).map((axis, which) => axis + (view.corner?.[which] ?? 0));
  return `${view.noun} (${(view.flat ? [x, z] : [x, y, z]).join(", ")})`;
}

export function recordLabel(view: Overview, record: number): string {
  const index = view.records.index[record] ?? -1;
  if (index < 0) return `Record at byte ${number(view.records.start[record] ?? 0)}`;
  const layer = view.layers.length > 1 ? view.layers.find(({ id }) => id === view.records.layer[record]) : undefined;
  return capitalised(`${layer && layer.id !== 0 ? `${layer.name} ` : ""}${slotLabel(view, index)}`);
}

/** How the core names a record's slot. */
export function keyOf({ records }: Overview, record: number): number {
  return slotKey(records.layer[record] ?? 0, records.index[record] ?? 0);
}

export function slotKey(layer: number, index: number): number {
  return (layer << 24) | index;
}

/** What each kind of byte is, for those who meet the word for the first time. */
const KIND_MEANINGS: Record<ByteKind, string> = {
  header: "The table that says where each chunk lies in the file.",
  framing: "The few bytes before each chunk that give its length and compression.",
  payload: "The chunks themselves, compressed.",
  padding: "The unused end of each chunk's last sector. The format needs it, so compacting leaves it.",
  orphan:
    "Chunks that were saved again elsewhere, or deleted. They can be restored until they are overwritten or compacted away.",
  free: "Sectors that hold nothing. With the old copies they make up the gaps, which compacting closes.",
  damaged: "Bytes of chunks that cannot be read.",
  overlap: "Sectors that two chunks claim.",
};
