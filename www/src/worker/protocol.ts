import type { BlobId, OpenFile, Overview, Stage, StepView, Workspaces } from "../../pkg/sectorscope";
import type { tasks } from "./tasks";

/** The worker's own tasks, and every question that its workspaces, its open file and its 3D models answer. */
export type Api = typeof tasks & Omit<Workspaces & OpenFile & Stage, keyof typeof tasks | "free" | symbol>;

export interface Request {
  id: number;
  method: keyof Api;
  args: unknown[];
}

export type Notice = { progress: number } | { layout: Overview } | { steps: StepView[] } | { piece: Blob };

/** A file that a call read, with the hash of its bytes. Without one, reading failed. */
export type Read = [blob: BlobId, hash: string | undefined];

/** After `fatal` the worker's memory cannot be trusted, and it must be replaced. */
export type Message = { id: number } & (
  | { notice: Notice }
  | { value: unknown; reads: Read[] }
  | { error: string; reads: Read[] }
  | { fatal: string }
);
