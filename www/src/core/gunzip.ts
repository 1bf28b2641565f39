// Unpacks a gzip of any size into scratch storage, a piece at a time.

import { Cancelled } from "./client";
import { type ScratchFile, writeScratch } from "./scratch";

const PIECE = 32 << 20;

export interface Unpacked {
  blob: Blob;
  /** The gzip broke off or failed its checksum. The blob holds what came before. */
  isCut: boolean;
}

/** The files of an archive share its blob, so its room is free once nothing holds that. */
const unused = new FinalizationRegistry<ScratchFile[]>(dropAll);

function dropAll(pieces: ScratchFile[]): void {
  for (const piece of pieces) piece.drop();
}

/** A stream that fails discards what was not read yet. The empty write waits until all of that has been. */
async function feed(packed: Blob, sink: WritableStream<BufferSource>, report: (share: number) => void): Promise<void> {
  const [reader, writer] = [packed.stream().getReader(), sink.getWriter()];
  try {
    let fed = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      fed += part.value.length;
      await writer.write(part.value);
      report(fed / packed.size);
    }
    await writer.write(new Uint8Array(0));
    await writer.close();
  } catch (error) {
    await Promise.allSettled([writer.abort(error), reader.cancel()]);
  }
}

export async function gunzip(
  packed: Blob,
  limit: number,
  report: (share: number) => void = () => undefined,
  signal?: AbortSignal,
): Promise<Unpacked> {
  const stream = new DecompressionStream("gzip");
  const reader = stream.readable.getReader();
  void feed(packed, stream.writable, report);
  const pieces: ScratchFile[] = [];
  let parts: BlobPart[] = [];
  let [size, scratchFile] = [0, 0];
  try {
    for (;;) {
      const part = await reader.read().catch(() => undefined);
      const bytes = part?.value;
      if (signal?.aborted) throw new Cancelled();
      if (bytes) parts.push(bytes as BlobPart);
      size += bytes?.length ?? 0;
      if (size > limit) throw new Error("The archive unpacks to more than the limit for its size. Unpack it first.");
      if (bytes && size - scratchFile < PIECE) continue;
      pieces.push(await writeScratch(new Blob(parts)));
      [parts, scratchFile] = [[], size];
      if (bytes) continue;
      const blob = new Blob(pieces.map((piece) => piece.blob));
      unused.register(blob, pieces);
      return { blob, isCut: part === undefined };
    }
  } catch (error) {
    dropAll(pieces);
    void reader.cancel().catch(() => undefined);
    throw error;
  }
}
