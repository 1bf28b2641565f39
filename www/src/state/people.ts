// A world's players, and the structures that it lists outside its regions.

import { type Signal, signal } from "@preact/signals";
import { itemsOf } from "../core/blobs";
import { pool } from "../core/pool";
import type { Person, PlacesView } from "../core/types";
import { dimensionIn, type World } from "./model";
import { pick } from "./navigation";
import { workspaceWorker } from "./workers";

const known = new WeakMap<World, { places: Signal<PlacesView | undefined>; work?: string; reading?: Promise<void> }>();

function stateOf(world: World): NonNullable<ReturnType<typeof known.get>> {
  const state = known.get(world) ?? { places: signal<PlacesView | undefined>(undefined) };
  known.set(world, state);
  return state;
}

export function placesOf(world: World): Signal<PlacesView | undefined> {
  return stateOf(world).places;
}

/** Reads the files again only if a change has touched one of them. */
export async function readPeople(world: World): Promise<Person[]> {
  const [state, { work, blobs }] = [
    stateOf(world),
    await workspaceWorker.call("directory", world.collection.id, world.folder),
  ];
  const read = async (): Promise<void> => {
    const places = await pool.run((core) => core.call("readDirectory", work, itemsOf(blobs)));
    if (state.work === work) state.places.value = places;
  };
  if (state.work !== work) {
    state.work = work;
    state.reading = read();
  }
  await state.reading;
  return state.places.peek()?.people ?? [];
}

/** Opens a player's card, and goes to them if their dimension has a map. */
export function showPerson(world: World, { name, place, files }: Person): void {
  const home = place && dimensionIn(world, place.dimension);
  const dimension = home ?? world.dimensions[0];
  if (dimension) pick({ dimension, title: name, player: files[0]?.id, position: home && place?.position, flies: true });
}
