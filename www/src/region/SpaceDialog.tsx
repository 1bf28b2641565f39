import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count, percent, size } from "../core/format";
import { type Entry, shortPath } from "../state/model";
import { openEntry } from "../state/navigation";
import { FIGURE_NAMES, type Figure, ratioOf, shareOf, storedSize } from "../state/shares";
import { revision } from "../state/workers";
import { Dialog } from "../ui/Dialog";
import { type SortColumn, SortedList } from "../ui/SortedList";

interface Measure {
  title: string;
  of(entries: Entry[]): number;
  show(entries: Entry[]): string;
}

function ratio(figure: Figure, decimals: number): Measure {
  const of = (entries: Entry[]): number => ratioOf(entries, figure);
  return {
    title: FIGURE_NAMES[figure],
    of,
    show: (entries) => (Number.isNaN(of(entries)) ? "–" : percent(of(entries), decimals)),
  };
}

function saving(entries: Entry[]): string {
  const [saved, whole] = shareOf(entries, "saving");
  if (whole === 0)
    return storedSize(entries) > 0 && entries.some(({ summary }) => summary?.verdict.severity) ? "repair first" : "–";
  return saved > 0 ? `${size(saved)} (${percent(saved / whole)})` : "nothing";
}

const MEASURES: Measure[] = [
  { title: "Size", of: storedSize, show: (entries) => size(storedSize(entries)) },
  ratio("sector", 1),
  ratio("file", 1),
  ratio("fragmentation", 0),
  { title: FIGURE_NAMES.saving, of: (entries) => shareOf(entries, "saving")[0], show: saving },
];

const COLUMNS: SortColumn<Entry>[] = [
  { title: "File", wide: true, show: (entry) => <span title={entry.source.item.path}>{shortPath(entry)}</span> },
  ...MEASURES.map(({ title, of, show }) => ({
    title,
    key: (entry: Entry) => of([entry]) || 0,
    show: (entry: Entry) => show([entry]),
  })),
];

function SpaceDialog({ entries, owner, onClose }: Props & { onClose(): void }): VNode {
  const version = revision.value;
  const regions = useMemo(
    () => entries.filter(({ summary }) => summary && summary.format !== "nbt"),
    [entries, version],
  );
  const open = (entry: Entry): void => {
    onClose();
    void openEntry(entry);
  };
  return (
    <Dialog title="Space, file by file" guide="read-a-sector-map" onClose={onClose}>
      <p class="muted">
        Sector efficiency is how full the sectors in use are, and file efficiency how much of a file is data.
        Fragmentation is the share in gaps, which compaction closes.
      </p>
      <div class="space-table">
        <div>
          <SortedList
            label="Space of each file"
            items={regions}
            columns={COLUMNS}
            firstSort={COLUMNS.length - 1}
            version={version}
            owner={owner}
            onOpen={open}
          />
          <p class="totals">
            <b class="grow">Total, {count(regions.length, "file")}</b>
            {MEASURES.map(({ title, show }) => (
              <b key={title} class="figure">
                {show(regions)}
              </b>
            ))}
          </p>
        </div>
      </div>
    </Dialog>
  );
}

interface Props {
  entries: Entry[];
  /** The table keeps its order as long as this is kept. */
  owner: object;
}

/** Opens the table of how well several files use their space. */
export function SpaceButton(props: Props): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        Space, file by file…
      </button>
      {isOpen && <SpaceDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
