import * as core from "../../pkg/sectorscope";
import { notify, progress } from "./channel";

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
  catalog: core.catalog,
  example: (which: core.Example): core.NamedBytes[] => core.example(which, progress),
  verdictOf: (source: core.Source): core.Verdict => once(source, (file) => file.verdict()),
  reportOf: (source: core.Source): string => once(source, (file) => file.report()),
  tryCodecs: (source: core.Source): core.Trial[] => once(source, (file) => file.tryCodecs(progress)),
};
