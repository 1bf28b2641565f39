import { computed, effect, signal } from "@preact/signals";
import { Core, messageOf } from "../core/client";
import type { Example, Item, Source, Summary } from "../core/types";
import { download } from "../ui/download";
import { folderOf } from "../ui/format";
import { showFailure } from "../ui/hooks";
import { failure, jobCore, runJob } from "./job";
import { markOpened, opened, openSource, viewer } from "./open-file";

export interface Entry {
  /** The position of its file among all that were added, which never changes. */
  id: number;
  source: Source;
}

const items: Item[] = [];
const checker = new Core();

export const entries = signal<Entry[]>([]);
export const summaries = signal<ReadonlyMap<number, Summary | Error>>(new Map());
/** Set by a dialog that wants dropped files for itself. */
export const dropTaker = signal<((items: Item[]) => void) | undefined>(undefined);
export const hasFiles = computed(() => entries.value.length > 0);

function setSummary(id: number, summary: Summary | Error): void {
  summaries.value = new Map(summaries.peek()).set(id, summary);
}

effect(() => {
  const { id, view, error } = opened.value ?? {};
  if (id === undefined) return;
  if (error !== undefined) setSummary(id, new Error(error));
  else if (view?.verdict) viewer.call("summary").then((summary) => setSummary(id, summary), showFailure);
});

export function openEntry({ id, source }: Entry): void {
  markOpened();
  void openSource(id, { ...source });
}

export async function addFiles(added: Item[]): Promise<void> {
  if (added.length === 0) return;
  markOpened();
  const firstNew = items.length;
  try {
    for (const item of added) {
      const inner = /\.(mca|sf|vxr|linear)$/i.test(item.path) ? undefined : await checker.call("unpack", item);
      items.push(...(inner ?? [item]));
    }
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
      setSummary(id, await checker.call("summaryOf", source).catch((error: unknown) => new Error(messageOf(error))));
    }
  } catch (error) {
    failure.value = messageOf(error);
  }
}

export async function openExample(which: Example): Promise<void> {
  const files = await runJob("Generating the example", ({ listen }) => jobCore.watch(listen, "example", which));
  await addFiles(files ?? []);
}

/** One line of JSON for each file that can be read. */
export async function exportReport(): Promise<void> {
  const readable = entries.value.filter(({ id }) => !(summaries.value.get(id) instanceof Error));
  await runJob("Writing the report", async ({ report }) => {
    const lines: string[] = [];
    for (const { source } of readable) {
      lines.push(`${await jobCore.call("reportOf", source)}\n`);
      report(lines.length / readable.length);
    }
    download("sectorscope-report.jsonl", new Blob(lines));
  });
}

/** The other Anvil files of a file's region, one for each layer, the latest added first. */
export function otherLayersOf(source: Source): Source[] {
  const described = entries.peek().flatMap(({ id, source }) => {
    const summary = summaries.peek().get(id);
    const dimension = folderOf(source.item.path).replace(/(region|entities|poi)\/$/i, "");
    return summary && !(summary instanceof Error) && summary.format !== "sectorfile"
      ? [{ source, layer: summary.layer, place: `${summary.format} ${dimension} ${summary.region}` }]
      : [];
  });
  const own = described.find((other) => other.source.item === source.item);
  const others = described.filter(({ place, layer }) => place === own?.place && layer !== own.layer);
  return [...new Map(others.map(({ layer, source }) => [layer, source])).values()];
}
