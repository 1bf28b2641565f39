import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import type { SelectionView } from "../core/types";
import { clerk, revision } from "../state/keeper";
import { type Dimension, nounOf, spawnOf } from "../state/model";
import { showWorld } from "../state/navigation";
import { search } from "../state/search";
import { Panel, Select } from "../ui/controls";
import { HeightCut } from "../ui/HeightCut";
import { useAnswer } from "../ui/hooks";
import { worldComparison } from "./comparison";
import { highlightsOf } from "./highlights";
import { MapCanvas } from "./MapCanvas";
import { OVERLAYS, type Overlay, rangeOf, shadingFor, VOXEL_OVERLAYS } from "./overlays";
import { selectionColours } from "./paint-map";
import { brush, paint } from "./Selecting";

const chosenOverlay = signal<Overlay>("terrain");

interface Props {
  dimension: Dimension;
  /** The selection's tools, while chunks are being selected. */
  selecting: VNode | undefined;
  area: SelectionView | undefined;
}

export function WorldMap({ dimension, selecting, area }: Props): VNode {
  const [cut, setCut] = useState<number | undefined>(undefined);
  const overlays = nounOf(dimension.world) === "block" ? VOXEL_OVERLAYS : OVERLAYS;
  const overlay = overlays.find(([overlay]) => overlay === chosenOverlay.value)?.[0] ?? "size";
  const [version, colours] = [revision.value, palette.value];
  const [low, high] = useMemo(() => rangeOf(dimension, overlay), [dimension, overlay, version]);
  const shading = useMemo(() => shadingFor(overlay, low, high, colours), [overlay, low, high, colours]);
  const releases = useAnswer(
    () =>
      overlay === "version" && shading.range
        ? Promise.all(shading.range.map((value) => clerk.call("release", value)))
        : undefined,
    [shading],
  );
  const scale =
    releases && overlay === "version"
      ? { low: `${releases[0]} (${low})`, high: `${releases[1]} (${high})` }
      : shading.scale;
  const [found, compared] = [search.value, worldComparison.value];
  const highlights = useMemo(
    () => highlightsOf(dimension, found, compared, colours),
    [dimension, found?.places.size, found?.places, compared, colours],
  );
  const { dimensions } = dimension.world;
  const choose = (next: Overlay): void => {
    chosenOverlay.value = next;
  };
  const tools = (
    <>
      {overlay === "terrain" && <HeightCut cut={cut} onChange={setCut} />}
      {dimensions.length > 1 && (
        <Select
          label="Dimension"
          value={dimension}
          options={dimensions.map((other) => [other, other.name] as const)}
          onChange={showWorld}
        />
      )}
      <Select label="Map overlay" value={overlay} options={overlays} onChange={choose} />
    </>
  );
  const [, , spared, selected] = selectionColours(colours);
  const keys = [
    ...shading.keys,
    ...highlights.keys,
    { label: "damage", colour: colours.damaged, outlined: true },
    ...(spawnOf(dimension) ? [{ label: "spawn", colour: colours.ink, outlined: true, round: true }] : []),
    ...(selecting ? [{ label: "selected", colour: selected }] : []),
    ...(area && area.trimmed < area.selected ? [{ label: "spared", colour: spared }] : []),
  ];
  return (
    <Panel title="Map" kind="world-map" tools={tools}>
      {selecting}
      <MapCanvas
        dimension={dimension}
        shading={shading}
        terrain={overlay === "terrain" ? { cut } : undefined}
        highlights={highlights}
        selection={area?.regions ?? []}
        selecting={selecting && { kind: brush.value.kind, onShape: (shape) => paint(dimension, shape) }}
      />
      <Legend keys={keys} scale={scale} />
    </Panel>
  );
}
