import { existsSync, readFileSync } from "node:fs";

export interface Cost {
  milliseconds: number;
  /** NaN where the system does not tell. */
  peakBytes: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

export function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** A running process's peak resident memory, on Linux. */
export function peakBytes(pid: number): number {
  const status = `/proc/${pid}/status`;
  return Number(existsSync(status) ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))?.[1] : undefined) * 1024;
}

export async function repeat<T>(times: number, work: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await work());
  return results;
}

export function medianCost(costs: Cost[]): Cost {
  return {
    milliseconds: median(costs.map((cost) => cost.milliseconds)),
    peakBytes: median(costs.map((cost) => cost.peakBytes)),
  };
}
