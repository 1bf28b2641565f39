// The page's generated examples, with the troubles that the guide shows.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Example, example, initSync } from "../pkg/sectorscope.js";

export type Files = Map<string, Uint8Array>;

initSync({ module: readFileSync(new URL("../pkg/sectorscope_bg.wasm", import.meta.url)) });

export function generated(which: Example): Files {
  return new Map(example(which, () => undefined).map(({ path, bytes }) => [path, bytes]));
}

/** Strikes chunks of `r.0.0.mca` from its table, as a tool that deletes them does. Both corners are included. */
export function withoutChunks(files: Files, [left, top]: [number, number], [right, bottom]: [number, number]): Files {
  const path = "world/region/r.0.0.mca";
  const region = Uint8Array.from(files.get(path) ?? []);
  for (let z = top; z <= bottom; z++) region.fill(0, 4 * (32 * z + left), 4 * (32 * z + right + 1));
  return new Map(files).set(path, region);
}

export function withEmptyLevel(files: Files): Files {
  const level = files.get("world/level.dat") ?? new Uint8Array();
  return new Map(files).set("world/level.dat_old", level).set("world/level.dat", new Uint8Array());
}

/** Returns the path of the folder that holds them all. */
export function write(root: string, files: Files): string {
  for (const [path, bytes] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), bytes);
  }
  return join(root, [...files.keys()][0]?.split("/")[0] ?? "");
}
