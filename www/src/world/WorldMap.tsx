import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import type { SelectionView } from "../core/types";
import { openTags } from "../data/seek";
import { showMarker } from "../explore/Beside";
import { type Corners, cornersOfSelection } from "../map/camera";
import { worldComparison } from "../map/comparison";
import { highlightsOf } from "../map/highlights";
import { MapCanvas } from "../map/MapCanvas";
import { PinSwitches, useTerrainKeys } from "../map/MapLegend";
import { hitMarkers, type Marker } from "../map/markers";
import { OVERLAYS, type Overlay, rangeOf, shadingFor, VOXEL_OVERLAYS } from "../map/overlays";
import { PictureDialog } from "../map/PictureDialog";
import { selectionColours } from "../map/paint-map";
import { chosenOverlay, cutOf, hiddenLayers, opacity } from "../map/settings";
import { SolidButton } from "../solid/Solid";
import { ofArea, ofVoxelWorld, type Subject } from "../solid/subject";
import { findState } from "../state/find";
import { type Dimension, nounOf, spanOf, titleOf } from "../state/model";
import { showWorld } from "../state/navigation";
import { search } from "../state/search";
import { revision, utilityWorker } from "../state/workers";
import { Select, Slider, StatusMark } from "../ui/controls";
import { HeightCut } from "../ui/HeightCut";
import { useAnswer } from "../ui/hooks";
import { Maximise } from "../ui/Maximise";
import { brush, paint } from "./Selecting";

interface Props {
  dimension: Dimension;
  markers: Marker[];
  /** The selection's tools, while chunks are being selected. */
  selecting: VNode | undefined;
  area: SelectionView | undefined;
}

export function WorldMap({ dimension, markers, selecting, area }: Props): VNode {
  const hasTerrain = nounOf(dimension.world) === "chunk";
  const [cut, overlays] = [cutOf(dimension), hasTerrain ? OVERLAYS : VOXEL_OVERLAYS];
  const overlay = overlays.find(([overlay]) => overlay === chosenOverlay.value)?.[0] ?? "size";
  const [version, colours] = [revision.value, palette.value];
  const [low, high] = useMemo(() => rangeOf(dimension, overlay), [dimension, overlay, version]);
  const shading = useMemo(() => shadingFor(overlay, low, high, colours), [overlay, low, high, colours]);
  const releases = useAnswer(
    () =>
      overlay === "version" && shading.range
        ? Promise.all(shading.range.map((value) => utilityWorker.call("release", value)))
        : undefined,
    [shading],
  );
  const scale =
    releases && overlay === "version"
      ? { low: `${releases[0]} (${low})`, high: `${releases[1]} (${high})` }
      : shading.scale;
  const [found, compared, hidden] = [search.value, worldComparison.value, hiddenLayers.value];
  const highlights = useMemo(
    () => highlightsOf(dimension, found, compared, colours),
    [dimension, found?.places.size, found?.places, compared, colours],
  );
  const hits = useMemo(() => hitMarkers(dimension, findState.value), [dimension, findState.value]);
  // Hits stand out when only the players are pinned beside them.
  const pinned = useMemo(
    () => [...markers.filter(({ layer }) => !hidden.has(layer) && (hits.length === 0 || layer === "player")), ...hits],
    [markers, hidden, hits],
  );
  const [terrainKeys, notice] = useTerrainKeys(dimension, overlay === "biomes", colours);
  const view = useRef<Corners | undefined>(undefined);
  const [isSaving, setSaving] = useState(false);
  const { dimensions } = dimension.world;
  const choose = (next: Overlay): void => {
    chosenOverlay.value = next;
  };
  const setCut = (next: number | undefined): void => {
    cut.value = next;
  };
  const setOpacity = (next: number): void => {
    opacity.value = next;
  };
  const solid = (): Subject | Promise<Subject> => {
    const selected = area?.selected ? cornersOfSelection(area, spanOf(dimension)) : undefined;
    const [from, to] = selected ?? view.current ?? [];
    if (!hasTerrain || !from || !to) return ofVoxelWorld(dimension);
    return ofArea(dimension, { from: [from[0] >> 4, from[1] >> 4], to: [to[0] >> 4, to[1] >> 4] });
  };
  const [, , spared, selected] = selectionColours(colours);
  const keys = [
    ...shading.keys,
    ...terrainKeys,
    ...highlights.keys,
    ...(dimension.world.status.totals.damaged > 0
      ? [{ label: "damage", colour: colours.damaged, outlined: true }]
      : []),
    ...(selecting ? [{ label: "selected", colour: selected }] : []),
    ...(area && area.trimmed < area.selected ? [{ label: "spared", colour: spared }] : []),
  ];
  return (
    <section class="panel world-map" aria-label="Map">
      <header class="toolbar">
        {dimensions.length > 1 && (
          <Select
            label="Dimension"
            value={dimension}
            options={dimensions.map((other) => [other, other.name] as const)}
            onChange={showWorld}
          />
        )}
        <Select label="Map overlay" value={overlay} options={overlays} onChange={choose} />
        {hasTerrain && overlay !== "terrain" && (
          <Slider
            label={`Opacity ${opacity.value}%`}
            name="Opacity"
            value={opacity.value}
            low={10}
            high={100}
            onChange={setOpacity}
          />
        )}
        {hasTerrain && <HeightCut cut={cut.value} onChange={setCut} />}
        <SolidButton
          kind="at-end"
          label={area?.selected ? "Selection in 3D" : hasTerrain ? "View in 3D" : "World in 3D"}
          title={`${titleOf(dimension.world)}, ${dimension.name}`}
          subject={solid}
          onTags={openTags}
        />
        {hasTerrain && (
          <button type="button" onClick={() => setSaving(true)}>
            Save as picture…{" "}
          </button>
        )}
        <Maximise />
      </header>
      {selecting}
      {notice && (
        <p class="notice with-mark">
          <StatusMark status="note" />
          {notice}
        </p>
      )}
      <MapCanvas
        dimension={dimension}
        shading={shading}
        terrain={hasTerrain ? { cut: cut.value, opacity: opacity.value / 100 } : undefined}
        highlights={highlights}
        selection={area?.regions ?? []}
        markers={pinned}
        view={view}
        onMarker={(marker) => showMarker(dimension, marker, false)}
        selecting={selecting && { kind: brush.value.kind, onShape: (shape) => paint(dimension, shape) }}
      />
      <div class="map-keys">
        <PinSwitches markers={markers} />
        {(keys.length > 0 || scale) && <Legend keys={keys} scale={scale} />}
      </div>
      {isSaving && view.current && (
        <PictureDialog dimension={dimension} view={view.current} area={area} onClose={() => setSaving(false)} />
      )}
    </section>
  );
}
