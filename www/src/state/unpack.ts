// Sorts what was dropped into folders, archives and single files, and unpacks console saves.

import { gunzip } from "../core/gunzip";
import { asResult } from "../core/pool";
import type { Given, Item } from "../core/types";
import { failure, type JobTools, job, runJob } from "./job";
import { utilityWorker } from "./workers";

/** Files that came together. */
export interface FileGroup {
  name: string;
  given: Given;
  items: Item[];
  /** The files came from a truncated archive, so others may be missing. */
  isCut: boolean;
}

const paths = (items: Item[]): string[] => items.map(({ path }) => path);

/** Adds the files inside each console save. A save that cannot be unpacked explains itself when it is opened. */
async function withSavesUnpacked(items: Item[], candidates: Item[]): Promise<Item[]> {
  const inner: Item[][] = [];
  for (const item of candidates) {
    const files = await utilityWorker.call("unpackSave", item).catch(asResult);
    if (Array.isArray(files)) inner.push(files);
  }
  return items.concat(...inner);
}

async function mayBePacked(items: Item[], isLoose: boolean): Promise<Item[]> {
  // The usual case need not wait for another worker to start.
  if (items.every(({ path }) => /\.(mca|sf)$/i.test(path))) return [];
  return [...(await utilityWorker.call("mayBePacked", paths(items), isLoose))].flatMap(
    (position) => items[position] ?? [],
  );
}

async function folderGroup(name: string, items: Item[], isCut = false): Promise<FileGroup> {
  return { name, given: "folder", items: await withSavesUnpacked(items, await mayBePacked(items, false)), isCut };
}

async function gzippedGroups({ path, blob }: Item, limit: number, tools?: JobTools): Promise<FileGroup[]> {
  const tar = await gunzip(blob, limit, tools?.report, tools?.signal);
  const archive = await utilityWorker.call("listArchive", { path, blob: tar.blob });
  if (archive?.kind !== "listed") throw new Error("The archive is damaged before its first file.");
  // The worker's answer holds copies of the blob. Only the original keeps the unpacked bytes stored.
  const items = archive.items.map((item) => ({ ...item, blob: tar.blob }));
  return [await folderGroup(path, items, tar.isCut || archive.isCut)];
}

/** An archive's files as one group. Empty if unpacking was given up, and undefined for any other file. */
async function archiveGroups(item: Item): Promise<FileGroup[] | undefined> {
  const archive = await utilityWorker.call("listArchive", item);
  if (archive?.kind !== "gzipped") return archive && [await folderGroup(item.path, archive.items, archive.isCut)];
  // A backup is added inside a job, which a second one would cancel.
  if (job.peek()) return gzippedGroups(archive.item, archive.limit);
  return (await runJob(`Unpacking ${item.path}`, (tools) => gzippedGroups(archive.item, archive.limit, tools))) ?? [];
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

/** One group for all folders, which may be parts of one world; one for each archive; and one for single files. */
export async function groupsOf(added: Item[]): Promise<FileGroup[]> {
  const folders = byFolder(added);
  const [name] = folders.keys();
  const groups = name === undefined ? [] : [await folderGroup(name, [...folders.values()].flat())];
  const single = new Set(added.filter(({ path }) => !path.includes("/")));
  const candidates = await mayBePacked([...single], true);
  for (const item of candidates) {
    const inner = await archiveGroups(item).catch(asResult);
    if (inner instanceof Error) failure.value = `${item.path}: ${inner.message}`;
    else if (inner) groups.push(...inner);
    if (inner) single.delete(item);
  }
  const cut = groups.find(({ isCut }) => isCut);
  if (cut) failure.value = `${cut.name} is cut short or damaged. Only the files before the break were opened.`;
  const items = await withSavesUnpacked(
    [...single],
    candidates.filter((item) => single.has(item)),
  );
  return items[0] ? [...groups, { name: items[0].path, given: "picked", items, isCut: false }] : groups;
}
