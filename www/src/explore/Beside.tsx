import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { capitalised } from "../core/format";
import type { Marker } from "../map/markers";
import { PIN_LAYERS } from "../map/pin-layers";
import { changeCount } from "../state/changes";
import type { Find } from "../state/find";
import { showFailure } from "../state/job";
import { type Dimension, dimensionIn, type World } from "../state/model";
import { pick, picked } from "../state/navigation";
import { placesOf, readPeople, showPerson } from "../state/people";
import { PlaceCard } from "./PlaceCard";
import { PlayerCard } from "./PlayerCard";

export function showFind(
  world: World,
  { what, held, position, dimension: id, file, layer, node, thing }: Find,
  flies: boolean,
): void {
  const person = placesOf(world)
    .peek()
    ?.people.find(({ files }) => files[0]?.id === file);
  const dimension = dimensionIn(world, id);
  if (person && (thing === "player" || !dimension)) showPerson(world, person);
  else if (dimension) {
    const tag = node === undefined ? undefined : { node, asOf: changeCount.peek() };
    pick({ dimension, position, title: what, note: held && `${capitalised(held)}.`, file, layer, tag, flies });
  }
}

export function showMarker(
  dimension: Dimension,
  { layer, label, position, person, find }: Marker,
  flies: boolean,
): void {
  if (find) showFind(dimension.world, find, flies);
  else if (person) pick({ dimension, title: label, player: person.files[0]?.id, position, flies });
  else if (layer === "sign" || layer === "mob")
    pick({ dimension, position, title: PIN_LAYERS[layer].one, note: label, layer: layer === "mob" ? 2 : 0, flies });
  else pick({ dimension, position, title: capitalised(label), flies });
}

/** The card of what was picked, which opens beside the map. */
export function Beside({ world }: { world: World }): VNode | null {
  useLayoutEffect(() => void readPeople(world).catch(showFailure), [changeCount.value]);
  const current = picked.value;
  const person = placesOf(world).value?.people.find(({ files }) => files[0]?.id === current?.player);
  // A player who was moved takes the map along.
  useLayoutEffect(() => {
    const hasMoved = current?.position && person?.place && String(current.position) !== String(person.place.position);
    if (person && hasMoved) showPerson(world, person);
  }, [person]);
  if (person) return <PlayerCard key={person.files[0]?.id} world={world} person={person} />;
  return current?.position ? <PlaceCard pick={current} position={current.position} /> : null;
}
