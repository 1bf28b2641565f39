import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { count } from "../core/format";
import { PinIcon } from "../map/MapLegend";
import type { Marker } from "../map/markers";
import { PIN_LAYERS, type PinLayer } from "../map/pin-layers";
import { hiddenLayers } from "../map/settings";
import { type Dimension, dimensionIn } from "../state/model";
import { placesOf, showPerson } from "../state/people";
import { Empty, Segments } from "../ui/controls";
import { useRemembered } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { Bases } from "./Bases";
import { showMarker } from "./Beside";

const LISTS = [
  ["pins", "Players and pins"],
  ["bases", "Find my base"],
] as const;
const ORDER = Object.keys(PIN_LAYERS);

interface Row {
  layer: PinLayer;
  label: string;
  place: string;
  show(): void;
}

/** Every player of the world, then the pins of this dimension that are switched on. */
function Pins({ dimension, markers }: { dimension: Dimension; markers: Marker[] }): VNode {
  const { world } = dimension;
  const [places, hidden] = [placesOf(world).value, hiddenLayers.value];
  const [cursor, setCursor] = useRemembered<number | undefined>(dimension, "pin", undefined);
  const people = places?.people ?? [];
  const others = useMemo(
    () =>
      markers
        .filter(({ layer }) => layer !== "player" && !hidden.has(layer))
        .sort(
          (a, b) =>
            ORDER.indexOf(a.layer) - ORDER.indexOf(b.layer) || Number(a.label > b.label) - Number(a.label < b.label),
        ),
    [markers, hidden],
  );
  const rowAt = (index: number): Row[] => {
    const [person, marker] = [people[index], others[index - people.length]];
    if (person) {
      const id = person.place?.dimension ?? dimension.id;
      const elsewhere =
        id === dimension.id ? undefined : (dimensionIn(world, id)?.name ?? id.replace("minecraft:", ""));
      const place =
        elsewhere ?? (person.place ? `${person.place.position[0]}, ${person.place.position[2]}` : "nowhere");
      return [{ layer: "player", label: person.name, place, show: () => showPerson(world, person) }];
    }
    if (!marker) return [];
    return [
      {
        ...marker,
        place: `${marker.position[0]}, ${marker.position[2]}`,
        show: () => showMarker(dimension, marker, true),
      },
    ];
  };
  const activate = (index: number, row: Row): void => {
    setCursor(index);
    row.show();
  };
  const isUnnamed = people.some(({ name, uuid }) => name === uuid);
  if (people.length + others.length === 0)
    return <Empty>No players, structures, portals, signs or named mobs were found here.</Empty>;
  return (
    <>
      <VirtualList<Row>
        label="Players and pins"
        class="sorted"
        count={people.length + others.length}
        rowHeight={28}
        load={(start, length) => Array.from({ length }, (_, at) => rowAt(start + at)).flat()}
        inputs={[places, others]}
        active={cursor}
        onActivate={activate}
      >
        {({ layer, label, place }) => (
          <>
            <PinIcon layer={layer} />
            <span class="grow">{label}</span>
            <span class="muted">{place}</span>
          </>
        )}
      </VirtualList>
      {isUnnamed && <p class="muted">For players' names, open the server's folder, which holds usercache.json.</p>}
      {Boolean(places?.unreadPeople) && (
        <p class="muted">{count(places?.unreadPeople ?? 0, "player file")} cannot be read.</p>
      )}
    </>
  );
}

export function PlacesTab({ dimension, markers }: { dimension: Dimension; markers: Marker[] }): VNode {
  const [list, setList] = useRemembered<(typeof LISTS)[number][0]>(dimension.world, "places", "pins");
  return (
    <>
      <Segments label="Places" value={list} options={LISTS} onChange={setList} />
      {list === "pins" ? (
        <Pins key={dimension} dimension={dimension} markers={markers} />
      ) : (
        <Bases world={dimension.world} />
      )}
    </>
  );
}
