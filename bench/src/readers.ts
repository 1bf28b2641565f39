// One region, read by us and by each peer.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { NbtRegion } from "deepslate/nbt";
import prismarine from "prismarine-nbt";
import { RawInput, RawPlanner } from "../../www/pkg/sectorscope.js";
import { chunksOf } from "./anvil.js";
import { timed } from "./measure.js";
import { areaOf } from "./worlds.js";

/** The paths of the native peers. */
export interface Peers {
  fastanvil: string;
  limit: string;
}

const WARM_UP = 2;
const ROUNDS = 11;
const SKETCH_SIDE = 128;
/** Chunks along a side of the area that is meshed. */
const MESHED_SIDE = 16;
const QUERY = "diamond";

/** The rounds before the timed one also absorb the previous reader's garbage. */
function warm(work: () => void): number {
  for (let round = 0; round < WARM_UP; round++) work();
  return timed(work);
}

/** Native libdeflate on these regions, each on one core. */
export function timeLimit({ limit }: Peers, paths: string[]): number {
  return Number(execFileSync(limit, paths, { encoding: "utf8" }));
}

/** In turns, so that a busy moment on the machine slows everyone. Noise only ever adds time. */
function fastestOf<Name extends string>(turn: () => Record<Name, number>): Record<Name, number> {
  const fastest = turn();
  for (let round = 1; round < ROUNDS; round++) {
    const times = turn();
    for (const name in times) fastest[name] = Math.min(fastest[name], times[name]);
  }
  return fastest;
}

/** Opens a region and converts it to a SectorFile in zstd. */
function convert(input: RawInput): Uint8Array {
  const [region, planner] = [input.open(), new RawPlanner()];
  planner.add(region, false);
  const { files } = planner.run({ kind: "convert", to: "sectorfile", codec: "zstd" }, true);
  region.free();
  planner.free();
  return files[0]?.bytes ?? new Uint8Array();
}

function payloadOf(path: string, file: Uint8Array): number {
  const region = new RawInput(path, file, true).open();
  const report: { space: { payload: number } } = JSON.parse(region.report());
  region.free();
  return report.space.payload;
}

/** The bytes of a region's chunks as they are, and in zstd. */
export function payloads(path: string): { zlib: number; zstd: number } {
  const file = readFileSync(path);
  return { zlib: payloadOf(path, file), zstd: payloadOf("converted.sf", convert(new RawInput(path, file, true))) };
}

export type Reader =
  | "limit"
  | "verify"
  | "checkUp"
  | "draw"
  | "search"
  | "convert"
  | "verifyArea"
  | "meshArea"
  | "inflate"
  | "fastanvil"
  | "prismarine"
  | "deepslate";

export function timeReaders(path: string, peers: Peers): Record<Reader, number> {
  const file = readFileSync(path);
  const input = (): RawInput => new RawInput(path, file, true);
  const region = input().open();
  if (!JSON.parse(region.report()).healthy) throw new Error(`The peers need a healthy file. ${region.verdict()}`);
  const areaFile = areaOf(file, MESHED_SIDE);
  const openArea = () => new RawInput("r.0.0.mca", areaFile, true).open();
  const area = openArea();
  const times = fastestOf(() => ({
    limit: timeLimit(peers, [path]),
    verify: warm(() => input().open().free()),
    checkUp: warm(() => input().checkUp()),
    draw: warm(() => input().checkUpAndDraw(SKETCH_SIDE)),
    search: warm(() => input().countHits(QUERY)),
    convert: timed(() => convert(input())),
    verifyArea: warm(() => openArea().free()),
    meshArea: timed(() => area.meshAll()),
    inflate: warm(() => region.inflateAlone()),
    fastanvil: Number(execFileSync(peers.fastanvil, [path, String(WARM_UP)], { encoding: "utf8" })),
    prismarine: warm(() => {
      for (const { stream } of chunksOf(file)) prismarine.parseUncompressed(inflateSync(stream), "big");
    }),
    deepslate: warm(() => NbtRegion.read(new Uint8Array(file)).map((chunk) => chunk.getRoot().size)),
  }));
  region.free();
  area.free();
  return times;
}
