// One region, read by us and by each peer.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { NbtRegion } from "deepslate/nbt";
import prismarine from "prismarine-nbt";
import { RawInput } from "../../www/pkg/sectorscope.js";
import { chunksOf } from "./anvil.js";
import { timed } from "./measure.js";

export interface Readers {
  verify: number;
  inflate: number;
  prismarine: number;
  deepslate: number;
  fastanvil: number;
}

const WARM_UP = 2;
const ROUNDS = 15;

/** The rounds before the timed one also absorb the previous reader's garbage. */
function warm(work: () => void): number {
  for (let round = 0; round < WARM_UP; round++) work();
  return timed(work);
}

export function timeReaders(path: string, fastanvilProgram: string): Readers {
  const file = readFileSync(path);
  const open = () => new RawInput(path, file, true).open();
  const region = open();
  if (!JSON.parse(region.report()).healthy) throw new Error(`The peers need a healthy file. ${region.verdict()}`);
  // In turns, so that a busy moment on the machine slows everyone.
  const turn = (): Readers => ({
    verify: warm(() => open().free()),
    inflate: warm(() => region.inflateAlone()),
    fastanvil: Number(execFileSync(fastanvilProgram, [path, String(WARM_UP)], { encoding: "utf8" })),
    prismarine: warm(() => {
      for (const { stream } of chunksOf(file)) prismarine.parseUncompressed(inflateSync(stream), "big");
    }),
    deepslate: warm(() => NbtRegion.read(new Uint8Array(file)).map((chunk) => chunk.getRoot().size)),
  });
  const turns = Array.from({ length: ROUNDS }, turn);
  region.free();
  // Noise only ever adds time.
  const of = (reader: keyof Readers): number => Math.min(...turns.map((times) => times[reader]));
  return {
    verify: of("verify"),
    inflate: of("inflate"),
    fastanvil: of("fastanvil"),
    prismarine: of("prismarine"),
    deepslate: of("deepslate"),
  };
}
