import { Cancelled, Core } from "./client";

/** Each worker can hold a whole region, so many cores do not mean as many workers. */
const MAX_WORKERS = 8;

/** Workers for reading many files. Those who wait are served in turn. */
export class Pool {
  readonly size = Math.max(1, Math.min(MAX_WORKERS, navigator.hardwareConcurrency || 2));
  readonly #idle = Array.from({ length: this.size }, () => new Core());
  readonly #waiting: ((core: Core) => void)[] = [];

  /** A worker that dies rejects the work that it had, and is replaced at its next use. */
  async run<T>(work: (core: Core) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const core = this.#idle.pop() ?? (await new Promise<Core>((resolve) => this.#waiting.push(resolve)));
    const stop = (): void => core.stop();
    signal?.addEventListener("abort", stop);
    try {
      if (signal?.aborted) throw new Cancelled();
      return await work(core);
    } finally {
      signal?.removeEventListener("abort", stop);
      const next = this.#waiting.shift();
      if (next) next(core);
      else this.#idle.push(core);
    }
  }

  /** Works through a list with every worker. Rejects with `Cancelled`, or with the first failure. */
  async each<T>(items: readonly T[], work: (item: T, core: Core) => Promise<void>, signal: AbortSignal): Promise<void> {
    const queue = items.values();
    const failed = new AbortController();
    const either = AbortSignal.any([signal, failed.signal]);
    const lane = async (): Promise<void> => {
      for (const item of queue) await this.run((core) => work(item, core), either);
    };
    try {
      await Promise.all(Array.from({ length: this.size }, lane));
    } finally {
      failed.abort();
    }
  }
}

export const pool = new Pool();

/** Turns one file's failure into a result, so that the other files go on. Cancelling is thrown again. */
export function asResult(error: unknown): Error {
  if (error instanceof Cancelled) throw error;
  return error instanceof Error ? error : new Error(String(error));
}
