// Large healthy worlds, made of one region moved to many places.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync, inflateSync } from "node:zlib";
import { chunksOf, SECTOR, ZLIB } from "./anvil.js";

const ADLER_BASE = 65_521;
const REGIONS_A_ROW = 16;

/** A chunk whose position lies in an uncompressed block, so that moving it needs no compression. */
interface Movable {
  index: number;
  head: Buffer;
  tail: Buffer;
  xAt: number;
  zAt: number;
  length: number;
  adler: number;
}

function movable(index: number, stream: Buffer): Movable {
  const plain = inflateSync(stream);
  const [xAt, zAt] = [plain.indexOf("xPos") + 4, plain.indexOf("zPos") + 4];
  const split = Math.max(xAt, zAt) + 4;
  const [head, tail] = [Buffer.from(plain.subarray(0, split)), deflateRawSync(plain.subarray(split))];
  return { index, head, tail, xAt, zAt, length: plain.length, adler: stream.readUInt32BE(stream.length - 4) };
}

function record(chunk: Movable, x: number, z: number): Buffer {
  const head = Buffer.from(chunk.head);
  head.writeInt32BE(x, chunk.xAt);
  head.writeInt32BE(z, chunk.zAt);
  // Adler-32 is linear in each byte.
  let [low, high] = [chunk.adler & 0xffff, chunk.adler >>> 16];
  for (const at of [chunk.xAt, chunk.zAt].flatMap((start) => [start, start + 1, start + 2, start + 3])) {
    const change = head.readUInt8(at) - chunk.head.readUInt8(at) + ADLER_BASE;
    low = (low + change) % ADLER_BASE;
    high = (high + change * (chunk.length - at)) % ADLER_BASE;
  }
  const prefix = Buffer.from([0, 0, 0, 0, ZLIB, 0x78, 0x9c, 0, 0, 0, 0, 0]);
  prefix.writeUInt16LE(head.length, 8);
  prefix.writeUInt16LE(head.length ^ 0xffff, 10);
  const length = prefix.length + head.length + chunk.tail.length + 4;
  prefix.writeUInt32BE(length - 4);
  const bytes = Buffer.concat([prefix, head, chunk.tail], Math.ceil(length / SECTOR) * SECTOR);
  bytes.writeUInt32BE(high * 0x10000 + low, length - 4);
  return bytes;
}

function region(chunks: Movable[], regionX: number, regionZ: number): Buffer {
  const header = Buffer.alloc(2 * SECTOR);
  let sector = 2;
  const records = chunks.map((chunk) => {
    const bytes = record(chunk, 32 * regionX + (chunk.index % 32), 32 * regionZ + (chunk.index >> 5));
    header.writeUInt32BE(sector * 256 + bytes.length / SECTOR, 4 * chunk.index);
    header.writeUInt32BE(1_773_500_000, SECTOR + 4 * chunk.index);
    sector += bytes.length / SECTOR;
    return bytes;
  });
  return Buffer.concat([header, ...records]);
}

/** Writes a world of `regions` copies of a generated region. */
export function writeWorld(folder: string, model: Buffer, regions: number): void {
  const chunks = chunksOf(model).map(({ index, stream }) => movable(index, stream));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "region"), { recursive: true });
  for (let written = 0; written < regions; written++) {
    const [x, z] = [written % REGIONS_A_ROW, Math.floor(written / REGIONS_A_ROW)];
    writeFileSync(join(folder, "region", `r.${x}.${z}.mca`), region(chunks, x, z));
  }
}
