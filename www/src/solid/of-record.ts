// The 3D view of the open file's records.

import type { Item, Overview } from "../core/types";
import { type Entry, layerOf } from "../state/model";
import { localOf } from "../state/records";
import { type Load, ofArea, plotAround, type Subject } from "./subject";

/** The x and z of a slot's chunk, as the core places it. */
export function chunkOf(view: Overview, entry: Entry, index: number): [number, number] {
  const [[x, , z], [regionX = 0, , regionZ = 0]] = [localOf(view, index), entry.summary?.region ?? entry.region ?? []];
  const span = view.flat ? (entry.summary?.span ?? 32) : undefined;
  return [regionX * (span ?? view.grid[0]) + x, regionZ * (span ?? view.grid[2]) + z];
}

/** A record among its neighbours. An old copy takes the place of the one in use. */
async function loadsOf(
  view: Overview,
  entry: Entry,
  record: number,
  reach: number,
): Promise<Pick<Subject, "focus" | "hits"> & { loads: Load[] }> {
  const index = view.records.index[record] ?? -1;
  if (index < 0 || !view.flat) return { loads: [{ source: entry.source, take: index < 0 ? { record } : {}, entry }] };
  const chunk = chunkOf(view, entry, index);
  const [plot, own] = [plotAround(chunk, reach), { source: entry.source, entry }];
  const area = entry.dimension && (await ofArea(entry.dimension, plot));
  const others = area?.sides[0]?.loads.filter((load) => load.entry !== entry) ?? [];
  return {
    loads: [{ ...own, take: { plot, record } }, ...others],
    focus: [16 * chunk[0] + 8, undefined, 16 * chunk[1] + 8],
    hits: area?.hits ?? [],
  };
}

export function canShow(view: Overview, entry: Entry, record: number): boolean {
  const layer = view.records.layer[record] ?? layerOf(entry);
  return (
    view.format !== "nbt" &&
    record < view.records.index.length &&
    (layer === 0 || (layer === 2 && entry.dimension !== undefined))
  );
}

export async function ofRecord(view: Overview, entry: Entry, record: number): Promise<Subject> {
  const { loads, ...rest } = await loadsOf(view, entry, record, 1);
  return { sides: [{ loads }], ...rest };
}

/** The copy in use beside an old copy. */
export async function ofCopies(view: Overview, entry: Entry, inUse: number, copy: number): Promise<Subject> {
  const [now, old] = await Promise.all([loadsOf(view, entry, inUse, 0), loadsOf(view, entry, copy, 0)]);
  return {
    sides: [
      { title: "In use", loads: now.loads },
      { title: "Old copy", loads: old.loads },
    ],
    focus: now.focus,
  };
}

/** An old copy that a plan offers: beside the record in its slot, if there is one. */
export function ofOffer(view: Overview, entry: Entry, record: number): Promise<Subject> {
  const { index, layer, live } = view.records;
  const inUse = index.subarray(0, live).findIndex((own, at) => own === index[record] && layer[at] === layer[record]);
  return inUse >= 0 && inUse !== record ? ofCopies(view, entry, inUse, record) : ofRecord(view, entry, record);
}

/** The open file beside what a plan makes of it. */
export async function ofResult(entry: Entry, result: Item): Promise<Subject> {
  const { source } = entry;
  return {
    sides: [
      { title: "Now", loads: [{ source, take: {}, entry }] },
      { title: "Repaired", loads: [{ source: { ...source, item: result }, take: {} }] },
    ],
  };
}
