import type { Key, Scale } from "../canvas/Legend";
import { type Colour, mix, type Palette, ramp } from "../canvas/palette";
import { date, number, percent, size } from "../core/format";
import type { Measure } from "../core/types";
import type { Column, Dimension, Entry } from "../state/model";
import { FIGURE_NAMES, type Figure, ratioOf, storedSize } from "../state/shares";
import { worstOf } from "../state/status";

export type Overlay = Measure | "terrain" | "biomes" | "damage" | "fileSize" | Figure;

/** The columns of the table of files. */
const OF_FILES: [Overlay, string][] = [
  ["fileSize", "File size"],
  ...(Object.entries(FIGURE_NAMES) as [Figure, string][]),
];

const isFigure = (overlay: Overlay): overlay is Figure => overlay in FIGURE_NAMES;

export const OVERLAYS: [Overlay, string][] = [
  ["terrain", "No overlay"],
  ["biomes", "Biomes"],
  ["damage", "Damage"],
  ...OF_FILES,
  ["size", "Chunk size"],
  ["time", "Time written"],
  ["inhabited", "Inhabited time"],
  ["entities", "Entities"],
  ["blockEntities", "Block entities"],
  ["version", "Data version"],
  ["status", "Generation status"],
];

export const VOXEL_OVERLAYS: [Overlay, string][] = [["damage", "Damage"], ...OF_FILES, ["size", "Block size"]];

const STAGES = ["barely begun", "terrain only", "finished"];

export function gameTime(ticks: number): string {
  const seconds = ticks / 20;
  return seconds < 90
    ? `${Math.round(seconds)} s`
    : seconds < 5400
      ? `${Math.round(seconds / 60)} min`
      : `${number(Math.round(seconds / 3600))} h`;
}

const WRITERS: Record<Measure, (value: number) => string> = {
  size,
  time: date,
  inhabited: gameTime,
  entities: number,
  blockEntities: number,
  version: String,
  status: (stage) => STAGES[stage] ?? "",
};

/** How a map is coloured. */
export interface Shading {
  /** The tiles to load for a closer look. */
  measure?: Measure;
  showsBiomes?: boolean;
  /** A whole region, from afar or while its tile is on its way. */
  ofColumn?(column: Column): Colour;
  ofValue(value: number): Colour;
  describe(column: Column, value: number | undefined): string | undefined;
  keys: Key[];
  scale?: Scale;
  range?: [low: number, high: number];
}

/** Colours each region by a figure of its files, from 0 to `high`. */
function byFiles(
  of: (entries: Entry[]) => number,
  high: number,
  write: (value: number) => string,
  blank: Colour,
): Omit<Shading, "ofValue"> {
  return {
    describe: ({ entries }) => (Number.isNaN(of(entries)) ? undefined : write(of(entries))),
    ofColumn: ({ entries }) => (Number.isNaN(of(entries) / high) ? blank : ramp(of(entries) / high)),
    keys: [],
    scale: { low: write(0), high: write(high) },
  };
}

/** A region shows its greatest value, so that one extreme chunk can be found from afar. */
function highestOf({ entries }: Column, measure: Measure): number {
  let highest = Number.NaN;
  for (const { summary } of entries) {
    const high = summary?.spreads.find((spread) => spread.measure === measure)?.high;
    if (high !== undefined && !(high <= highest)) highest = high;
  }
  return highest;
}

export function rangeOf(dimension: Dimension, overlay: Overlay): [low: number, high: number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  if (overlay === "fileSize")
    return [0, [...dimension.columns.values()].reduce((most, { entries }) => Math.max(most, storedSize(entries)), 0)];
  for (const { summary } of dimension.entries) {
    const spread = summary?.spreads.find(({ measure }) => measure === overlay);
    if (spread) [low, high] = [Math.min(low, spread.low), Math.max(high, spread.high)];
  }
  return [low, high];
}

export function shadingFor(overlay: Overlay, low: number, high: number, colours: Palette): Shading {
  const plain = { ofValue: () => colours.unknown, describe: () => undefined };
  const blank = mix(colours.free, colours.unknown, 0.35);
  if (overlay === "terrain" || overlay === "biomes") return { ...plain, showsBiomes: overlay === "biomes", keys: [] };
  if (overlay === "damage") {
    const keys = {
      healthy: colours.padding,
      warning: colours.orphan,
      error: mix(colours.damaged, colours.surface, 0.6),
      waiting: blank,
    };
    const labels = { healthy: "healthy", warning: "warning", error: "damaged file", waiting: "not checked" };
    const named = Object.keys(keys) as (keyof typeof keys)[];
    const ofColumn = ({ entries }: Column): Colour =>
      keys[named.find((status) => status === worstOf(entries)) ?? "waiting"];
    return { ...plain, ofColumn, keys: named.map((status) => ({ label: labels[status], colour: keys[status] })) };
  }
  if (overlay === "fileSize") return { ...plain, ...byFiles(storedSize, high, size, blank) };
  if (isFigure(overlay)) return { ...plain, ...byFiles((entries) => ratioOf(entries, overlay), 1, percent, blank) };
  const write = WRITERS[overlay];
  const spread =
    overlay === "time" || overlay === "version" || overlay === "status" ? (value: number): number => value : Math.log1p;
  const share = (value: number): number =>
    overlay === "status" ? value / 2 : high > low ? (spread(value) - spread(low)) / (spread(high) - spread(low)) : 0.5;
  const ofValue = (value: number): Colour =>
    Number.isNaN(share(value)) || Number.isNaN(value) ? blank : ramp(share(value));
  return {
    measure: overlay,
    ofValue,
    ofColumn: (column) => ofValue(highestOf(column, overlay)),
    describe: (column, value) => {
      const shown = value ?? highestOf(column, overlay);
      return Number.isNaN(shown) ? undefined : `${value === undefined ? "up to " : ""}${write(shown)}`;
    },
    keys: overlay === "status" ? STAGES.map((label, stage) => ({ label, colour: ofValue(stage) })) : [],
    ...(overlay !== "status" && high >= low && { scale: { low: write(low), high: write(high) }, range: [low, high] }),
  };
}
