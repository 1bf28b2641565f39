// Has the core unpack a gzip of any size into scratch storage, a piece at a time.

import type { Notice } from "../worker/protocol";
import { Core } from "./client";
import { type ScratchFile, writeScratch } from "./scratch";
import type { Item } from "./types";

export interface Unpacked {
  blob: Blob;
  /** The gzip broke off. The blob holds what came before. */
  isCut: boolean;
}

/** The files of an archive share its blob, so its room is free once nothing holds that. */
const unused = new FinalizationRegistry<ScratchFile[]>(dropAll);

function dropAll(pieces: ScratchFile[]): void {
  for (const piece of pieces) piece.drop();
}

export async function gunzip(item: Item, report?: (share: number) => void, signal?: AbortSignal): Promise<Unpacked> {
  const [core, written] = [new Core(), [] as Promise<ScratchFile>[]];
  signal?.addEventListener("abort", () => core.stop());
  const listen = (notice: Notice): void => {
    if ("piece" in notice) written.push(writeScratch(notice.piece));
    if ("progress" in notice) report?.(notice.progress);
  };
  try {
    const isCut = await core.watch(listen, "gunzip", item);
    const pieces = await Promise.all(written);
    const blob = new Blob(pieces.map((piece) => piece.blob));
    unused.register(blob, pieces);
    return { blob, isCut };
  } catch (error) {
    dropAll(await Promise.all(written));
    throw error;
  } finally {
    core.stop();
  }
}
