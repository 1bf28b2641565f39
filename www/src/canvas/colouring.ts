import { date, percent, size } from "../core/format";
import type { ByteKind, Health, Overview } from "../core/types";
import { healthOf, kindLabel } from "../state/records";
import type { Key, Scale } from "./Legend";
import { category, mix, type Palette, ramp } from "./palette";
import type { Paint } from "./raster";

export type Measure = "size" | "fill" | "ratio" | "time" | "position";
export type Colouring = Measure | "state" | "layer" | "codec";

/** A way to colour records, with its legend. */
export interface Scheme {
  paint(record: number): Paint;
  /** The record's value in words. */
  describe(record: number): string;
  keys: Key[];
  scale?: Scale;
}

const PATTERNS: Partial<Record<ByteKind, Paint["pattern"]>> = { orphan: "stripes", damaged: "cross", overlap: "dots" };

export function kindKey(kind: ByteKind, colours: Palette, hasUnlisted = false): Key {
  return { label: kindLabel(kind, hasUnlisted), colour: colours[kind], pattern: PATTERNS[kind] };
}

export function healthKeys(colours: Palette, hasUnlisted: boolean): Record<Health, Key> {
  return {
    sound: { label: "intact", colour: colours.payload },
    warning: { label: "warning", colour: colours.overlap, pattern: "dots" },
    damaged: kindKey("damaged", colours),
    garbage: { label: "garbage entry", colour: mix(colours.free, colours.damaged, 0.16) },
    unchecked: { label: "not checked", colour: colours.unknown },
    orphan: { ...kindKey("orphan", colours), label: hasUnlisted ? "unlisted" : "old copy" },
  };
}

/** A record's value, which is NaN or 0 where it has none, and how to write it. */
function measureOf({ records }: Overview, measure: Measure): [(record: number) => number, (value: number) => string] {
  const at = (column: ArrayLike<number>, record: number): number => column[record] ?? Number.NaN;
  const room = (record: number): number => at(records.end, record) - at(records.start, record);
  switch (measure) {
    case "size":
      return [(record) => at(records.stored, record), size];
    case "fill":
      return [(record) => (room(record) > 0 ? Math.min(1, at(records.stored, record) / room(record)) : 0), percent];
    case "ratio":
      return [(record) => at(records.decoded, record) / at(records.stored, record), (value) => `${value.toFixed(1)}×`];
    case "time":
      return [(record) => at(records.time, record), date];
    case "position":
      return [(record) => (room(record) > 0 ? at(records.start, record) : 0), size];
  }
}

function measured(view: Overview, measure: Measure, colours: Palette): Scheme {
  const [read, write] = measureOf(view, measure);
  const isKnown = (value: number): boolean => value > 0 && Number.isFinite(value);
  let [low, high, unknowns] = [Number.POSITIVE_INFINITY, 0, 0];
  for (let record = 0; record < view.records.live; record++) {
    const value = read(record);
    if (isKnown(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    else unknowns++;
  }
  const unknown = { label: "unknown", colour: colours.unknown };
  // One huge record would otherwise give all the others the same colour.
  const spread = measure === "size" || measure === "ratio" ? Math.log : (value: number): number => value;
  const share = (value: number): number =>
    high > low ? (spread(value) - spread(low)) / (spread(high) - spread(low)) : 0.5;
  return {
    paint: (record) => (isKnown(read(record)) && high > 0 ? { colour: ramp(share(read(record))) } : unknown),
    describe: (record) => (isKnown(read(record)) ? write(read(record)) : "unknown"),
    keys: unknowns > 0 ? [unknown] : [],
    ...(high > 0 && { scale: { low: write(low), high: write(high) } }),
  };
}

function categorised(keys: Key[], keyOf: (record: number) => Key | undefined, colours: Palette): Scheme {
  return {
    keys,
    paint: (record) => keyOf(record) ?? { colour: colours.unknown },
    describe: (record) => keyOf(record)?.label ?? "",
  };
}

export function schemeFor(view: Overview, colouring: Colouring, colours: Palette): Scheme {
  const { records, layers } = view;
  if (colouring === "state") {
    const keys = healthKeys(colours, view.hasUnlisted);
    const present = records.healthNames.filter((_, health) => records.health.includes(health));
    return categorised(
      present.map((health) => keys[health]),
      (record) => keys[healthOf(view, record)],
      colours,
    );
  }
  if (colouring === "layer") {
    const keys = new Map(layers.map(({ id, name }) => [id, { label: name, colour: category(id) }]));
    return categorised([...keys.values()], (record) => keys.get(records.layer[record] ?? 0), colours);
  }
  if (colouring === "codec") {
    const keys = records.codecNames.map((label, index) => ({ label, colour: category(index) }));
    return categorised(keys, (record) => keys[records.codec[record] ?? 0], colours);
  }
  return measured(view, colouring, colours);
}

/** Leaves out colouring by time where the file has no times. */
export function offered<T extends string>(view: Overview, choices: [T, string][]): [T, string][] {
  return choices.filter(([name]) => name !== "time" || view.records.time.some((time) => time > 0));
}
