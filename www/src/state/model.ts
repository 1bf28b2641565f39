import type { Catalog, Item, Level, Listed, Source, Summary } from "../core/types";

/** A file that can be opened. */
export interface Entry {
  source: Source;
  /** What its folder says, until its content does. */
  layer: number | undefined;
  /** Along x, y and z, if its name gives it. */
  region: [number, number, number] | undefined;
  dimension?: Dimension;
  /** A world's `level.dat`, or the console save that should have held it. */
  isVital?: boolean;
  summary?: Summary | undefined;
  /** Why it could not be read. */
  error?: string | undefined;
}

/** The files of one place on the map: a region's layers, or a stack of voxel regions. */
export interface Column {
  x: number;
  z: number;
  entries: Entry[];
}

export interface Dimension {
  name: string;
  world: World;
  span: number;
  entries: Entry[];
  columns: Map<string, Column>;
}

export interface World {
  /** Its folder's name. */
  name: string;
  folder: string;
  level?: Level | undefined;
  levelFile: Item | undefined;
  /** The file without which the game cannot open the world, if it was given. */
  vital: Entry | undefined;
  /** Its NBT files: players, maps, and a split console save's entities. */
  data: Entry[];
  dimensions: Dimension[];
}

/** What one folder or zip held, or all the files that were given one by one. */
export interface Collection {
  name: string;
  worlds: World[];
  others: Entry[];
}

export function columnKey(x: number, z: number): string {
  return `${x},${z}`;
}

export function sizeOf({ packed, blob }: Item): number {
  return packed?.size ?? blob.size;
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
  return world.level?.name ?? world.name;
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

/** `earlier` entries are kept, with their summaries, unless they have gained a side file. */
export function collect(
  name: string,
  items: Item[],
  catalog: Catalog,
  wholeFolder: boolean,
  earlier: Entry[],
): Collection {
  const known = new Map(earlier.map((entry) => [entry.source.item, entry]));
  const toEntry = ({ file, sides, region, layer }: Listed): Entry[] => {
    const item = items[file];
    const old = item && known.get(item);
    if (old?.source.sides.length === sides.length) return [Object.assign(old, { dimension: undefined })];
    return item
      ? [{ source: { item, sides: sides.flatMap((side) => items[side] ?? []), wholeFolder }, region, layer }]
      : [];
  };
  const others = catalog.others.flatMap(toEntry);
  const worlds = catalog.worlds.map(({ folder, level, dimensions }) => {
    const levelFile = items[level ?? -1];
    // A console save is the world's folder, and is still a file only if it could not be unpacked.
    const vital = others.find(({ source: { item } }) => item === levelFile || `${item.path}/` === folder);
    if (vital) vital.isVital = true;
    const world: World = {
      name: folder.split("/").at(-2) ?? name,
      folder,
      levelFile,
      vital,
      data: others.filter(({ source: { item } }) => item.path.startsWith(folder) && /\.dat$/i.test(item.path)),
      dimensions: [],
    };
    world.dimensions = dimensions.map(({ name, span, files }) => {
      const dimension: Dimension = { name, world, span, entries: files.flatMap(toEntry), columns: new Map() };
      for (const entry of dimension.entries) {
        const [x = 0, , z = 0] = entry.region ?? [];
        const column = dimension.columns.get(columnKey(x, z)) ?? { x, z, entries: [] };
        column.entries.push(entry);
        dimension.columns.set(columnKey(x, z), column);
        entry.dimension = dimension;
      }
      return dimension;
    });
    return world;
  });
  return { name, worlds, others };
}
