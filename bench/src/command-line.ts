import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Cost, peakBytes } from "./measure.js";

export async function inspectWorld(program: string, folder: string): Promise<Cost> {
  const start = performance.now();
  const child = spawn(program, ["inspect", folder], { stdio: "ignore" });
  let peak = Number.NaN;
  const watch = setInterval(() => {
    peak = peakBytes(child.pid ?? 0) || peak;
  }, 20);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  if (code !== 0) throw new Error(`The generated world in ${folder} is not healthy.`);
  return { milliseconds: performance.now() - start, peakBytes: peak };
}
