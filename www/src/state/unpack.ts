// Sorts what was dropped into folders, archives and single files, and unpacks console saves.

import { gunzip } from "../core/gunzip";
import { asResult } from "../core/pool";
import type { Given, Item, Omission, UnpackedSave } from "../core/types";
import { failure, type JobTools, job, runJob } from "./job";
import { utilityWorker } from "./workers";

/** Files that came together. */
export interface FileGroup {
  name: string;
  given: Given;
  items: Item[];
  /** The folders that were listed, as items whose paths end with a slash. Only they keep an empty one. */
  folders: Item[];
  /** What the folder or archive holds besides. */
  omissions: Omission[];
}

const isCut = ({ kind }: Omission): boolean => kind === "cut";
const paths = (items: Item[]): string[] => items.map(({ path }) => path);

/** Adds the files inside each console save. A save that cannot be unpacked explains itself when it is opened. */
async function withSavesUnpacked(items: Item[], candidates: Item[]): Promise<UnpackedSave> {
  const saves: UnpackedSave[] = [];
  for (const item of candidates) {
    const save = await utilityWorker.call("unpackSave", item).catch(asResult);
    if (save && !(save instanceof Error)) saves.push(save);
  }
  return {
    items: [...items, ...saves.flatMap((save) => save.items)],
    omissions: saves.flatMap((save) => save.omissions),
  };
}

async function mayBePacked(items: Item[], isLoose: boolean): Promise<Item[]> {
  // The usual case need not wait for another worker to start.
  if (items.every(({ path }) => /\.(mca|sf)$/i.test(path))) return [];
  return [...(await utilityWorker.call("mayBePacked", paths(items), isLoose))].flatMap(
    (position) => items[position] ?? [],
  );
}

const isFolder = ({ path }: Item): boolean => path.endsWith("/");

async function folderGroup(name: string, all: Item[], omissions: Omission[]): Promise<FileGroup> {
  const files = all.filter((item) => !isFolder(item));
  const { items, omissions: ofSaves } = await withSavesUnpacked(files, await mayBePacked(files, false));
  return { name, given: "folder", items, folders: all.filter(isFolder), omissions: [...omissions, ...ofSaves] };
}

async function gzippedGroups(item: Item, tools?: JobTools): Promise<FileGroup[]> {
  const { path } = item;
  const tar = await gunzip(item, tools?.report, tools?.signal);
  const archive = await utilityWorker.call("listArchive", { path, blob: tar.blob });
  if (archive?.kind !== "listed") throw new Error("The archive is damaged before its first file.");
  // The worker's answer holds copies of the blob. Only the original keeps the unpacked bytes stored.
  const items = archive.items.map((item) => ({ ...item, blob: tar.blob }));
  const cut: Omission[] = tar.isCut && !archive.omissions.some(isCut) ? [{ kind: "cut" }] : [];
  return [await folderGroup(path, items, [...cut, ...archive.omissions])];
}

/** An archive's files as one group. Empty if unpacking was given up, and undefined for any other file. */
async function archiveGroups(item: Item): Promise<FileGroup[] | undefined> {
  const archive = await utilityWorker.call("listArchive", item);
  if (archive?.kind !== "gzipped") return archive && [await folderGroup(item.path, archive.items, archive.omissions)];
  // A backup is added inside a job, which a second one would cancel.
  if (job.peek()) return gzippedGroups(archive.item);
  const named = (error: Error): never => {
    throw new Error(`${item.path}: ${error.message}`, { cause: error });
  };
  return (await runJob(`Unpacking ${item.path}`, (tools) => gzippedGroups(archive.item, tools).catch(named))) ?? [];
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

/** Folders that the browser listed in a way that passes over some names. */
export const partlyListed = new WeakSet<Item>();

function omissionsOf(items: Item[]): Omission[] {
  return items.some((item) => partlyListed.has(item)) ? [{ kind: "mayBeHidden" }] : [];
}

/** One group for all folders, which may be parts of one world; one for each archive; and one for single files. */
export async function groupsOf(added: Item[]): Promise<FileGroup[]> {
  const folders = byFolder(added);
  const [name] = folders.keys();
  const groups = name === undefined ? [] : [await folderGroup(name, [...folders.values()].flat(), omissionsOf(added))];
  const single = new Set(added.filter(({ path }) => !path.includes("/")));
  const candidates = await mayBePacked([...single], true);
  for (const item of candidates) {
    const inner = await archiveGroups(item).catch(asResult);
    if (inner instanceof Error) failure.value = `${item.path}: ${inner.message}`;
    else if (inner) groups.push(...inner);
    if (inner) single.delete(item);
  }
  const cut = groups.find(({ omissions }) => omissions.some(isCut));
  if (cut) failure.value = `${cut.name} is cut short or damaged. Only the files before the break were opened.`;
  const { items, omissions } = await withSavesUnpacked(
    [...single],
    candidates.filter((item) => single.has(item)),
  );
  return items[0] ? [...groups, { name: items[0].path, given: "picked", items, folders: [], omissions }] : groups;
}
