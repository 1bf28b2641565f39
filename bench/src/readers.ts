// One region, read by us and by each peer.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { NbtRegion } from "deepslate/nbt";
import prismarine from "prismarine-nbt";
import { RawInput } from "../../www/pkg/sectorscope.js";
import { chunksOf } from "./anvil.js";
import { median, timed } from "./measure.js";

export interface Readers {
  verify: number;
  inflate: number;
  prismarine: number;
  deepslate: number;
  fastanvil: number;
}

const WARM_UP = 2;
const ROUNDS = 21;
const SLOW_ROUNDS = 5;

function settled(rounds: number, work: () => void): number {
  return median(Array.from({ length: WARM_UP + rounds }, () => timed(work)).slice(WARM_UP));
}

export function timeReaders(path: string, fastanvilProgram: string): Readers {
  const file = readFileSync(path);
  const open = () => new RawInput(path, file, true).open();
  const region = open();
  if (!JSON.parse(region.report()).healthy) throw new Error(`The peers need a healthy file. ${region.verdict()}`);
  // In turns, so that a busy moment on the machine slows both.
  const turns = Array.from({ length: WARM_UP + ROUNDS }, () => ({
    verify: timed(() => open().free()),
    inflate: timed(() => region.inflateAlone()),
  })).slice(WARM_UP);
  region.free();
  const native = execFileSync(fastanvilProgram, [path, String(WARM_UP + ROUNDS)], { encoding: "utf8" });
  return {
    verify: median(turns.map((turn) => turn.verify)),
    inflate: median(turns.map((turn) => turn.inflate)),
    fastanvil: median(native.trim().split("\n").slice(WARM_UP).map(Number)),
    prismarine: settled(SLOW_ROUNDS, () => {
      for (const { stream } of chunksOf(file)) prismarine.parseUncompressed(inflateSync(stream), "big");
    }),
    deepslate: settled(SLOW_ROUNDS, () => NbtRegion.read(new Uint8Array(file)).map((chunk) => chunk.getRoot().size)),
  };
}
