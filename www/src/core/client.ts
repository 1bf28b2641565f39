import type { Api, Message, Notice, Request } from "../worker/protocol";
import { compareReads } from "./blobs";
import { loadModule, spawnWorker } from "./boot";

export class Cancelled extends Error {}

/** A worker ended in the middle of its work, which says nothing about the file that it was given. */
export class WorkerDied extends Error {}

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
  listen: ((notice: Notice) => void) | undefined;
}

/** One worker that runs the core. It starts on first use, and again after it is stopped or dies. */
export class Core {
  #worker: Promise<Worker> | undefined;
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;

  call<K extends keyof Api>(method: K, ...args: Parameters<Api[K]>): Promise<ReturnType<Api[K]>> {
    return this.watch(undefined, method, ...args);
  }

  /** Like `call`, and tells `listen` of progress and early results. */
  watch<K extends keyof Api>(
    listen: Pending["listen"],
    method: K,
    ...args: Parameters<Api[K]>
  ): Promise<ReturnType<Api[K]>> {
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { resolve: resolve as Pending["resolve"], reject, listen });
      this.#start()
        .then((worker) => worker.postMessage({ id, method, args } satisfies Request))
        .catch((error: unknown) => this.stop(error instanceof Error ? error : new Error(String(error))));
    });
  }

  /** The core cannot be interrupted, so cancelling ends its worker. */
  stop(reason: Error = new Cancelled()): void {
    this.#worker?.then((worker) => worker.terminate()).catch(() => undefined);
    this.#worker = undefined;
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }

  #start(): Promise<Worker> {
    this.#worker ??= loadModule().then((module) => {
      const worker = spawnWorker();
      worker.onmessage = ({ data }: MessageEvent<Message>) => this.#receive(data);
      worker.onerror = () => this.stop(new WorkerDied("The reader stopped unexpectedly, probably for lack of memory."));
      worker.postMessage(module);
      return worker;
    });
    return this.#worker;
  }

  #receive(message: Message): void {
    const pending = this.#pending.get(message.id);
    if (!pending) return;
    if ("notice" in message) {
      pending.listen?.(message.notice);
    } else if ("fatal" in message) {
      this.stop(new WorkerDied(message.fatal));
    } else {
      this.#pending.delete(message.id);
      const changed = compareReads(message.reads);
      if (changed) pending.reject(changed);
      else if ("error" in message) pending.reject(new Error(message.error));
      else pending.resolve(message.value);
    }
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
