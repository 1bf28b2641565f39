import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type Colouring, kindKey, offered, schemeFor } from "../canvas/colouring";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { clamp } from "../core/format";
import type { ByteKind, Overview } from "../core/types";
import { Panel, Select } from "../ui/controls";
import { RecordList } from "./RecordList";
import { SectorCanvas } from "./SectorCanvas";

const COLOURINGS: [Colouring | "kind", string][] = [
  ["kind", "Kind"],
  ["layer", "Layer"],
  ["codec", "Codec"],
  ["time", "Age"],
  ["fill", "Fill"],
];
const MAX_ZOOM = 9;

export function SectorMap({ view }: { view: Overview }): VNode {
  const [colouring, setColouring] = useState<Colouring | "kind">("kind");
  const [zoom, setZoom] = useState(0);
  const [listed, setListed] = useState(false);
  const colours = palette.value;
  const scheme = useMemo(
    () => (colouring === "kind" ? undefined : schemeFor(view, colouring, colours)),
    [view, colouring, colours],
  );
  const others = useMemo(() => {
    const kinds: ByteKind[] = ["header", "free", "orphan", "damaged", "overlap"];
    return kinds.filter((kind) => view.cells.kind.includes(view.cells.kindNames.indexOf(kind)));
  }, [view]);
  const kinds: ByteKind[] = scheme ? others : ["payload", "padding", ...others];
  const onZoom = (step: number): void => setZoom((last) => clamp(last + step, 0, MAX_ZOOM));
  const tools = (
    <>
      <Select label="Colour sectors by" value={colouring} options={offered(view, COLOURINGS)} onChange={setColouring} />
      <span class="segments">
        <button type="button" aria-label="Zoom out" disabled={zoom === 0} onClick={() => onZoom(-1)}>
          −
        </button>
        <button type="button" aria-label="Zoom in" disabled={zoom === MAX_ZOOM} onClick={() => onZoom(1)}>
          +
        </button>
      </span>
      <button type="button" aria-pressed={listed} onClick={() => setListed(!listed)}>
        List
      </button>
    </>
  );
  return (
    <Panel title={view.sectorSize ? "Sector map" : "File map"} kind="sector-map" tools={tools}>
      {listed ? (
        <RecordList view={view} scheme={scheme} />
      ) : (
        <>
          <SectorCanvas view={view} scheme={scheme} zoom={zoom} onZoom={onZoom} />
          <Legend
            keys={[...(scheme?.keys ?? []), ...kinds.map((kind) => kindKey(kind, colours, view.hasUnlisted))]}
            scale={scheme?.scale}
          />
        </>
      )}
    </Panel>
  );
}
