import * as core from "../../pkg/sectorscope";
import { notify, progress } from "./channel";

const PRACTICE_ROUNDS = 30;

export type JobOutcome = Omit<core.JobResult, "files"> & { files: core.Item[] };

/** Only planning, writing too, or writing with the steps sent ahead chunk by chunk. */
export type Depth = "plan" | "write" | "show";

function toItem({ path, bytes }: core.NamedBytes): core.Item {
  return { path, blob: new Blob([bytes as BlobPart]) };
}

function compared(): core.Comparison {
  if (!comparison) throw new Error("No files are being compared.");
  return comparison;
}

let comparison: core.Comparison | undefined;
let zip: core.Zip | undefined;
let kept: core.OpenFile | undefined;

export function openFile(): core.OpenFile {
  if (!kept) throw new Error("No file is open.");
  return kept;
}

/** Verifies a file for one question, and frees it. */
function once<T>(source: core.Source, ask: (file: core.OpenFile) => T): T {
  const file = new core.OpenFile(source);
  try {
    file.verify(() => undefined);
    return ask(file);
  } finally {
    file.free();
  }
}

export const tasks = {
  /** Runs the code that opens a file until the browser has optimised it, which every worker then shares. */
  practise(): void {
    const source = { item: toItem({ path: "r.0.0.mca", bytes: core.practiceFile() }), sides: [], wholeFolder: true };
    for (let round = 0; round < PRACTICE_ROUNDS; round++) once(source, (file) => file.overview());
  },
  /** Keeps the file open. Its layout is sent ahead, so that the map is drawn while it is verified. */
  open(source: core.Source): core.Overview {
    kept?.free();
    kept = undefined;
    kept = new core.OpenFile(source);
    notify({ layout: kept.overview() });
    kept.verify(progress);
    return kept.overview();
  },
  /** Replaces the open file by a later state of it. */
  reopen(source: core.Source): core.Overview {
    const earlier = kept;
    kept = new core.OpenFile(source);
    kept.verify(progress);
    if (earlier) kept.succeed(earlier);
    return kept.overview();
  },
  runJob(job: string, items: core.Item[], depth: Depth): JobOutcome {
    const sendAhead = depth === "show" ? (steps: core.StepView[]) => notify({ steps }) : undefined;
    const result = core.runJob(job, items, depth !== "plan", sendAhead, progress);
    return { ...result, files: result.files.map(toItem) };
  },
  /** Starts a zip if none is being written, and returns its next part. */
  zipAdd(items: core.Item[]): Blob {
    const parts: Blob[] = [];
    zip ??= new core.Zip(Date.now());
    for (const item of items) zip.add(item, (part) => void parts.push(new Blob([part as BlobPart])));
    return new Blob(parts);
  },
  zipFinish(): Blob {
    const finished = zip ?? new core.Zip(Date.now());
    zip = undefined;
    return new Blob([finished.finish() as BlobPart]);
  },
  /** A region's terrain, at most `pixels` a side. */
  terrainOf(source: core.Source, cut: number | undefined, pixels: number): ImageBitmap {
    const rgba = core.terrainOf(source, cut);
    const side = Math.sqrt(rgba.length / 4);
    const [full, scaled] = [new OffscreenCanvas(side, side), new OffscreenCanvas(pixels, pixels)];
    full.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(rgba.buffer as ArrayBuffer), side), 0, 0);
    Object.assign(scaled.getContext("2d") ?? {}, { imageSmoothingQuality: "high" });
    scaled.getContext("2d")?.drawImage(full, 0, 0, pixels, pixels);
    return scaled.transferToImageBitmap();
  },
  /** The greatest value of each column among a region's files. */
  measureOf(sources: core.Source[], measure: core.Measure): Float64Array | undefined {
    const layers = sources.map((source) => once(source, (file) => file.measured(measure)));
    return layers[0]?.map((_, at) =>
      layers
        .map((values) => values[at] ?? Number.NaN)
        .reduce((most, value) => (most >= value || Number.isNaN(value) ? most : value)),
    );
  },
  /** Keeps both versions open for the two tasks below. */
  compare(old: core.Source[], current: core.Source[], whole: boolean): core.Shifted[] {
    comparison?.free();
    comparison = undefined;
    comparison = new core.Comparison(old, current);
    return comparison.shifts(whole);
  },
  comparedTrees: (key: number): core.Difference[] => compared().differences(key),
  takeCompared: (key: number): core.Change => compared().take(key),
  shiftsOf(old: core.Source[], current: core.Source[]): core.Shifted[] {
    const pair = new core.Comparison(old, current);
    try {
      return pair.shifts(true);
    } finally {
      pair.free();
    }
  },
  exportRegion(source: core.Source, notation: core.Notation): Blob {
    const parts: Blob[] = [];
    core.exportRegion(source, notation, Date.now(), (part) => parts.push(new Blob([part as BlobPart])), progress);
    return new Blob(parts);
  },
  checkQuery: core.checkQuery,
  search: core.search,
  failedJob: core.failedJob,
  failedReading: core.failedReading,
  logsAmong: core.logsAmong,
  modsOf: core.modsOf,
  readLog: core.readLog,
  readPasted: core.readPasted,
  listArchive: core.listArchive,
  mayBePacked: core.mayBePacked,
  parseBox: core.parseBox,
  parseCircle: core.parseCircle,
  places: core.places,
  readThrough: core.readThrough,
  release: core.release,
  unpackSave: core.unpackSave,
  runReading: core.runReading,
  example: (which: core.Example): core.Item[] => core.example(which, progress).map(toItem),
  /** With its records that are heavier than `floor`. */
  check: (source: core.Source, floor: number): core.Checked => once(source, (file) => file.checked(floor)),
  reportOf: (source: core.Source): Blob => once(source, (file) => new Blob([file.report(), "\n"])),
  tryCodecs: (source: core.Source): core.Trial[] => once(source, (file) => file.tryCodecs(progress)),
};
