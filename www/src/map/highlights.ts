import type { Key } from "../canvas/Legend";
import { faint, type Palette } from "../canvas/palette";
import { shiftKeys } from "../data/ShiftGrid";
import { type Dimension, spanOf } from "../state/model";
import type { Search } from "../state/search";
import { DIFFERENCES, type worldComparison } from "./comparison";
import type { Highlight, Scene } from "./scene";

/** A search makes one picture for each file, which is kept while more hits arrive. */
const pictures = new WeakMap<Uint32Array, Uint8Array>();

function marksFor(columns: Uint32Array, span: number): Uint8Array {
  const known = pictures.get(columns);
  if (known) return known;
  const marks = new Uint8Array(span * span);
  for (const column of columns) marks[column] = 1;
  pictures.set(columns, marks);
  return marks;
}

/** A search's hits or, without one, the differences from a backup. */
export function highlightsOf(
  dimension: Dimension,
  search: Search | undefined,
  comparison: typeof worldComparison.value,
  colours: Palette,
): Scene["highlights"] & { keys: Key[] } {
  const hits = [...(search?.places ?? [])].flatMap(([{ dimension: own, region }, { columns }]): Highlight[] =>
    own === dimension && region ? [{ x: region[0], z: region[2], marks: marksFor(columns, spanOf(dimension)) }] : [],
  );
  if (hits.length > 0)
    return { regions: hits, colours: [0, colours.hit], keys: [{ label: "search hit", colour: colours.hit }] };
  const regions =
    comparison?.world === dimension.world
      ? comparison.regions.filter((region) => region.dimension === dimension.id)
      : [];
  const { added, removed, changed } = shiftKeys(colours);
  const named = {
    saved: { label: "saved again, same blocks", colour: faint(colours.muted) },
    added: { label: "new since the backup", colour: added.colour },
    removed: { label: "only in the backup", colour: removed.colour },
    rebuilt: { label: "blocks or chests changed", colour: changed.colour },
  };
  const keys = DIFFERENCES.map((difference) => named[difference]);
  return {
    regions,
    colours: [0, ...keys.map(({ colour }) => colour)],
    keys: regions.length > 0 ? keys.toReversed() : [],
  };
}
