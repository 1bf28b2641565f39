// Run by `cargo xtask bench`, from the root of the repository.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { fullRegion, initSync } from "../../www/pkg/sectorscope.js";
import { chunksOf } from "./anvil.js";
import { runCommand } from "./command-line.js";
import { type Cost, median, medianCost, repeat } from "./measure.js";
import { compactWorld, longTasksWhileMoving, openRegion, scanWorld } from "./page.js";
import { type Peers, payloads, timeLimit, timeReaders } from "./readers.js";
import { megabytes, milliseconds, ratio, row } from "./table.js";
import { writeWorld } from "./worlds.js";

const PAGE_RUNS = 7;
const WORLD_RUNS = 3;
const USUAL_WORLD_BYTES = 350e6;
const SMALL_WORLD_BYTES = 200e6;
const CORPUS_REGION = "anvil/anvil-1.20.1-fragmented-unpadded";
/** A check with miniz_oxide alone, in times the limit. The targets for searching and converting are multiples of it. */
const PLAIN_CHECK = 4.4;

/** A folder stands for its largest region. */
function regionIn(path: string): string {
  if (!statSync(path).isDirectory()) return path;
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".mca"));
  const [largest] = names.map((name) => join(path, name)).sort((a, b) => statSync(b).size - statSync(a).size);
  if (!largest) throw new Error(`There is no .mca file in ${path}.`);
  return largest;
}

function describe(path: string): string {
  return `${basename(path)}: ${chunksOf(readFileSync(path)).length} chunks, ${megabytes(statSync(path).size)}`;
}

async function regionRows(path: string, full: string, peers: Peers): Promise<void> {
  console.log(`\n${describe(path)}. The limit is native libdeflate on one core.`);
  const times = timeReaders(path, peers);
  ratio("full check in wasm / the limit", times.checkUp, times.limit, { atMost: 2.8 });
  ratio("the same and drawn / the limit", times.draw, times.limit, { atMost: 5 });
  ratio("search / the limit", times.search, times.limit, { atMost: 1.5 * PLAIN_CHECK });
  ratio("conversion to zstd / the limit", times.convert, times.limit, { atMost: 8 * PLAIN_CHECK });
  const { zlib, zstd } = payloads(path);
  ratio("zstd payload / zlib payload", zstd, zlib, { atMost: 1.05 }, megabytes);
  ratio("meshing / verify, 16 by 16 chunks", times.meshArea, times.verifyArea, { atMost: 10 });
  ratio("verify in wasm / miniz_oxide alone", times.verify, times.inflate, { atMost: 1.3 });
  ratio("prismarine-nbt / verify", times.prismarine, times.verify, { atLeast: 6 });
  ratio("deepslate / verify", times.deepslate, times.verify, { atLeast: 20 });
  ratio("native fastanvil / verify", times.fastanvil, times.verify, { atLeast: 1 });
  let marks = await repeat(PAGE_RUNS, () => openRegion(path));
  const verified = (): number => median(marks.map((mark) => mark.verified));
  ratio("prismarine-nbt / page, opened to verified", times.prismarine, verified(), { atLeast: 4 });
  if (path !== full) {
    console.log(`\nGenerated ${describe(full)}`);
    marks = await repeat(PAGE_RUNS, () => openRegion(full));
  }
  ratio("page, to map-drawn / to verified", median(marks.map((mark) => mark.mapDrawn)), verified(), { atMost: 0.5 });
}

const cost = async (work: () => Promise<Cost>): Promise<Cost> => medianCost(await repeat(WORLD_RUNS, work));

async function usualWorldRows(scratch: string, model: Buffer, program: string, peers: Peers): Promise<void> {
  const folder = join(scratch, "usual");
  const regions = writeWorld(folder, model, USUAL_WORLD_BYTES);
  console.log(`\nA world of 350 MB in ${regions.length} regions. The limit is native libdeflate on all cores.`);
  const limit = timeLimit(peers, regions);
  const inspect = await cost(() => runCommand(program, ["inspect", folder]));
  ratio("command line, inspect / the limit", inspect.milliseconds, limit, { atMost: 2.2 });
  const page = await cost(() => scanWorld(folder, availableParallelism()));
  ratio("page, checked and drawn / the limit", page.milliseconds, limit, { atMost: 5 });
  rmSync(folder, { recursive: true });
}

async function scalingRows(scratch: string, model: Buffer, program: string): Promise<void> {
  const [small, large, result] = [join(scratch, "small"), join(scratch, "large"), join(scratch, "result")];
  const regions = writeWorld(small, model, SMALL_WORLD_BYTES).length;
  writeWorld(large, model, 10 * regions * statSync(regionIn(small)).size);
  console.log(`\nWorlds of 2 GB / 200 MB, in ${10 * regions} and ${regions} regions`);
  const scaling = async (name: string, work: (folder: string) => Promise<Cost>): Promise<Cost> => {
    const [less, more] = [await cost(() => work(small)), await cost(() => work(large))];
    ratio(`${name}, time`, more.milliseconds, less.milliseconds, { atMost: 11 });
    ratio(`${name}, peak memory`, more.peakBytes, less.peakBytes, { atMost: 1.5 }, megabytes);
    return more;
  };
  await scaling("inspect", (folder) => runCommand(program, ["inspect", folder]));
  await scaling("check", (folder) => runCommand(program, ["check", folder]));
  await scaling("compact", (folder) =>
    runCommand(program, ["compact", folder, "-o", result]).finally(() =>
      rmSync(result, { recursive: true, force: true }),
    ),
  );
  const two = await scaling("page, checked and drawn", (folder) => scanWorld(folder, 2));
  await scaling("page, compact all", compactWorld);
  const one = await cost(() => scanWorld(large, 1));
  ratio("page, 2 GB, one worker / two", one.milliseconds, two.milliseconds, { atLeast: 1.7 });
  const tasks = await longTasksWhileMoving(large);
  const longest = tasks.length > 0 ? `longest ${milliseconds(Math.max(...tasks))}` : "";
  row("tasks over 50 ms, moving during a 2 GB scan", longest, tasks.length, { atMost: 0 }, "");
}

function downloadRows(): void {
  const gzipped = (ending: string): number =>
    readdirSync("dist/assets")
      .filter((name) => name.endsWith(ending))
      .reduce((sum, name) => sum + gzipSync(readFileSync(join("dist/assets", name))).length / 1000, 0);
  console.log("\nDownload, gzipped");
  row("wasm", "", gzipped(".wasm"), { atMost: 1200 }, " kB");
  row("script", "", gzipped(".js"), { atMost: 150 }, " kB");
}

const text = { type: "string", default: "" } as const;
const { values, positionals } = parseArgs({
  options: { scratch: text, program: text, fastanvil: text, limit: text },
  allowPositionals: true,
});
initSync({ module: readFileSync("www/pkg/sectorscope_bg.wasm") });
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}.`);
mkdirSync(values.scratch, { recursive: true });
try {
  const full = join(values.scratch, "r.0.0.mca");
  writeFileSync(full, fullRegion());
  const real = join(process.env.SECTORSCOPE_CORPUS ?? "", CORPUS_REGION);
  const path = regionIn(positionals[0] ?? (existsSync(real) ? real : full));
  await regionRows(path, full, values);
  if (values.program) {
    await usualWorldRows(values.scratch, readFileSync(path), values.program, values);
    await scalingRows(values.scratch, readFileSync(path), values.program);
  }
  downloadRows();
} finally {
  rmSync(values.scratch, { recursive: true });
}
