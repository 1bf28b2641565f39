// Files built byte by byte, without the core.
import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import xxhash from "xxhash-wasm";

const { h64Raw } = await xxhash();

export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const be = (width, value) =>
  Buffer.from(
    BigInt.asUintN(8 * width, BigInt(value))
      .toString(16)
      .padStart(2 * width, "0"),
    "hex",
  );
export const le = (width, value) => be(width, value).reverse();
export const hash = (data) => be(8, h64Raw(data));
export const noise = (seed, length) => createHash("shake256", { outputLength: length }).update(String(seed)).digest();

const text = (value) => bytes(be(2, Buffer.byteLength(value)), value);
const tag = (id, name, ...payload) => bytes([id], text(name), ...payload);

export const nbt = {
  byte: (name, value) => tag(1, name, be(1, value)),
  int: (name, value) => tag(3, name, be(4, value)),
  long: (name, value) => tag(4, name, be(8, value)),
  bytes: (name, value) => tag(7, name, be(4, value.length), value),
  string: (name, value) => tag(8, name, text(value)),
  compound: (name, ...children) => tag(10, name, ...children, [0]),
  ints: (name, values) => tag(11, name, be(4, values.length), ...values.map((value) => be(4, value))),
  doubles: (name, values) =>
    tag(9, name, [6], be(4, values.length), Buffer.from(Float64Array.from(values).buffer).swap64()),
  /** Each element is the array of one compound's tags. */
  list: (name, elements) =>
    tag(9, name, [10], be(4, elements.length), Buffer.concat(elements.map((tags) => bytes(...tags, [0])))),
};

export function chunk(x, z, ...extra) {
  const position = [nbt.int("xPos", x), nbt.int("zPos", z)];
  return nbt.compound(
    "",
    nbt.int("DataVersion", 3465),
    ...position,
    nbt.long("LastUpdate", 9007199254740993n),
    ...extra,
  );
}

/** An Anvil file of `[index, plain]` pairs. A missing `plain` makes the stub of an external chunk. */
export function mca(chunks) {
  const header = Buffer.alloc(8192);
  let sector = 2;
  const records = chunks.map(([index, plain]) => {
    const stream = plain ? deflateSync(plain) : Buffer.alloc(0);
    const sectors = Math.ceil((stream.length + 5) / 4096);
    header.writeUInt32BE(sector * 256 + sectors, 4 * index);
    header.writeUInt32BE(1_700_000_000, 4096 + 4 * index);
    sector += sectors;
    return Buffer.concat([be(4, stream.length + 1), be(1, plain ? 2 : 130), stream], sectors * 4096);
  });
  return Buffer.concat([header, ...records]);
}

/** The first `count` chunks of a region, one sector each. */
export function row(count, regionX = 0, regionZ = 0) {
  return Array.from({ length: count }, (_, index) => [
    index,
    chunk(32 * regionX + (index % 32), 32 * regionZ + (index >> 5)),
  ]);
}

export function swapEntries(file, first, second) {
  const swapped = Buffer.from(file);
  file.copy(swapped, 4 * first, 4 * second, 4 * second + 4);
  file.copy(swapped, 4 * second, 4 * first, 4 * first + 4);
  return swapped;
}

/** A SectorFile of terrain. */
export function sf(chunks) {
  const table = Buffer.alloc(4096);
  let sector = 9;
  const records = chunks.map(([index, plain]) => {
    const stream = deflateSync(plain);
    const fields = bytes(hash(stream), be(8, 1_700_000_000_000), be(4, stream.length), be(2, index), [0, 2]);
    const sectors = Math.ceil((stream.length + 32) / 512);
    table.writeUInt32BE(sector * 1024 + sectors, 4 * index);
    sector += sectors;
    return Buffer.concat([hash(fields), fields, stream], sectors * 512);
  });
  const fields = Buffer.concat([hash(table), Buffer.alloc(328), be(4, 1)], 504);
  return Buffer.concat([hash(fields), fields, table, ...records]);
}

/** The decompressed chunks of an Anvil file, by table index. */
export function chunksIn(content) {
  const file = Buffer.from(content);
  const listed = Array.from({ length: 1024 }, (_, index) => [index, 4096 * (file.readUInt32BE(4 * index) >> 8)]);
  const read = (start) => inflateSync(file.subarray(start + 5, start + 4 + file.readUInt32BE(start)));
  return new Map(listed.filter(([, start]) => start > 0).map(([index, start]) => [index, read(start)]));
}
