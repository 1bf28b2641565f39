// Other open files of the same place.

import { folderOf } from "../core/format";
import { allEntries, collections } from "./files";
import { columnKey, type Entry, entriesOf, layerOf } from "./model";

/** A file's folder without its last part, if that names a layer or a format. */
function dimensionFolder({ source }: Entry): string {
  return folderOf(source.item.path).replace(/(^|\/)(region|entities|poi|sectors)\/$/i, "$1");
}

/** The other files of a file's region, one for each layer. Of several, the latest added. */
export function otherLayersOf(own: Entry): Entry[] {
  const beside = collections
    .peek()
    .map(entriesOf)
    .find((entries) => entries.includes(own));
  const placeOf = (entry: Entry): string =>
    `${entry.summary?.format} ${entry.summary?.region} ${dimensionFolder(entry)}`;
  const others = (beside ?? []).filter(
    (entry) => placeOf(entry) === placeOf(own) && layerOf(entry) !== layerOf(own) && entry.dimension === own.dimension,
  );
  return [...new Map(others.map((entry) => [layerOf(entry), entry])).values()];
}

/** Files of the same region and layer, in any collection and format. */
export function otherVersionsOf(own: Entry): Entry[] {
  const placeOf = (entry: Entry): string => String(entry.summary?.region ?? entry.region);
  const isAlike = (entry: Entry): boolean =>
    layerOf(entry) === layerOf(own) || [entry, own].some(({ summary }) => summary?.format === "sectorfile");
  const sameDimension = ({ dimension }: Entry): boolean =>
    !dimension || !own.dimension || dimension.name.split(" (")[0] === own.dimension.name.split(" (")[0];
  return allEntries().filter(
    (entry) =>
      entry !== own && !entry.error && placeOf(entry) === placeOf(own) && isAlike(entry) && sameDimension(entry),
  );
}

/** An upgraded world keeps its `.mcr` files, which the game never reads again. */
export function isLeftover({ dimension }: Entry): boolean {
  return dimension?.name.endsWith("(McRegion)") ?? false;
}

/** A file that holds the same region of the same world in another format. Nothing tells which of them is current. */
export function rivalOf(own: Entry): Entry | undefined {
  const key = columnKey(own.region?.[0] ?? 0, own.region?.[2] ?? 0);
  return (own.dimension?.world.dimensions ?? [])
    .filter((dimension) => dimension !== own.dimension)
    .flatMap(({ columns }) => columns.get(key)?.entries ?? [])
    .find((entry) => !isLeftover(entry) && dimensionFolder(entry) === dimensionFolder(own));
}
