// Everything that has a pin in a dimension, and how pins join into clusters when the map is far.

import type { Person, Pin, PlacesView } from "../core/types";
import type { Find, FindState } from "../state/find";
import { type Dimension, spawnOf } from "../state/model";
import type { Position } from "../state/navigation";
import type { PinLayer } from "./pin-layers";

/** The most pins of each kind, so that a server with a million signs still pans smoothly. */
const MOST_PINS = 100_000;
/** The least room that a cluster has, in CSS pixels. */
const ROOM = { people: 40, places: 110, hits: 64 };
/** Clusters that are closer than this touch. */
const TOUCHING = 32;
/** More cells than a world has along z. */
const ROW = 2 ** 26;
/** From this scale on, each block has its own pin. */
const ALL_APART = 12;

export interface Marker {
  layer: PinLayer;
  label: string;
  position: Position;
  /** The hits that it stands for, where those are too many to list. */
  count?: number;
  person?: Person;
  find?: Find;
}

export interface Cluster {
  x: number;
  z: number;
  count: number;
  /** One of its markers. */
  first: Marker;
  isMixed: boolean;
}

export function markersOf(dimension: Dimension, places: PlacesView | undefined): Marker[] {
  const markers: Marker[] = [];
  const spawn = spawnOf(dimension);
  if (spawn) markers.push({ layer: "spawn", label: "World spawn", position: [spawn[0], undefined, spawn[1]] });
  for (const person of places?.people ?? []) {
    const { name, place, bed, death } = person;
    if (place?.dimension === dimension.id) markers.push({ layer: "player", label: name, ...place, person });
    if (bed?.dimension === dimension.id) markers.push({ layer: "bed", label: `Bed of ${name}`, ...bed });
    if (death?.dimension === dimension.id) markers.push({ layer: "death", label: `Last death of ${name}`, ...death });
  }
  const counts = { structure: 0, portal: 0, sign: 0, mob: 0 };
  const add = ({ kind, label, position }: Pin): void =>
    void (counts[kind]++ < MOST_PINS && markers.push({ layer: kind, label, position }));
  for (const [id, pin] of places?.structures ?? []) if (id === dimension.id) add(pin);
  for (const { mapData } of dimension.entries) mapData?.pins.forEach(add);
  return markers;
}

/** Each hit if all are listed, and otherwise their number in each square. */
export function hitMarkers({ id, world }: Dimension, findState: FindState | undefined): Marker[] {
  if (findState?.world !== world) return [];
  if (findState.total === findState.hits.length) {
    const own = findState.hits.filter(({ dimension }) => dimension === id);
    return own.map((find) => ({ layer: "hit", label: find.what, position: find.position, find }));
  }
  const squares = findState.squares.get(id) ?? [];
  // Squares are joined four by four, or further, until they are few enough.
  const all = squares.reduce((sum, { length }) => sum + length / 3, 0);
  const side = 64 * 2 ** Math.max(0, Math.ceil(Math.log2(all / MOST_PINS) / 2));
  const joined = new Map<number, Marker & { count: number }>();
  for (const own of squares) {
    for (let at = 0; at < own.length; at += 3) {
      const [x = 0, z = 0, count = 0] = own.subarray(at, at + 3);
      const key = keyOf(x, z, side);
      const marker = joined.get(key) ?? { layer: "hit", label: findState.words, position: [x, undefined, z], count: 0 };
      marker.count += count;
      joined.set(key, marker);
    }
  }
  return [...joined.values()];
}

function keyOf(x: number, z: number, side: number): number {
  return Math.floor(x / side) * ROW + Math.floor(z / side);
}

function absorb(cluster: Cluster, other: Cluster): void {
  cluster.count += other.count;
  cluster.x += ((other.x - cluster.x) * other.count) / cluster.count;
  cluster.z += ((other.z - cluster.z) * other.count) / cluster.count;
  cluster.isMixed ||= other.isMixed || other.first.layer !== cluster.first.layer;
}

/** `reach` is in blocks. */
function joinNeighbours(cells: Map<number, Cluster>, reach: number): void {
  for (const [key, cluster] of cells) {
    for (const step of [1, ROW - 1, ROW, ROW + 1]) {
      const other = cells.get(key + step);
      if (!other || Math.abs(other.x - cluster.x) >= reach || Math.abs(other.z - cluster.z) >= reach * 0.6) continue;
      absorb(cluster, other);
      cells.delete(key + step);
    }
  }
}

const clustered = new WeakMap<Marker[], { level: number; clusters: Cluster[] }>();

/** They change only when the scale doubles, so that panning keeps them still. The most important come last. */
export function clustersOf(markers: Marker[], scale: number): Cluster[] {
  const level = scale >= ALL_APART ? Number.POSITIVE_INFINITY : Math.floor(Math.log2(scale));
  const known = clustered.get(markers);
  if (known?.level === level) return known.clusters;
  const groups = {
    places: new Map<number, Cluster>(),
    people: new Map<number, Cluster>(),
    hits: new Map<number, Cluster>(),
  };
  const alone: Cluster[] = [];
  for (const marker of markers) {
    const [[x, , z], count = 1] = [marker.position, marker.count];
    const group = marker.layer === "hit" ? "hits" : marker.layer === "player" ? "people" : "places";
    // Up close there is room for each pin.
    const room = level >= 3 ? ROOM.people / 2 : level >= 0 && group === "places" ? ROOM.people : ROOM[group];
    const key = keyOf(x, z, Math.max(1, room / 2 ** level));
    const fresh = { x: x + 0.5, z: z + 0.5, count, first: marker, isMixed: false };
    const cluster = marker.layer === "spawn" ? undefined : groups[group].get(key);
    if (cluster) absorb(cluster, fresh);
    else if (marker.layer === "spawn") alone.push(fresh);
    else groups[group].set(key, fresh);
  }
  // Neighbours on the two sides of a cell's edge would cover each other.
  for (const group of Object.values(groups)) joinNeighbours(group, level >= 3 ? 0 : TOUCHING / 2 ** level);
  const clusters = [...groups.places.values(), ...alone, ...groups.people.values(), ...groups.hits.values()];
  clustered.set(markers, { level, clusters });
  return clusters;
}

/** Whether it is one thing, which a click opens. A click on any other zooms in. */
export function isSingle({ count, first }: Cluster, scale: number): boolean {
  return first.count === undefined && (count === 1 || scale >= ALL_APART);
}
