// Large healthy worlds, made of one region's chunks moved to many places.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateRawSync, inflateSync } from "node:zlib";
import { chunksOf, SECTOR, ZLIB } from "./anvil.js";

const ADLER_BASE = 65_521;
const SPAN = 32;
/** The head of a deflate block that holds four bytes as they are. */
const STORED_INT = [0, 4, 0, 0xfb, 0xff];

/** A chunk whose x and z lie in uncompressed blocks, so that moving it needs no compression. */
interface Movable {
  /** With its length and codec. */
  record: Buffer;
  /** For x and z: where each is in the record, and how many bytes of the tree are left from there. */
  axes: { at: number; left: number }[];
}

function movable(stream: Buffer): Movable {
  const plain = inflateSync(stream);
  const places = ["xPos", "zPos"].map((name) => plain.indexOf(name) + name.length);
  const axes = places.map((place) => ({ place, at: 0, left: plain.length - place }));
  let [record, from] = [Buffer.from([0, 0, 0, 0, ZLIB, 0x78, 0x9c]), 0];
  for (const axis of axes.toSorted((a, b) => a.place - b.place)) {
    const before = deflateRawSync(plain.subarray(from, axis.place), { finishFlush: constants.Z_SYNC_FLUSH });
    from = axis.place + 4;
    record = Buffer.concat([record, before, Buffer.from(STORED_INT), plain.subarray(axis.place, from)]);
    axis.at = record.length - 4;
  }
  record = Buffer.concat([record, deflateRawSync(plain.subarray(from)), stream.subarray(-4)]);
  record.writeUInt32BE(record.length - 4);
  return { record, axes };
}

/** The chunk's sectors, with `position` as its x and z. */
function moved({ record, axes }: Movable, position: number[]): Buffer {
  const bytes = Buffer.concat([record], Math.ceil(record.length / SECTOR) * SECTOR);
  let [high, low] = [record.readUInt16BE(record.length - 4), record.readUInt16BE(record.length - 2)];
  for (const [axis, { at, left }] of axes.entries()) {
    bytes.writeInt32BE(position[axis] ?? 0, at);
    // Adler-32 is linear in each byte.
    for (let byte = 0; byte < 4; byte++) {
      const change = bytes.readUInt8(at + byte) - record.readUInt8(at + byte) + ADLER_BASE;
      low = (low + change) % ADLER_BASE;
      high = (high + change * (left - byte)) % ADLER_BASE;
    }
  }
  bytes.writeUInt32BE(high * 0x10000 + low, record.length - 4);
  return bytes;
}

/** A square of `side` chunks, for which the model's are repeated. */
function region(chunks: Movable[], regionX: number, regionZ: number, side = SPAN): Buffer {
  // With a free sector after it, so that compacting changes every file.
  const header = Buffer.alloc(3 * SECTOR);
  const parts: Buffer[] = [header];
  let sector = 3;
  for (let count = 0; count < side * side; count++) {
    const [x, z, chunk] = [count % side, Math.floor(count / side), chunks[count % chunks.length]];
    if (!chunk) throw new Error("The benchmark needs a region that has chunks.");
    const bytes = moved(chunk, [SPAN * regionX + x, SPAN * regionZ + z]);
    header.writeUInt32BE(sector * 256 + bytes.length / SECTOR, 4 * (x + SPAN * z));
    header.writeUInt32BE(1_773_500_000, SECTOR + 4 * (x + SPAN * z));
    sector += bytes.length / SECTOR;
    parts.push(bytes);
  }
  return Buffer.concat(parts);
}

const movablesOf = (model: Buffer): Movable[] => chunksOf(model).map(({ stream }) => movable(stream));

/** The region `r.0.0.mca`, with a square of `side` chunks. */
export function areaOf(model: Buffer, side: number): Buffer {
  return region(movablesOf(model), 0, 0, side);
}

/** Writes a square world of full regions, of about `bytes` in all. Returns their paths. */
export function writeWorld(folder: string, model: Buffer, bytes: number): string[] {
  const chunks = movablesOf(model);
  const regions = Math.round(bytes / region(chunks, 0, 0).length);
  const side = Math.ceil(Math.sqrt(regions));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "region"), { recursive: true });
  return Array.from({ length: regions }, (_, written) => {
    const [x, z] = [written % side, Math.floor(written / side)];
    const path = join(folder, "region", `r.${x}.${z}.mca`);
    writeFileSync(path, region(chunks, x, z));
    return path;
  });
}
