import { download } from "../core/download";
import { fileName } from "../core/format";
import type { Notation, Source } from "../core/types";
import { jobCore, runJob, showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import type { MenuEntry } from "../ui/Menu";

const NOTATIONS: [Notation, label: string, extension: string][] = [
  ["snbt", "SNBT", "snbt"],
  ["json", "JSON", "json"],
  ["raw", "binary NBT", "nbt"],
];

export function saveBytes(name: string, bytes: Promise<Uint8Array>): void {
  bytes.then((content) => download(name, new Blob([content as BlobPart])), showFailure);
}

export function tagExports(record: number, node: number, stem: string): MenuEntry[] {
  return NOTATIONS.map(([notation, label, extension]) => [
    `Download as ${label}`,
    () => saveBytes(`${stem}.${extension}`, viewer.call("exportTag", record, node, notation)),
  ]);
}

export function recordExports(record: number, stem: string): MenuEntry[] {
  return [
    ["Decompressed bytes", () => saveBytes(`${stem}.bin`, viewer.call("exportTag", record, undefined, "raw"))],
    ["Stored bytes", () => saveBytes(`${stem}.raw`, viewer.call("storedBytes", record))],
    ...tagExports(record, 0, stem)
      .slice(0, 2)
      .map(([label, act]): MenuEntry => [label.replace("Download as ", ""), act]),
  ];
}

export function regionExports(source: Source, isNbt: boolean): MenuEntry[] {
  const run = (notation: Notation, extension: string): Promise<unknown> =>
    runJob("Exporting", async ({ listen }) =>
      download(
        `${fileName(source.item.path)}.${extension}.zip`,
        await jobCore.watch(listen, "exportRegion", source, notation),
      ),
    );
  return NOTATIONS.map(([notation, label, extension]) =>
    notation === "raw" && !isNbt
      ? ["Every record as decompressed bytes", () => run(notation, "bin")]
      : [`Every record as ${label}`, () => run(notation, extension)],
  );
}

export async function snbtOf(record: number, node: number): Promise<string> {
  return new TextDecoder().decode(await viewer.call("exportTag", record, node, "snbt")).trimEnd();
}
