import * as core from "../../pkg/sectorscope";
import { notify, progress } from "./channel";

// Only workers have it, and the page's type library is the window's.
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const PRACTICE_ROUNDS = 30;

export type Outcome = Omit<core.ResultView, "files"> & { files: core.Item[] };

function toItem({ path, bytes }: core.NamedBytes): core.Item {
  return { path, blob: new Blob([bytes as BlobPart]) };
}

function sendAhead(plan: core.PlanView): true {
  notify({ plan });
  return true;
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
  open(source: core.Source, changes: core.Change[]): core.Overview {
    kept?.free();
    kept = undefined;
    kept = new core.OpenFile(source);
    notify({ layout: kept.overview() });
    kept.verify(progress);
    kept.setChanges(changes);
    return kept.overview();
  },
  /** Sends the plan ahead, then applies it. */
  carryOut(request: core.PlanRequest, sources: core.Source[], backups: core.Source[]): Outcome | undefined {
    const result = core.carryOut(request, sources, backups, sendAhead, progress);
    return result && { ...result, files: result.files.map(toItem) };
  },
  planOnly(request: core.PlanRequest, sources: core.Source[]): core.PlanView {
    let found: core.PlanView = { steps: [], losses: [], warnings: [], lossless: false, blocker: undefined };
    const keep = (plan: core.PlanView): false => {
      found = plan;
      return false;
    };
    core.carryOut(request, sources, [], keep, progress);
    return found;
  },
  /** Starts a zip if none is being written, and returns its next part. */
  zipAdd({ path, blob }: core.Item): Blob {
    zip ??= new core.Zip(Date.now());
    return new Blob([zip.add(path, new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob))) as BlobPart]);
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
  catalog: core.catalog,
  checkQuery: core.checkQuery,
  search: core.search,
  describeSteps: core.describeSteps,
  level: core.level,
  listZip: core.listZip,
  mayBePacked: core.mayBePacked,
  places: core.places,
  release: core.release,
  unpackSave: core.unpackSave,
  unvisited: core.unvisited,
  example: (which: core.Example): core.Item[] => core.example(which, progress).map(toItem),
  /** With its records that are heavier than `floor`. */
  summaryOf: (source: core.Source, floor: number): { summary: core.Summary; heavy: core.Heavy[] } =>
    once(source, (file) => ({ summary: file.summary(), heavy: file.heaviest(floor) })),
  reportOf: (source: core.Source): Blob => once(source, (file) => new Blob([file.report(), "\n"])),
  tryCodecs: (source: core.Source): core.Trial[] => once(source, (file) => file.tryCodecs(progress)),
};
