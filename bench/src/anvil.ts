// The least that a JavaScript reader needs around its NBT parser.

export const SECTOR = 4096;
export const ZLIB = 2;

export interface Chunk {
  index: number;
  stream: Buffer;
}

export function chunksOf(file: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let index = 0; index < 1024; index++) {
    const start = file.readUIntBE(4 * index, 3) * SECTOR;
    if (start === 0) continue;
    if (file[start + 4] !== ZLIB) throw new Error("The benchmark needs an Anvil file whose chunks are all zlib.");
    chunks.push({ index, stream: file.subarray(start + 5, start + 4 + file.readUInt32BE(start)) });
  }
  return chunks;
}
