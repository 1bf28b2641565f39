import * as core from "../../pkg/sectorscope";
import { notify, progress } from "./channel";

const PRACTICE_ROUNDS = 30;
const LONG_PRACTICE_ROUNDS = 6;
const PRACTICE_SIDE = 128;

export type JobOutcome = Omit<core.JobResult, "files"> & { files: core.Item[] };

/** Only planning, writing too, or writing with the steps sent ahead chunk by chunk. */
export type Depth = "plan" | "write" | "show";

export interface Preview {
  terrain: ImageBitmap;
  cells: core.SectorCells;
}

function bitmapOf(rgba: Uint8Array, crop?: [x: number, y: number, width: number, height: number]): ImageBitmap {
  const side = Math.sqrt(rgba.length / 4);
  const [x, y, width, height] = crop ?? [0, 0, side, side];
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(rgba.buffer as ArrayBuffer), side), -x, -y);
  return canvas.transferToImageBitmap();
}

function keyOf({ item, sides, level, wholeFolder }: core.Source): string {
  return String([item.path, wholeFolder, ...[item, ...sides, level].map((file) => file?.id)]);
}

function takeReadAhead(source: core.Source): core.OpenFile | undefined {
  const read = ahead;
  ahead = undefined;
  if (read?.key === keyOf(source)) return read.file;
  read?.file.free();
  return undefined;
}

/** Keeps the file that the map asked about last, and verifies it only when that is needed. */
function watched(source: core.Source, needsVerifying: boolean): core.OpenFile {
  const key = keyOf(source);
  if (lastWatched?.key !== key) {
    lastWatched?.file.free();
    lastWatched = undefined;
    lastWatched = { key, file: new core.OpenFile(source) };
  }
  if (needsVerifying) lastWatched.file.verify(() => undefined);
  return lastWatched.file;
}

function toItem({ path, bytes }: core.NamedBytes): core.Item {
  return { path, blob: new Blob([bytes as BlobPart]) };
}

function compared(): core.Comparison {
  if (!comparison) throw new Error("No files are being compared.");
  return comparison;
}

let comparison: core.Comparison | undefined;
let lastWatched: { key: string; file: core.OpenFile } | undefined;
let ahead: typeof lastWatched;
let previewed: core.Source | undefined;
let poster: core.PictureBuilder | undefined;
let zip: core.Zip | undefined;
let kept: core.OpenFile | undefined;

export function openFile(): core.OpenFile {
  if (!kept) throw new Error("No file is open.");
  return kept;
}

/** Lays a file out for one question, and frees it. */
function laidOut<T>(source: core.Source, ask: (file: core.OpenFile) => T): T {
  const file = new core.OpenFile(source);
  try {
    return ask(file);
  } finally {
    file.free();
  }
}

/** Like `laidOut`, for a question that needs the file verified. */
function once<T>(source: core.Source, ask: (file: core.OpenFile) => T): T {
  return laidOut(source, (file) => {
    file.verify(() => undefined);
    return ask(file);
  });
}

function lone(bytes: core.NamedBytes["bytes"]): core.Source {
  return { item: toItem({ path: "r.0.0.mca", bytes }), sides: [], wholeFolder: true };
}

function previewSource(): core.Source {
  previewed ??= lone(core.previewFile());
  return previewed;
}

function openAgainAndAgain(source: core.Source, rounds: number): void {
  for (let round = 0; round < rounds; round++) once(source, (file) => file.overview());
}

export const tasks = {
  /** Runs the code that opens a file until the browser has optimised it, which every worker then shares. */
  practise: (): void => openAgainAndAgain(lone(core.practiceFile()), PRACTICE_ROUNDS),
  /** Only a larger file gets the loops over a file's records, and the drawing, optimised. */
  practiseOnPreview(): void {
    openAgainAndAgain(previewSource(), LONG_PRACTICE_ROUNDS);
    for (let round = 0; round < LONG_PRACTICE_ROUNDS; round++)
      laidOut(previewSource(), (file) => file.verifyForMap(PRACTICE_SIDE));
  },
  /** Reads a lone file while the page is still sorting the drop. */
  readAhead(source: core.Source): void {
    ahead?.file.free();
    ahead = undefined;
    ahead = { key: keyOf(source), file: new core.OpenFile(source) };
  },
  /** Keeps the file open. Its layout is sent ahead, so that the map is drawn while it is verified. */
  open(source: core.Source): core.Overview {
    kept?.free();
    kept = undefined;
    kept = takeReadAhead(source) ?? new core.OpenFile(source);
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
    return {
      ...result,
      files: result.files.map((file) => ({ ...toItem(file), ...(result.console && { console: result.console }) })),
    };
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
  /** A region from above, at most `pixels` a side. */
  tileOf: (source: core.Source, theme: core.Theme, cut: number | undefined, pixels: number): ImageBitmap =>
    bitmapOf(core.tileOf(source, theme, cut, pixels)),
  sight: (source: core.Source, side: number): core.MapData => laidOut(source, (file) => file.verifyForMap(side)),
  spotAt: (
    source: core.Source,
    needsVerifying: boolean,
    x: number,
    z: number,
    cut: number | undefined,
  ): core.SpotView | undefined => watched(source, needsVerifying).spot(x, z, cut),
  cardAt: (source: core.Source, column: number, layer: number): core.ChunkCard | undefined =>
    watched(source, true).card(column, layer),
  startPoster(frame: core.Frame): void {
    poster?.free();
    poster = undefined;
    poster = new core.PictureBuilder(frame);
  },
  pastePiece: (piece: core.PieceView): void => poster?.paste(piece),
  finishPoster(): Blob {
    const finished = poster;
    poster = undefined;
    return new Blob(finished ? [finished.png() as BlobPart] : []);
  },
  preview(): Preview {
    return laidOut(previewSource(), (file) => {
      const { pixels, bounds: [left, top, right, bottom] = [0, 0, 1, 1] } = file.verifyForMap(512).sketch ?? {};
      const terrain = bitmapOf(pixels ?? new Uint8Array(4), [
        16 * left,
        16 * top,
        16 * (right - left),
        16 * (bottom - top),
      ]);
      return { terrain, cells: file.overview().cells };
    });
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
  /** Sends the tar inside a gzip ahead, a piece at a time. Returns whether the gzip is cut short. */
  gunzip: (item: core.Item): boolean => core.gunzip(item, (piece) => notify({ piece }), progress),

  arePartsOfAWorld: core.arePartsOfAWorld,
  checkQuery: core.checkQuery,
  checkWords: core.checkWords,
  findInDirectory: core.findInDirectory,
  findInRegion: core.findInRegion,
  measureFrame: core.measureFrame,
  pieceOf: core.pieceOf,
  possessionsOf: core.possessionsOf,
  rankBases: core.rankBases,
  readDirectory: core.readDirectory,
  search: core.search,
  failedJob: core.failedJob,
  failedReading: core.failedReading,
  logsAmong: core.logsAmong,
  modsOf: core.modsOf,
  readLog: core.readLog,
  readPasted: core.readPasted,
  limitedPlot: core.limitedPlot,
  listArchive: core.listArchive,
  mayBePacked: core.mayBePacked,
  parseBox: core.parseBox,
  parseCircle: core.parseCircle,
  places: core.places,
  readThrough: core.readThrough,
  release: core.release,
  unpackSave: core.unpackSave,
  packSave: core.packSave,
  runReading: core.runReading,
  example: (which: core.Example): core.Item[] => core.example(which, progress).map(toItem),
  /** Checks a file. Includes its records heavier than `floor` and, given a `side`, its map data. */
  check: (source: core.Source, floor: number, side?: number): core.Checked & { mapData: core.MapData | undefined } =>
    laidOut(source, (file) => {
      const mapData = side === undefined ? undefined : file.verifyForMap(side);
      file.verify(() => undefined);
      return { ...file.checked(floor), mapData };
    }),
  reportOf: (source: core.Source): Blob => once(source, (file) => new Blob([file.report(), "\n"])),
  tryCodecs: (source: core.Source): core.Trial[] => once(source, (file) => file.tryCodecs(progress)),
};
