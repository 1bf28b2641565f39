import * as core from "../../pkg/sectorscope";
import { notify, progress } from "./channel";

// Only workers have it, and the page's type library is the window's.
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export type Outcome = Omit<core.ResultView, "files"> & { files: core.Item[] };

function toItem({ path, bytes }: core.NamedBytes): core.Item {
  return { path, blob: new Blob([bytes as BlobPart]) };
}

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
  /** Keeps the file open. Its layout is sent ahead, so that the map is drawn while it is verified. */
  open(source: core.Source): core.Overview {
    kept?.free();
    kept = undefined;
    kept = new core.OpenFile(source);
    notify({ layout: kept.overview() });
    kept.verify(progress);
    return kept.overview();
  },
  /** Sends the plan ahead, then applies it. */
  carryOut(request: core.PlanRequest, sources: core.Source[], backups: core.Source[]): Outcome | undefined {
    const result = core.carryOut(request, sources, backups, (plan) => notify({ plan }), progress);
    return result && { ...result, files: result.files.map(toItem) };
  },
  zip(files: core.Item[]): Blob {
    const zip = new core.Zip(Date.now());
    const reader = new FileReaderSync();
    // Each part becomes a blob at once, which the browser may keep on disk.
    const parts = files.map(({ path, blob }, index) => {
      progress(index / files.length);
      return new Blob([zip.add(path, new Uint8Array(reader.readAsArrayBuffer(blob))) as BlobPart]);
    });
    return new Blob([...parts, zip.finish() as BlobPart]);
  },
  catalog: core.catalog,
  unpack: core.unpack,
  example: (which: core.Example): core.Item[] => core.example(which, progress).map(toItem),
  summaryOf: (source: core.Source): core.Summary => once(source, (file) => file.summary()),
  reportOf: (source: core.Source): string => once(source, (file) => file.report()),
  tryCodecs: (source: core.Source): core.Trial[] => once(source, (file) => file.tryCodecs(progress)),
};
