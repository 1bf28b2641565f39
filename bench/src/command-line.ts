import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Cost, peakBytes } from "./measure.js";

export async function runCommand(program: string, words: string[]): Promise<Cost> {
  const start = performance.now();
  const child = spawn(program, words, { stdio: "ignore" });
  let peak = Number.NaN;
  const watch = setInterval(() => {
    peak = peakBytes(child.pid ?? 0) || peak;
  }, 20);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  if (code !== 0) throw new Error(`sectorscope ${words.join(" ")} ended with the code ${code}.`);
  return { milliseconds: performance.now() - start, peakBytes: peak };
}
