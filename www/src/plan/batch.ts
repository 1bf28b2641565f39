import { Core } from "../core/client";
import { count } from "../core/format";
import { asResult, pool } from "../core/pool";
import type { Action, Choice, PlanRequest, StepView, Tally } from "../core/types";
import { clerk } from "../state/files";
import { type Dimension, type Entry, entriesOfWorld, layerOf, shortPath, sizeOf } from "../state/model";
import { isLeftover, rivalOf } from "../state/relatives";
import { statusOf } from "../state/status";
import { marksOf } from "../world/marks";
import { removalList, type Sink } from "./save";

/** One plan: an action on the files that it must take together. */
export interface Task {
  entries: Entry[];
  action: Action;
}

export interface Batch {
  tasks: Task[];
  /** Files that the action is for, but that it must leave as they are. */
  skipped: [entry: Entry, reason: string][];
}

export function batchFor(dimension: Dimension, action: Action): Batch {
  const { world } = dimension;
  const each = (wanted: (entry: Entry) => unknown): Task[] =>
    entriesOfWorld(world)
      .filter((entry) => entry.summary?.writable && wanted(entry))
      .map((entry) => ({ entries: [entry], action }));
  if (action.kind === "repair") {
    const tasks = each((entry) => entry.summary?.verdict.severity || (entry.summary?.deleted && layerOf(entry) === 0));
    return { tasks, skipped: entriesOfWorld(world).flatMap((entry) => (entry.error ? [[entry, entry.error]] : [])) };
  }
  let tasks: Task[];
  if (action.kind === "compact") {
    tasks = each(({ summary }) => summary?.reclaimable || (action.codec && summary?.chunks));
  } else if (action.kind === "convert") {
    tasks = world.dimensions
      .flatMap(({ columns }) => [...columns.values()])
      .map(({ entries }) => entries.filter((entry) => entry.summary?.format !== action.to && !isLeftover(entry)))
      .map((entries) => ({ entries, action }))
      .filter(({ entries }) => entries.length > 0);
  } else {
    const marked = [...marksOf(dimension).peek()];
    tasks = marked.map(([{ entries }, slots]) => ({
      entries,
      action: { kind: "delete", indexes: [...slots.keys()].filter((index) => slots[index]) },
    }));
  }
  const batch: Batch = { tasks: [], skipped: [] };
  for (const task of tasks) {
    const obstacle = obstacleTo(task);
    if (!obstacle) batch.tasks.push(task);
    else for (const entry of task.entries) batch.skipped.push([entry, entry.error ?? obstacle]);
  }
  return batch;
}

function obstacleTo({ entries, action }: Task): string | undefined {
  if (entries.some((entry) => statusOf(entry) === "error")) return "Its region is damaged: repair it first.";
  const rival = action.kind === "convert" && entries[0] && rivalOf(entries[0]);
  return rival ? `${shortPath(rival)} is the same region. Move the outdated one out of the world first.` : undefined;
}

export function bytesOf({ tasks }: Batch): number {
  return tasks.flatMap(({ entries }) => entries).reduce((sum, { source }) => sum + sizeOf(source.item), 0);
}

function requestFor({ entries, action }: Task, choices: Choice[]): PlanRequest {
  // Restoring every cleared entity chunk of a world would duplicate its mobs and items.
  const terrainOnly: Choice[] = entries.every((entry) => layerOf(entry) !== 0) ? [{ step: "deleted", on: false }] : [];
  return { action, choices: [...choices, ...terrainOnly], now: Date.now(), properName: false };
}

export interface BatchPlan {
  steps: StepView[];
  losses: string[];
  warnings: string[];
  lossless: boolean;
  /** The tasks that can be carried out and would change something. */
  tasks: Task[];
}

export interface Running {
  signal: AbortSignal;
  report(fraction: number): void;
}

export async function planBatch(batch: Batch, choices: Choice[], { signal, report }: Running): Promise<BatchPlan> {
  const tallies = new Map<Tally["kind"], Tally>();
  const [losses, warnings, tasks] = [[] as string[], new Map<string, string[]>(), [] as Task[]];
  let [done, lossless] = [0, true];
  const plan = async (task: Task, core: Core): Promise<void> => {
    const name = task.entries.map(shortPath).join(", ");
    const found = await core
      .call(
        "planOnly",
        requestFor(task, choices),
        task.entries.map(({ source }) => source),
      )
      .catch(asResult);
    report(++done / batch.tasks.length);
    const obstacle = found instanceof Error ? found.message : found.blocker;
    if (obstacle) losses.push(`${name} is left as it is. ${obstacle}`);
    if (obstacle || found instanceof Error) return;
    lossless &&= found.lossless;
    // A new name could overwrite another region, so that is decided file by file.
    const steps = found.steps.filter(
      ({ kind }) => kind !== "rename" && (kind !== "deleted" || task.entries.some((entry) => layerOf(entry) === 0)),
    );
    for (const { kind, amount, chosen } of steps) {
      const tally = tallies.get(kind);
      tallies.set(kind, { kind, amount: amount + (tally?.amount ?? 0), chosen: chosen + (tally?.chosen ?? 0) });
    }
    // A plan of several files names the one that a loss is in.
    const place = task.entries.length > 1 ? `In ${task.entries[0]?.dimension?.name},` : `${name}:`;
    losses.push(...found.losses.map((loss) => `${place} ${loss}`));
    for (const warning of found.warnings) {
      const general = warning.replace(/^[\d,]+ outdated cop.*/, "Outdated copies in free space are dropped.");
      warnings
        .set(general, warnings.get(general) ?? [])
        .get(general)
        ?.push(name);
    }
    if (task.action.kind !== "repair" || steps.some(({ chosen }) => chosen > 0)) tasks.push(task);
  };
  await pool.each(batch.tasks, plan, signal);
  const skipped = batch.skipped.map(([entry, reason]) => `${shortPath(entry)} is left as it is. ${reason}`);
  const widestFirst = [...warnings].sort(([, some], [, others]) => others.length - some.length);
  const merged = widestFirst.map(([text, names]) =>
    names.length === 1 ? `${names[0]}: ${text}` : `${text} (${count(names.length, "file")})`,
  );
  return {
    steps: await clerk.call("describeSteps", [...tallies.values()]),
    losses: losses.sort(),
    warnings: [...merged, ...skipped],
    lossless,
    tasks,
  };
}

export interface Written {
  files: number;
  remove: string[];
  failures: string[];
  bytesBefore: number;
  bytesAfter: number;
}

/** Each result goes into the zip, and the zip into its sink, as soon as it is verified. */
export async function writeBatch(
  tasks: Task[],
  choices: Choice[],
  sink: Sink,
  { signal, report }: Running,
): Promise<Written> {
  const zipper = new Core();
  const written: Written = { files: 0, remove: [], failures: [], bytesBefore: 0, bytesAfter: 0 };
  let [done, parts] = [0, Promise.resolve()];
  const append = (next: () => Promise<Blob>): Promise<void> => {
    parts = parts.then(async () => sink.write(await next()));
    return parts;
  };
  const write = async (task: Task, core: Core): Promise<void> => {
    const outcome = await core
      .call(
        "carryOut",
        requestFor(task, choices),
        task.entries.map(({ source }) => source),
        [],
      )
      .catch(asResult);
    report(++done / tasks.length);
    if (!outcome || outcome instanceof Error) {
      written.failures.push(`${task.entries.map(shortPath).join(", ")} is left as it is. ${outcome?.message ?? ""}`);
      return;
    }
    for (const file of outcome.files) await append(() => zipper.call("zipAdd", file));
    written.files += outcome.files.length;
    written.remove.push(...outcome.remove);
    written.bytesBefore += outcome.bytesBefore;
    written.bytesAfter += outcome.bytesAfter;
  };
  try {
    await pool.each(tasks, write, signal);
    for (const list of removalList(written.remove)) await append(() => zipper.call("zipAdd", list));
    await append(() => zipper.call("zipFinish"));
    await sink.close();
    return written;
  } catch (error) {
    await sink.abort();
    throw error;
  } finally {
    zipper.stop();
  }
}
