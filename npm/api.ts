// The package's whole public surface. It is a promise, so it is small.

import type { Codec, RawRequest, Report, WorldReport } from "./sectorscope.js";
import { checkWorlds as checkRawWorlds, RawInput, RawPlanner, type RawRegion } from "./sectorscope.js";

export type {
  Codec,
  Efficiency,
  Format,
  Report,
  ReportFinding,
  ReportRecord,
  Severity,
  Space,
  UnreadFile,
  WorldFinding,
  WorldReport,
} from "./sectorscope.js";

export interface OpenOptions {
  /** Never opened. It gives coordinates and hints, and is repeated in the report. */
  path?: string;
  /** Files that lie beside it, such as `.mcc`, `.sfe` or `meta.vxrm`, by name. */
  sideFiles?: Record<string, Uint8Array>;
  /** Every side file that exists was given, so a missing one is really gone. */
  wholeFolder?: boolean;
}

export interface RepairOptions {
  /** Also restore deleted chunks that survive in free space. */
  restoreDeleted?: boolean;
  /** Takes saves in free space that are newer than the ones in use or, if false, erases them. Compaction waits for this. */
  useNewerCopies?: boolean;
  /** The same region in any format, for chunks that have no usable copy. */
  backups?: Region[];
}

export interface OutputFile {
  path: string;
  bytes: Uint8Array;
  /** False when the input already has this file, byte for byte. */
  changed: boolean;
}

export interface Output {
  files: OutputFile[];
  /** Input files that the result no longer uses. */
  remove: string[];
}

/** What would be done, and what it would cost. */
export interface Plan {
  steps: string[];
  /** What will be missing or still damaged afterwards. */
  losses: string[];
  warnings: string[];
  /** Writes the result in memory and verifies it. Its regions must not have been freed. */
  apply(): Output;
}

/** A region file that has been read and checked. */
export interface Region {
  report(): Report;
  /** Its state in one sentence. */
  verdict(): string;
  /** A record's decompressed bytes, or undefined for an empty slot. Throws if it is damaged. */
  read(layer: string, x: number, y: number, z: number): Uint8Array | undefined;
  planRepair(options?: RepairOptions): Plan;
  /** Without a codec, streams are copied. */
  planCompact(codec?: Codec): Plan;
  /** Releases its memory now, rather than when it is collected. */
  free(): void;
}

const raws = new WeakMap<Region, RawRegion>();

function rawOf(region: Region): RawRegion {
  const raw = raws.get(region);
  if (!raw) throw new Error("This region has been freed.");
  return raw;
}

function toBytes(bytes: Uint8Array | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  throw new TypeError("Expected a file's bytes, as a Uint8Array or an ArrayBuffer.");
}

function plan(request: RawRequest, sources: Region[], backups: Region[]): Plan {
  const run = (apply: boolean) => {
    const planner = new RawPlanner();
    try {
      for (const source of sources) planner.add(rawOf(source), false);
      for (const backup of backups) planner.add(rawOf(backup), true);
      return planner.run(request, apply);
    } finally {
      planner.free();
    }
  };
  const apply = (): Output => {
    const { files, remove } = run(true);
    return { files, remove };
  };
  const { steps, losses, warnings } = run(false);
  return { steps, losses, warnings, apply };
}

/** Detects the format and checks every record. Throws only for a file that is no region, or is past a limit. */
export function open(
  bytes: Uint8Array | ArrayBuffer,
  { path = "", sideFiles = {}, wholeFolder = false }: OpenOptions = {},
): Region {
  const bare = new RawInput(path, toBytes(bytes), wholeFolder);
  const input = Object.entries(sideFiles).reduce(
    (input, [name, side]) => input.withSideFile(name, toBytes(side)),
    bare,
  );
  const region: Region = {
    report: () => JSON.parse(rawOf(region).report()),
    verdict: () => rawOf(region).verdict(),
    read: (layer, x, y, z) => rawOf(region).read(layer, x, y, z),
    planRepair: ({ restoreDeleted = false, useNewerCopies, backups = [] } = {}) =>
      plan({ kind: "repair", restoreDeleted, useNewerCopies, now: Date.now() }, [region], backups),
    planCompact: (codec) => plan({ kind: "compact", codec }, [region], []),
    free: () => {
      raws.get(region)?.free();
      raws.delete(region);
    },
  };
  raws.set(region, input.open());
  return region;
}

/** A file's report, without keeping it open. */
export function inspect(bytes: Uint8Array | ArrayBuffer, options?: OpenOptions): Report {
  const region = open(bytes, options);
  try {
    return region.report();
  } finally {
    region.free();
  }
}

/** Plans the conversion of one region: its terrain, entity and poi files to one SectorFile, or to one file each. */
export function planConvert(regions: Region[], to: "anvil" | "sectorfile" | "linear" | "libclod", codec?: Codec): Plan {
  return plan({ kind: "convert", to, codec }, regions, []);
}

/**
 * Finds the worlds among the paths of all files in a folder, given with forward slashes, and checks each.
 * `read` is called for one file at a time. A file for which it throws is reported as unread.
 */
export function checkWorlds(paths: string[], read: (path: string) => Uint8Array | ArrayBuffer): WorldReport[] {
  return JSON.parse(checkRawWorlds(paths, (path) => toBytes(read(path))));
}
