import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { type Colouring, offered, schemeFor } from "../canvas/colouring";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { squareImage } from "../canvas/Thumbnail";
import { capitalised } from "../core/format";
import type { Overview } from "../core/types";
import { shownEntry } from "../state/navigation";
import { viewer } from "../state/open-file";
import { healthOf, localOf } from "../state/records";
import { search } from "../state/search";
import { selection } from "../state/selection";
import { Panel, Select, Slider } from "../ui/controls";
import { HeightCut } from "../ui/HeightCut";
import { useAnswer } from "../ui/hooks";
import { GridCanvas } from "./GridCanvas";
import { RecordList } from "./RecordList";

type GridOverlay = Colouring | "terrain";

const OVERLAYS: [GridOverlay, string][] = [
  ["state", "State"],
  ["terrain", "Terrain"],
  ["size", "Size"],
  ["fill", "Fill"],
  ["ratio", "Compression"],
  ["time", "Time written"],
  ["position", "File position"],
];

/** Each slot's entry, or an orphan that belongs there where the entry is empty or garbage. */
function slotsOf(view: Overview, layer: number): Map<number, number> {
  const slots = new Map<number, number>();
  view.records.index.forEach((index, record) => {
    const taken = slots.get(index);
    const isFree = taken === undefined || healthOf(view, taken) === "garbage";
    if (index >= 0 && view.records.layer[record] === layer && isFree) slots.set(index, record);
  });
  return slots;
}

/** The table indexes that have a copy in free space, besides the record that the grid shows. */
function slotsWithCopies({ records }: Overview, layer: number, slots: ReadonlyMap<number, number>): number[] {
  const isHidden = (index: number, record: number): boolean =>
    record >= records.live && index >= 0 && records.layer[record] === layer && slots.get(index) !== record;
  return [...records.index.filter(isHidden)];
}

function fullestLevel(view: Overview): number {
  const counts = Array.from({ length: view.grid[1] }, () => 0);
  for (const index of view.records.index.subarray(0, view.records.live)) {
    const [, y] = localOf(view, index);
    counts[y] = (counts[y] ?? 0) + 1;
  }
  return counts.indexOf(Math.max(...counts));
}

export function ChunkGrid({ view }: { view: Overview }): VNode {
  const [overlay, setOverlay] = useState<GridOverlay>("state");
  const [cut, setCut] = useState<number | undefined>(undefined);
  const [wanted, setLayer] = useState<number | undefined>(undefined);
  const [listed, setListed] = useState(false);
  const layer = (view.layers.find(({ id }) => id === wanted) ?? view.layers[0])?.id ?? 0;
  const selectedLayer = view.records.layer[selection.value.record ?? -1];
  useLayoutEffect(() => setLayer((last) => selectedLayer ?? last), [selectedLayer]);
  const selectedIndex = view.records.index[selection.value.record ?? -1] ?? -1;
  const [y, setY] = useState(() => fullestLevel(view));
  useLayoutEffect(
    () => setY((last) => (selectedIndex < 0 ? last : localOf(view, selectedIndex)[1])),
    [view, selectedIndex],
  );
  const colours = palette.value;
  const scheme = useMemo(
    () => schemeFor(view, overlay === "terrain" ? "state" : overlay, colours),
    [view, overlay, colours],
  );
  const slots = useMemo(() => slotsOf(view, layer), [view, layer]);
  const records = useMemo(() => [...slots.values()], [slots]);
  const overlays = offered(view, OVERLAYS).filter(([name]) => name !== "terrain" || (view.flat && layer === 0));
  const showsTerrain = overlay === "terrain" && layer === 0;
  const draw = async (): Promise<ImageBitmap> =>
    createImageBitmap(squareImage(await viewer.call("terrain", Uint32Array.from(records), cut)));
  const terrain = useAnswer(() => (showsTerrain && view.verdict ? draw() : undefined), [showsTerrain, records, cut]);
  const hits = shownEntry.value && search.value?.places.get(shownEntry.value)?.keys;
  const copies = useMemo(() => slotsWithCopies(view, layer, slots), [view, layer, slots]);
  const drawn = new Set(records.map(scheme.describe));
  const keys = scheme.keys.filter(({ label }) => drawn.has(label));
  const withProblems = keys
    .filter(({ pattern }) => pattern)
    .map((key) => ({ ...key, outlined: true, pattern: undefined }));
  const layers = view.layers.map(({ id, name }) => [id, capitalised(name)] as const);
  const tools = (
    <>
      {layers.length > 1 && <Select label="Layer" value={layer} options={layers} onChange={setLayer} />}
      <Select label="Grid overlay" value={overlay} options={overlays} onChange={setOverlay} />
      <button type="button" aria-pressed={listed} onClick={() => setListed(!listed)}>
        List
      </button>
    </>
  );
  return (
    <Panel title={`${capitalised(view.noun)}s`} kind="chunk-grid" tools={tools}>
      {listed ? (
        <RecordList view={view} scheme={scheme} only={records} />
      ) : (
        <>
          {view.grid[1] > 1 && (
            <Slider
              label={`y = ${y + (view.corner?.[1] ?? 0)}`}
              name="Layer of blocks"
              value={y}
              low={0}
              high={view.grid[1] - 1}
              onChange={setY}
            />
          )}
          <GridCanvas
            view={view}
            layer={layer}
            y={y}
            slots={slots}
            scheme={scheme}
            terrain={terrain}
            hits={hits}
            copies={overlay === "state" ? copies : []}
          />
          {showsTerrain && <HeightCut cut={cut} onChange={setCut} />}
          <Legend
            keys={[
              ...(terrain ? withProblems : keys),
              ...(overlay === "state" && copies.length > 0
                ? [{ label: "has another copy", colour: colours.orphan, round: true }]
                : []),
              ...(hits ? [{ label: "search hit", colour: colours.hit }] : []),
              { label: "empty", colour: colours.free },
            ]}
            scale={scheme.scale}
          />
        </>
      )}
    </Panel>
  );
}
