// Run by `cargo xtask bench`, from the root of the repository.

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { fullRegion, initSync } from "../../www/pkg/sectorscope.js";
import { chunksOf } from "./anvil.js";
import { inspectWorld } from "./command-line.js";
import { type Cost, median, medianCost, repeat } from "./measure.js";
import { longTasksWhileMoving, openRegion, scanWorld } from "./page.js";
import { timeReaders } from "./readers.js";
import { megabytes, milliseconds, ratio, row } from "./table.js";
import { writeWorld } from "./worlds.js";

const PAGE_RUNS = 7;
const WORLD_RUNS = 3;
const SMALL_WORLD_BYTES = 200e6;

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

async function regionRows(path: string, full: string, fastanvil: string): Promise<void> {
  console.log(`\n${describe(path)}`);
  const times = timeReaders(path, fastanvil);
  ratio("verify in wasm / inflate alone", times.verify, times.inflate, { atMost: 1.3 });
  ratio("prismarine-nbt / verify", times.prismarine, times.verify, { atLeast: 6 });
  ratio("deepslate / verify", times.deepslate, times.verify, { atLeast: 20 });
  ratio("native fastanvil / verify", times.fastanvil, times.verify, { atLeast: 1 });
  let marks = await repeat(PAGE_RUNS, () => openRegion(path));
  const verified = (): number => median(marks.map((mark) => mark.verified));
  ratio("prismarine-nbt / page, opened to verified", times.prismarine, verified(), { atLeast: 5 });
  if (path !== full) {
    console.log(`\nGenerated ${describe(full)}`);
    marks = await repeat(PAGE_RUNS, () => openRegion(full));
  }
  ratio("page, to map-drawn / to verified", median(marks.map((mark) => mark.mapDrawn)), verified(), { atMost: 0.5 });
}

async function worldRows(scratch: string, model: Buffer, program: string): Promise<void> {
  const [small, large] = [join(scratch, "small"), join(scratch, "large")];
  const regions = Math.round(SMALL_WORLD_BYTES / model.length);
  writeWorld(small, model, regions);
  writeWorld(large, model, 10 * regions);
  console.log(`\nGenerated worlds of ${regions} and ${10 * regions} regions`);
  const cost = async (work: () => Promise<Cost>): Promise<Cost> => medianCost(await repeat(WORLD_RUNS, work));
  const scaling = async (name: string, scan: (folder: string) => Promise<Cost>): Promise<Cost> => {
    const [less, more] = [await cost(() => scan(small)), await cost(() => scan(large))];
    ratio(`${name} time, 2 GB / 200 MB`, more.milliseconds, less.milliseconds, { atMost: 11 });
    ratio(`${name} peak memory, 2 GB / 200 MB`, more.peakBytes, less.peakBytes, { atMost: 1.5 }, megabytes);
    return more;
  };
  await scaling("command line", (folder) => inspectWorld(program, folder));
  const two = await scaling("page", (folder) => scanWorld(folder, 2));
  // On the large world, where drawing the tiles in view is a small part of the work.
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
  row("wasm", "", gzipped(".wasm"), { atMost: 600 }, " kB");
  row("script", "", gzipped(".js"), { atMost: 80 }, " kB");
}

const text = { type: "string", default: "" } as const;
const { values, positionals } = parseArgs({
  options: { scratch: text, program: text, fastanvil: text },
  allowPositionals: true,
});
initSync({ module: readFileSync("www/pkg/sectorscope_bg.wasm") });
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}.`);
mkdirSync(values.scratch, { recursive: true });
try {
  const [model, full] = [Buffer.from(fullRegion()), join(values.scratch, "r.0.0.mca")];
  writeFileSync(full, model);
  await regionRows(regionIn(positionals[0] ?? full), full, values.fastanvil);
  if (values.program) await worldRows(values.scratch, model, values.program);
  downloadRows();
} finally {
  rmSync(values.scratch, { recursive: true });
}
