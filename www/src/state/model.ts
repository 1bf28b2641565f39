import type {
  BackupView,
  BlobId,
  ChangeView,
  DimensionRef,
  FileId,
  Given,
  Heavy,
  Item,
  MapData,
  Source,
  Summary,
  WorldStatusView,
} from "../core/types";

/** One state of a file that can be opened. A change to the file makes a new entry. */
export interface Entry {
  collection: Collection;
  file: FileId;
  /** The blobs of the file and its side files. */
  blobs: BlobId[];
  source: Source;
  /** The layer, from the file's folder until its content is read. */
  layer: number | undefined;
  /** The region's x, y and z, if the file's name gives them. */
  region: [number, number, number] | undefined;
  dimension?: Dimension | undefined;
  /** A world's `level.dat`, or the console save that should have held it. */
  isVital?: boolean;
  summary?: Summary | undefined;
  heavy?: Heavy[];
  mapData?: MapData | undefined;
  /** `mapData` is of an earlier state of the file. */
  isMapDataStale?: boolean;
  /** Why it could not be read. */
  error?: string | undefined;
  /** The error is that of a worker which died, so the file can be tried again. */
  isUnchecked?: boolean;
}

/** The files of one place on the map: a region's layers, or a stack of voxel regions. */
export interface Column {
  x: number;
  z: number;
  entries: Entry[];
}

export interface Dimension {
  /** The game's id for the dimension. */
  id: string;
  name: string;
  folder: string;
  /** The game no longer reads its files. */
  isLeftover: boolean;
  world: World;
  span: number;
  entries: Entry[];
  columns: Map<string, Column>;
}

export interface World {
  collection: Collection;
  /** Its folder's name. */
  name: string;
  folder: string;
  status: WorldStatusView;
  /** The file without which the game cannot open the world, if it was given. */
  vital: Entry | undefined;
  /** Its NBT files: players, maps, and a split console save's entities. */
  data: Entry[];
  dimensions: Dimension[];
}

/** The working copy of what one folder or zip held, or of all the files that were given one by one. */
export interface Collection {
  /** The id of its workspace in the core. */
  id: number;
  name: string;
  given: Given;
  worlds: World[];
  others: Entry[];
  /** Every entry that it has had, by its blobs, so that undoing a change needs no new check. */
  known: Map<string, Entry>;
  /** The files as they were given. */
  originals: Set<BlobId>;
  /** The files that its changes wrote. */
  results: Set<BlobId>;
  changes: ChangeView[];
  /** The changes before this one are in force. */
  cursor: number;
  /** A console save is damaged, so what was salvaged of it can be downloaded without any change. */
  hasDamagedSave: boolean;
  /** The cursor at the last download. */
  downloaded: number | undefined;
  backups: BackupView[];
  /** The logs and crash reports in a server's folder. */
  logs: Item[];
  /** The folders that were listed, which a complete download keeps even if they are empty. */
  folders: Item[];
}

export function isChanged({ collection, blobs }: Entry): boolean {
  return blobs.some((blob) => collection.results.has(blob));
}

export function hasUnsavedChanges({ cursor, downloaded }: Collection): boolean {
  return cursor > 0 && cursor !== downloaded;
}

export function dimensionRefOf({ world, id, folder, entries }: Dimension): DimensionRef {
  // A dimension without files is made wherever its backup and the world's layout say.
  return { world: world.folder, dimension: id, ...(entries.length > 0 && { folder }) };
}

/** The x and z of the spawn, if it lies in this dimension. */
export function spawnOf({ world: { status }, id }: Dimension): [number, number] | undefined {
  return status.spawn?.dimension === id ? status.spawn.block : undefined;
}

/** The dimension of this id that the game reads. */
export function dimensionIn({ dimensions }: World, id: string): Dimension | undefined {
  return dimensions.find((dimension) => dimension.id === id && !dimension.isLeftover);
}

export function columnKey(x: number, z: number): string {
  return `${x},${z}`;
}

export function sizeOf({ path, packed, blob }: Item): number {
  return path.endsWith("/") ? 0 : (packed?.size ?? blob.size);
}

export function layerOf(entry: Entry): number {
  return (entry.summary?.chunks ? entry.summary.layer : entry.layer) ?? 0;
}

export function spanOf(dimension: Dimension): number {
  return dimension.entries[0]?.summary?.format === "vxr" ? dimension.entries[0].summary.span : dimension.span;
}

export function entriesOfWorld(world: World): Entry[] {
  return world.dimensions.flatMap(({ entries }) => entries);
}

export function entriesOf(collection: Collection): Entry[] {
  return [...collection.worlds.flatMap(entriesOfWorld), ...collection.others];
}

/** What a world's records are called. Names tell it before any file is read. */
export function nounOf(world: World): "block" | "chunk" {
  return /\.vxr$/i.test(world.dimensions[0]?.entries[0]?.source.item.path ?? "") ? "block" : "chunk";
}

export function titleOf(world: World): string {
  return world.status.name ?? world.name;
}

/** A file's path from its world's folder. */
export function shortPath({ source, dimension }: Entry): string {
  const folder = dimension?.world.folder ?? "";
  const { path } = source.item;
  // Split console regions lie beside the save that is their world's folder.
  return path
    .slice(path.startsWith(folder) ? folder.length : path.lastIndexOf("/") + 1)
    .replace(/^(dimensions\/(minecraft\/)?|regions\/(?=lod))/, "");
}
