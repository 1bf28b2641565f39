import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { sourceOf } from "../core/blobs";
import { capitalised, count, fileName } from "../core/format";
import { asResult } from "../core/pool";
import type { BackupId, Overview, Shifted, Source } from "../core/types";
import { AddBackup, BackupChoice } from "../plan/Backups";
import { chunkOf } from "../solid/of-record";
import { SolidButton } from "../solid/Solid";
import { plotAround, type Subject } from "../solid/subject";
import { addBackups, removeBackup } from "../state/backups";
import { isChanging } from "../state/changes";
import { allEntries } from "../state/files";
import { showFailure } from "../state/job";
import type { Entry } from "../state/model";
import { layerOf } from "../state/model";
import { editOpenFile } from "../state/operations";
import { revision, workspaceWorker } from "../state/workers";
import { Empty, Select, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useAnswer, useCore, useDrops } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { Differences } from "./Differences";
import { ShiftGrid } from "./ShiftGrid";

/** Present while the open file is being compared. Without a backup, with the one that was added last. */
export const comparing = signal<{ backup?: BackupId } | undefined>(undefined);

function compareWith(choice: typeof comparing.value): void {
  comparing.value = choice;
}

function describe({ shift, damaged: [inBackup, here] }: Shifted): string {
  if (inBackup && here) return "damaged in both";
  return here
    ? "damaged here"
    : inBackup
      ? shift === "added"
        ? "the backup does not tell"
        : "damaged in the backup"
      : shift;
}

/** A longer list would be of no use to choose from. */
const MOST_OFFERED = 200;

/** The other open files that could be another version of this one, those of its name first. */
function openCounterparts(entry: Entry, view: Overview): Entry[] {
  const name = fileName(entry.source.item.path);
  const isAlike = (other: Entry): boolean => {
    const isNamesake = fileName(other.source.item.path) === name;
    const isSamePlace =
      view.format !== "nbt" &&
      entry.region !== undefined &&
      String(other.region) === String(entry.region) &&
      layerOf(other) === layerOf(entry);
    const isOfItsKind = other.summary !== undefined && (other.summary.format === "nbt") === (view.format === "nbt");
    if (other.collection.given === "picked") return isOfItsKind && (isSamePlace || !other.region || !entry.region);
    return other.collection !== entry.collection && (view.format === "nbt" ? isNamesake : isSamePlace);
  };
  return allEntries()
    .filter((other) => other !== entry && isAlike(other))
    .slice(0, MOST_OFFERED);
}

export function CompareDialog({ view, entry }: { view: Overview; entry: Entry }): VNode {
  const core = useCore();
  const [at, setAt] = useState(0);
  const { collection, source, file } = entry;
  const { backups } = collection;
  const open = useMemo(() => openCounterparts(entry, view), [entry, view]);
  const [wanted, setWanted] = useState(() => (backups.length === 0 ? open[0] : undefined));
  const other = open.find((candidate) => candidate === wanted);
  const latest =
    backups.find(({ id }) => id === comparing.value?.backup) ?? backups.toSorted((a, b) => a.id - b.id).at(-1);
  const backup = other ? undefined : latest;
  const theirs = async (): Promise<Source[]> => {
    if (!backup) return other ? [other.source] : [];
    const bundles = await workspaceWorker.call("backedUp", collection.id, backup.id, file);
    if (bundles.length === 0)
      throw new Error(`This backup has no ${view.format === "nbt" ? "copy of this file" : "file of this region"}.`);
    return bundles.map(sourceOf);
  };
  const compare = async (): Promise<Shifted[]> => core.call("compare", await theirs(), [source], false);
  const answer = useAnswer(() => (backup || other) && compare().catch(asResult), [backup?.id, other, entry]);
  useEffect(() => setWanted((last) => (backups.length > 0 ? undefined : last)), [backups.length]);
  const shifts = Array.isArray(answer) ? answer : undefined;
  const chosen = shifts?.[at] ?? shifts?.at(-1);
  const rows = useAnswer(() => chosen && core.call("comparedTrees", chosen.key), [chosen]);
  useDrops((items) => void addBackups(collection, items).then(() => comparing.peek() && compareWith({}), showFailure));
  const origin = other ? "the other file" : "the backup";
  const both = async (index: number): Promise<Subject> => {
    const take = { plot: plotAround(chunkOf(view, entry, index), 0) };
    const loads = (await theirs()).map((own) => ({ source: { ...own, level: source.level }, take }));
    return {
      sides: [
        { title: "This file", loads: [{ source, take }] },
        { title: capitalised(origin), loads },
      ],
    };
  };
  const take = ({ key }: Shifted, { detail }: MouseEvent): void => {
    // After the first click of a double click, the button is about the next chunk.
    if (detail <= 1) editOpenFile(() => core.call("takeCompared", key)).catch(showFailure);
  };
  const footer = chosen && (
    <div class="finish">
      <span class="muted">Changes are shown from {origin} to this one.</span>{" "}
      {view.format !== "nbt" && chosen.key >> 24 === 0 && (
        <SolidButton kind="at-end" label="Both in 3D" title={chosen.label} subject={() => both(chosen.key)} />
      )}
      {view.editable && (
        <button type="button" disabled={isChanging.value || chosen.damaged[0]} onClick={(event) => take(chosen, event)}>
          {" "}
          {chosen.shift === "added" && !chosen.damaged[0]
            ? `Delete this one, as in ${origin}`
            : `Take this one from ${origin}`}
        </button>
      )}
    </div>
  );
  return (
    <Dialog
      guide="undo-griefing"
      title={`Compare ${fileName(view.path)}`}
      footer={footer}
      onClose={() => compareWith(undefined)}
    >
      <div class="toolbar wraps" data-revision={revision.value}>
        <AddBackup collection={collection} />
        {open.length > 0 && (
          <Select
            label="Compare with"
            value={other}
            options={[
              [undefined, "A backup"],
              ...open.map((own, at) => [own, `Open file ${at + 1}: ${own.source.item.path}`] as const),
            ]}
            onChange={setWanted}
          />
        )}
        {!other && (
          <BackupChoice backups={backups} chosen={backup} onChange={({ id }) => compareWith({ backup: id })} />
        )}
        <output class="fills muted">
          {shifts
            ? `${count(shifts.length, view.noun)} different`
            : !backup && !other
              ? "Or drop one here, in any format."
              : !answer && "Comparing…"}
        </output>
        {backup?.name !== undefined && (
          <button type="button" class="link" onClick={() => removeBackup(collection, backup.id).catch(showFailure)}>
            Remove this backup
          </button>
        )}
      </div>
      {answer instanceof Error && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {answer.message}
        </p>
      )}
      {shifts?.length === 0 && <Empty>Both hold exactly the same data.</Empty>}
      {shifts && chosen && (
        <div class="comparison">
          <div class="tall">
            {view.format !== "nbt" && <ShiftGrid view={view} shifts={shifts} chosen={chosen} onPick={setAt} />}
            <VirtualList
              label="Chunks that differ"
              count={shifts.length}
              rowHeight={24}
              load={(start, length) => shifts.slice(start, start + length)}
              inputs={[shifts]}
              active={shifts.indexOf(chosen)}
              onActivate={setAt}
            >
              {(shifted) => (
                <>
                  <span class="grow">{shifted.label}</span>
                  <span class="muted">{describe(shifted)}</span>
                </>
              )}
            </VirtualList>
          </div>
          <div class="tall">{rows && <Differences rows={rows} />}</div>
        </div>
      )}
    </Dialog>
  );
}
