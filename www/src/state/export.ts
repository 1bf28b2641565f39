import { download } from "../core/download";
import { asResult, pool } from "../core/pool";
import { failure, runJob } from "./job";
import { type Entry, layerOf, sizeOf } from "./model";

export const LAYER_NAMES = ["block", "poi", "entity"];

/** One line of JSON for each file that can be read, in the order given. */
export async function exportReport(entries: Entry[]): Promise<void> {
  await runJob("Writing the report", async ({ report, signal }) => {
    const lines = new Map<Entry, Blob | Error>();
    await pool.each(
      entries,
      async (entry, core) => {
        lines.set(entry, await core.call("reportOf", entry.source).catch(asResult));
        report(lines.size / entries.length);
      },
      signal,
    );
    const written = entries.map((entry) => lines.get(entry)).filter((line) => line instanceof Blob);
    if (written.length < entries.length)
      failure.value = `${entries.length - written.length} of the files could not be read, and are not in the report.`;
    download("sectorscope-report.jsonl", new Blob(written));
  });
}

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
function cell(value: string | number | undefined): string {
  if (typeof value !== "string") return String(value ?? "");
  return `"${value.replace(/^(?=\s*[=+\-@]|[\t\r\n])/, "'").replaceAll('"', '""')}"`;
}

const SPACE = ["header", "framing", "payload", "padding", "orphaned", "free", "damaged"] as const;

export function exportCsv(entries: Entry[]): void {
  const head = [
    "path",
    "dimension",
    "layer",
    "x",
    "y",
    "z",
    "format",
    "state",
    "verdict",
    "chunks",
    "size",
    ...SPACE,
    "reclaimable",
  ];
  const rows = entries.map((entry) => {
    const { source, summary, region, error } = entry;
    const state = summary ? (summary.verdict.severity ?? "healthy") : error ? "unreadable" : "unchecked";
    const layer = summary?.format === "sectorfile" ? "all" : LAYER_NAMES[layerOf(entry)];
    const about = [
      source.item.path,
      entry.dimension?.name,
      layer,
      region?.[0],
      region?.[1],
      region?.[2],
      summary?.format,
      state,
      summary?.verdict.text ?? error,
    ];
    return [
      ...about,
      summary?.chunks,
      summary?.size ?? sizeOf(source.item),
      ...SPACE.map((kind) => summary?.space[kind]),
      summary?.shares.saving[0],
    ];
  });
  // The mark tells Excel that this is UTF-8.
  download(
    "sectorscope-regions.csv",
    new Blob(["\ufeff", ...[head, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`)]),
  );
}
