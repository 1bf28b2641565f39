import { batch, computed, signal } from "@preact/signals";
import type { FileId, Overview } from "../core/types";
import { failure, showFailure } from "./job";
import { type Collection, type Dimension, type Entry, entriesOf } from "./model";
import { closeFile, markOpened, opened, openSource, reopenSource, viewer } from "./open-file";
import { indexOf } from "./records";
import { noteChecked } from "./scan";
import { clearSearch, search } from "./search";
import { inspect } from "./selection";
import { collections, revision } from "./workers";

/** The dimension whose map is shown, or was shown last, behind an open file. */
export const shownDimension = signal<Dimension | undefined>(undefined);
export const shownEntry = signal<Entry | undefined>(undefined);

/** The start page is shown, though files may be open behind it. */
export const atStart = signal(false);

/** In blocks. The height is not always known. */
export type Position = [x: number, y: number | undefined, z: number];

/** What is open beside the map. */
export interface Picked {
  dimension: Dimension;
  position: Position | undefined;
  /** The card's title. Without one, the card is about the chunk itself. */
  title?: string | undefined;
  note?: string | undefined;
  /** The file and the layer that hold it, where that is known. */
  file?: FileId | undefined;
  layer?: number | undefined;
  /** The picked tag's node number, which is valid only while `changeCount` equals `asOf`. */
  tag?: { node: number; asOf: number } | undefined;
  /** The player's file, if the card is a player's. */
  player?: FileId | undefined;
  /** The map goes there, even if it is in view. */
  flies: boolean;
}

export const picked = signal<Picked | undefined>(undefined);

/** A working copy that a change has left without files, and that must stay in reach of Undo. */
const emptied = signal<Collection | undefined>(undefined);
export const shownCollection = computed(
  () => shownEntry.value?.collection ?? shownDimension.value?.world.collection ?? emptied.value,
);

/** A slot by its table index, or by its place. Without y, any in that column. */
export type SlotTarget = { layer?: number | undefined } & (
  | { index: number }
  | { x: number; y?: number | undefined; z: number }
);

export function showWorld(dimension: Dimension): void {
  batch(() => {
    closeFile();
    atStart.value = false;
    shownEntry.value = undefined;
    shownDimension.value = dimension;
    if (picked.peek()?.dimension !== dimension) picked.value = undefined;
  });
}

export function pick(next: Picked): void {
  batch(() => {
    showWorld(next.dimension);
    picked.value = next;
  });
}

function recordAt(view: Overview, aim: SlotTarget): number | undefined {
  const wanted = new Set(
    "index" in aim
      ? [aim.index]
      : Array.from({ length: view.grid[1] }, (_, y) => indexOf(view, aim.x, aim.y ?? y, aim.z)),
  );
  const { index, layer, health, healthNames } = view.records;
  const matches = [...index.keys()].filter((record) => wanted.has(index[record] ?? -1));
  const inLayer = matches.filter((record) => layer[record] === aim.layer);
  const records = inLayer.length > 0 ? inLayer : matches;
  return records.find((record) => healthNames[health[record] ?? 0] === "damaged") ?? records[0];
}

/** Resolves to the record that was aimed at, once it is selected. */
export async function openEntry(entry: Entry, aim?: SlotTarget, mark = true): Promise<number | undefined> {
  const isOpen = shownEntry.value === entry && opened.value?.view?.verdict;
  atStart.value = false;
  if (!isOpen) {
    if (mark) markOpened();
    if (search.peek()?.entries.includes(entry) === false) clearSearch();
    shownEntry.value = entry;
    // A player's file or level.dat leads back to the map too.
    const behind = shownDimension.peek();
    const isStillThere = entry.collection.worlds.some(({ dimensions }) => behind && dimensions.includes(behind));
    shownDimension.value = entry.dimension ?? (isStillThere ? behind : undefined);
    const source = { ...entry.source };
    await openSource(source);
    if (opened.value?.source !== source) return undefined;
  }
  const { view, error } = opened.value ?? {};
  const record = view && aim && recordAt(view, aim);
  if (view && record !== undefined) inspect(view, record);
  else if (view && aim) failure.value = `This file has no ${view.noun} at that position.`;
  if (!entry.summary) {
    const checked = view
      ? await viewer.call("checked", 0).catch((reason: unknown) => void showFailure(reason))
      : undefined;
    const result = checked ?? (error === undefined ? undefined : new Error(error));
    if (result && shownEntry.peek() === entry) noteChecked(entry, result);
    revision.value++;
  }
  return record;
}

/** Opens a file at a chunk, which is given in the world's coordinates. */
function openChunk(entry: Entry, chunk: [number, number] | undefined, layer?: number): void {
  const span = entry.summary?.span ?? entry.dimension?.span ?? 32;
  const local = (axis: number): number => axis - span * Math.floor(axis / span);
  void openEntry(entry, chunk && { x: local(chunk[0]), z: local(chunk[1]), layer });
}

/** Opens a chunk of a file beside its world's map or, if it has none, in the file's own view. */
export function showChunk(
  entry: Entry,
  chunk: [number, number] | undefined,
  layer?: number,
  about?: Partial<Picked>,
): void {
  const { dimension, file } = entry;
  if (!dimension || !chunk) openChunk(entry, chunk, layer);
  else
    pick({
      dimension,
      position: [16 * chunk[0] + 8, undefined, 16 * chunk[1] + 8],
      file,
      layer,
      flies: true,
      ...about,
    });
}

/** Like `showChunk`, for a slot of a file. */
export function showSlot(
  entry: Entry,
  { index, layer }: { index: number; layer: number },
  about?: Partial<Picked>,
): void {
  const [x, , z] = entry.region ?? [];
  const span = entry.dimension?.span ?? 32;
  if (x === undefined || z === undefined || !entry.dimension || entry.summary?.format === "vxr")
    void openEntry(entry, { index, layer });
  // Every flat table has rows of 32, whatever its span.
  else showChunk(entry, [x * span + (index % 32), z * span + Math.floor(index / 32)], layer, about);
}

/** Shows nothing but a working copy's list of changes, or nothing at all. */
function showEmptied(collection: Collection | undefined): void {
  batch(() => {
    closeFile();
    shownEntry.value = undefined;
    shownDimension.value = undefined;
    picked.value = undefined;
    emptied.value = collection;
  });
}

/** Shows the first world or file that is open. */
export function showAnything(): void {
  const all = collections.value;
  const [dimension, entry] = [all.flatMap(({ worlds }) => worlds)[0]?.dimensions[0], all.flatMap(entriesOf)[0]];
  showEmptied(all[0]);
  if (dimension) showWorld(dimension);
  else if (entry) void openEntry(entry);
}

/** Keeps what is shown in step with a working copy that has changed. `fresh` are the entries that the change brought. */
export async function follow(collection: Collection, fresh: Entry[]): Promise<void> {
  if (shownCollection.peek() !== collection) return;
  const [entry, dimension] = [shownEntry.peek(), shownDimension.peek()];
  const dimensions = collection.worlds.flatMap((world) => world.dimensions);
  if (entry) {
    const same = entriesOf(collection).find(({ file }) => file === entry.file);
    // A file that was renamed or converted goes on under another name.
    const next =
      same ??
      fresh.find(({ region }) => String(region) === String(entry.region)) ??
      (fresh.length === 1 ? fresh[0] : undefined);
    if (next) {
      batch(() => {
        shownEntry.value = next;
        shownDimension.value = next.dimension ?? dimensions.find((other) => other === dimension);
      });
      return next === entry ? undefined : reopenSource(next.source);
    }
  }
  const home =
    dimensions.find((other) => other === dimension) ??
    dimensions.find(({ id }) => id === dimension?.id) ??
    dimensions[0];
  if (home) showWorld(home);
  else if (fresh[0]) await openEntry(fresh[0]);
  else showEmptied(collection);
}
