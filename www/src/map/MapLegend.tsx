import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Key } from "../canvas/Legend";
import type { Palette } from "../canvas/palette";
import { count, number } from "../core/format";
import { mapDataRevision, sketchOf } from "../state/map-data";
import type { Dimension } from "../state/model";
import { hatchColours, packed, SIGHT } from "./far-view";
import type { Marker } from "./markers";
import { PIN_LAYERS, type PinLayer } from "./pin-layers";
import { hiddenLayers } from "./settings";

/** The legend names the commonest. The pointer names any. */
const LISTED_BIOMES = 10;

interface Census {
  blank: number;
  undecodable: number;
  /** Each biome's colour, and its chunks. */
  biomes: Map<string, [colour: number, chunks: number]>;
}

const entity_indexes = new WeakMap<object, [blank: number, undecodable: number, biomes: Uint16Array]>();

function censusOf(dimension: Dimension): Census {
  const census: Census = { blank: 0, undecodable: 0, biomes: new Map() };
  for (const column of dimension.columns.values()) {
    const sketch = sketchOf(column);
    if (!sketch) continue;
    if (!entity_indexes.has(sketch)) {
      const chunks = new Uint16Array(sketch.biomeLegend.length);
      for (const biome of sketch.biomes) chunks[biome] = (chunks[biome] ?? 0) + 1;
      const having = (wanted: number): number => sketch.sights.filter((sight) => sight === wanted).length;
      entity_indexes.set(sketch, [having(SIGHT.blank), having(SIGHT.undecodable), chunks]);
    }
    const [blank = 0, undecodable = 0, chunks] = entity_indexes.get(sketch) ?? [];
    census.blank += blank;
    census.undecodable += undecodable;
    sketch.biomeLegend.forEach(([name, colour], at) => {
      if (at > 0 && chunks?.[at])
        census.biomes.set(name, [packed(colour), (census.biomes.get(name)?.[1] ?? 0) + chunks[at]]);
    });
  }
  return census;
}

/** The keys for what the terrain holds, and a notice if some of it cannot be drawn. */
export function useTerrainKeys(
  dimension: Dimension,
  showsBiomes: boolean,
  colours: Palette,
): [Key[], string | undefined] {
  const { blank, undecodable, biomes } = useMemo(() => censusOf(dimension), [dimension.columns, mapDataRevision.value]);
  const hatch = hatchColours(colours);
  const commonest = [...(showsBiomes ? biomes : [])].sort((a, b) => b[1][1] - a[1][1]).slice(0, LISTED_BIOMES);
  const keys: Key[] = commonest.map(([label, [colour]]) => ({ label, colour }));
  if (blank > 0) keys.push({ label: "chunk without blocks", colour: hatch.blank, pattern: "stripes" });
  if (undecodable > 0) keys.push({ label: "blocks not decoded", colour: hatch.undecodable, pattern: "stripes" });
  const notice = `The blocks of ${count(undecodable, "chunk")} are stored in a way that Sectorscope cannot decode, so the picture is incomplete there.`;
  return [keys, undecodable > 0 ? notice : undefined];
}

export function PinIcon({ layer }: { layer: PinLayer }): VNode {
  return (
    <svg class="pin" viewBox="0 0 16 16" aria-hidden="true">
      <circle cx="8" cy="8" r="8" fill={PIN_LAYERS[layer].colour} />
      <path d={PIN_LAYERS[layer].path} fill="#fff" fill-rule="evenodd" />
    </svg>
  );
}

/** A switch for each kind of pin that the dimension has. */
export function PinSwitches({ markers }: { markers: Marker[] }): VNode | null {
  const counts = useMemo(() => {
    const all = new Map((Object.keys(PIN_LAYERS) as PinLayer[]).map((layer) => [layer, 0]));
    for (const { layer } of markers) all.set(layer, (all.get(layer) ?? 0) + 1);
    return [...all].filter(([, pins]) => pins > 0);
  }, [markers]);
  const toggle = (layer: PinLayer): void => {
    const hidden = new Set(hiddenLayers.value);
    if (!hidden.delete(layer)) hidden.add(layer);
    hiddenLayers.value = hidden;
  };
  if (counts.length === 0) return null;
  return (
    <fieldset class="pin-switches" aria-label="Pins">
      {counts.map(([layer, pins]) => (
        <button key={layer} type="button" aria-pressed={!hiddenLayers.value.has(layer)} onClick={() => toggle(layer)}>
          <PinIcon layer={layer} />
          {PIN_LAYERS[layer].name} {layer !== "spawn" && <span class="muted">{number(pins)}</span>}
        </button>
      ))}
    </fieldset>
  );
}
