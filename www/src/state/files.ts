import { computed, effect, signal } from "@preact/signals";
import { Core, messageOf } from "../core/client";
import type { Example, Item, Source, Verdict } from "../core/types";
import { download } from "../ui/download";
import { failure, jobCore, runJob } from "./job";
import { markOpened, opened, openSource } from "./open-file";

export interface Entry {
  /** The position of its file among all that were added, which never changes. */
  id: number;
  source: Source;
}

const items: Item[] = [];
const checker = new Core();

export const entries = signal<Entry[]>([]);
export const verdicts = signal<ReadonlyMap<number, Verdict | Error>>(new Map());
export const hasFiles = computed(() => entries.value.length > 0);

function setVerdict(id: number, verdict: Verdict | Error): void {
  verdicts.value = new Map(verdicts.peek()).set(id, verdict);
}

effect(() => {
  const { id, view, error } = opened.value ?? {};
  const verdict = error === undefined ? view?.verdict : new Error(error);
  if (id !== undefined && verdict) setVerdict(id, verdict);
});

export function openEntry({ id, source }: Entry): void {
  markOpened();
  void openSource(id, { ...source });
}

export async function addFiles(added: Item[]): Promise<void> {
  if (added.length === 0) return;
  markOpened();
  const firstNew = items.length;
  items.push(...added);
  try {
    const listed = await checker.call(
      "catalog",
      items.map(({ path }) => path),
    );
    const touched: Entry[] = [];
    entries.value = listed.flatMap(({ file, sides }) => {
      const item = items[file];
      if (!item) return [];
      const entry = {
        id: file,
        source: { item, sides: sides.flatMap((side) => items[side] ?? []), wholeFolder: false },
      };
      if ([file, ...sides].some((index) => index >= firstNew)) touched.push(entry);
      return [entry];
    });
    const [first, ...others] = touched;
    if (first) await openSource(first.id, first.source);
    for (const { id, source } of others) {
      setVerdict(id, await checker.call("verdictOf", source).catch((error: unknown) => new Error(messageOf(error))));
    }
  } catch (error) {
    failure.value = messageOf(error);
  }
}

export async function openExample(which: Example): Promise<void> {
  const files = await runJob("Generating the example", ({ listen }) => jobCore.watch(listen, "example", which));
  await addFiles((files ?? []).map(({ path, bytes }) => ({ path, blob: new Blob([bytes as BlobPart]) })));
}

/** One line of JSON for each file that can be read. */
export async function exportReport(): Promise<void> {
  const readable = entries.value.filter(({ id }) => !(verdicts.value.get(id) instanceof Error));
  await runJob("Writing the report", async ({ report }) => {
    const lines: string[] = [];
    for (const { source } of readable) {
      lines.push(`${await jobCore.call("reportOf", source)}\n`);
      report(lines.length / readable.length);
    }
    download("sectorscope-report.jsonl", new Blob(lines));
  });
}
