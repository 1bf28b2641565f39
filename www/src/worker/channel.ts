import type { Message, Notice } from "./protocol";

/** The request being served. The core is synchronous, so there is only ever one. */
const serving = { id: -1 };

/** Typed arrays near the top of a reply, which are handed over instead of copied. */
function buffersIn(value: unknown, depth: number): Transferable[] {
  if (value instanceof ImageBitmap) return [value];
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  if (depth === 0 || typeof value !== "object" || value === null || Array.isArray(value)) return [];
  return Object.values(value).flatMap((child) => buffersIn(child, depth - 1));
}

export function send(message: Message): void {
  postMessage(message, { transfer: buffersIn(message, 5) });
}

export function notify(notice: Notice): void {
  send({ id: serving.id, notice });
}

/** Each report makes the page draw, which takes a core from the work. */
const PROGRESS_MILLISECONDS = 100;
let reportedAt = 0;

/** Starts the wait for a request's first report. */
export function startServing(id: number): void {
  serving.id = id;
  reportedAt = performance.now();
}

export function progress(fraction: number): void {
  if (performance.now() - reportedAt < PROGRESS_MILLISECONDS) return;
  reportedAt = performance.now();
  notify({ progress: fraction });
}
