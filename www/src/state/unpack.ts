// Sorts what was dropped into folders, archives and single files, and unpacks console saves.

import { asResult } from "../core/pool";
import type { Given, Item } from "../core/types";
import { failure } from "./job";
import { clerk } from "./keeper";

/** Files that came together. */
export interface Lot {
  name: string;
  given: Given;
  items: Item[];
}

const paths = (items: Item[]): string[] => items.map(({ path }) => path);

/** Adds the files inside each console save. A save that cannot be unpacked explains itself when it is opened. */
async function withSavesUnpacked(items: Item[], candidates: Item[]): Promise<Item[]> {
  const inner: Item[][] = [];
  for (const item of candidates) {
    const files = await clerk.call("unpackSave", item).catch(asResult);
    if (Array.isArray(files)) inner.push(files);
  }
  return items.concat(...inner);
}

async function mayBePacked(items: Item[], isLoose: boolean): Promise<Item[]> {
  // The usual case need not wait for another worker to start.
  if (items.every(({ path }) => /\.(mca|sf)$/i.test(path))) return [];
  return [...(await clerk.call("mayBePacked", paths(items), isLoose))].flatMap((position) => items[position] ?? []);
}

async function folderLot(name: string, items: Item[]): Promise<Lot> {
  return { name, given: "folder", items: await withSavesUnpacked(items, await mayBePacked(items, false)) };
}

/** The items that have a folder, by the name of their outermost one. */
export function byFolder(items: Item[]): Map<string, Item[]> {
  const folders = new Map<string, Item[]>();
  for (const item of items.filter(({ path }) => path.includes("/"))) {
    const name = item.path.slice(0, item.path.indexOf("/"));
    const folder = folders.get(name) ?? [];
    folders.set(name, folder);
    folder.push(item);
  }
  return folders;
}

/** One lot for all folders, which may be the parts of one world; one for each zip; and one for the single files. */
export async function lotsOf(added: Item[]): Promise<Lot[]> {
  const folders = byFolder(added);
  const [name] = folders.keys();
  const lots = name === undefined ? [] : [await folderLot(name, [...folders.values()].flat())];
  const single = new Set(added.filter(({ path }) => !path.includes("/")));
  const candidates = await mayBePacked([...single], true);
  for (const item of candidates) {
    const inner = await clerk.call("listZip", item).catch(asResult);
    if (inner instanceof Error) failure.value = `${item.path}: ${inner.message}`;
    else if (inner) lots.push(await folderLot(item.path, inner));
    if (inner) single.delete(item);
  }
  const items = await withSavesUnpacked(
    [...single],
    candidates.filter((item) => single.has(item)),
  );
  return items[0] ? [...lots, { name: items[0].path, given: "picked", items }] : lots;
}
