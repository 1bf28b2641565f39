import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { sourceOf } from "../core/blobs";
import { count, fileName } from "../core/format";
import { asResult } from "../core/pool";
import type { BackupId, Overview, Shifted } from "../core/types";
import { AddBackup, BackupChoice } from "../plan/Backups";
import { chunkOf } from "../solid/of-record";
import { SolidButton } from "../solid/Solid";
import { plotAround, type Subject } from "../solid/subject";
import { addBackups, removeBackup } from "../state/backups";
import { isChanging } from "../state/changes";
import { showFailure } from "../state/job";
import type { Entry } from "../state/model";
import { editOpenFile } from "../state/operations";
import { revision, workspaceWorker } from "../state/workers";
import { Empty, StatusMark } from "../ui/controls";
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
  return here ? "damaged here" : inBackup ? "damaged in the backup" : shift;
}

export function CompareDialog({ view, entry }: { view: Overview; entry: Entry }): VNode {
  const core = useCore();
  const [at, setAt] = useState(0);
  const { collection, source, file } = entry;
  const { backups } = collection;
  const backup =
    backups.find(({ id }) => id === comparing.value?.backup) ?? backups.toSorted((a, b) => a.id - b.id).at(-1);
  const compare = async (id: BackupId): Promise<Shifted[]> => {
    const bundles = await workspaceWorker.call("backedUp", collection.id, id, file);
    if (bundles.length === 0) throw new Error("This backup has no file of this region.");
    return core.call("compare", bundles.map(sourceOf), [source], false);
  };
  const answer = useAnswer(() => backup && compare(backup.id).catch(asResult), [backup?.id, entry]);
  const shifts = Array.isArray(answer) ? answer : undefined;
  const chosen = shifts?.[at] ?? shifts?.at(-1);
  const rows = useAnswer(() => chosen && core.call("comparedTrees", chosen.key), [chosen]);
  useDrops((items) => void addBackups(collection, items).then(() => comparing.peek() && compareWith({}), showFailure));
  const both = async (id: BackupId, index: number): Promise<Subject> => {
    const [bundles, chunk] = [
      await workspaceWorker.call("backedUp", collection.id, id, file),
      chunkOf(view, entry, index),
    ];
    const take = { plot: plotAround(chunk, 0) };
    const theirs = bundles.map((bundle) => ({ source: { ...sourceOf(bundle), level: source.level }, take }));
    return {
      sides: [
        { title: "This file", loads: [{ source, take }] },
        { title: "The backup", loads: theirs },
      ],
    };
  };
  const footer = chosen && (
    <div class="finish">
      <span class="muted">Changes are shown from the backup to the open file.</span>
      {backup && chosen.key >> 24 === 0 && (
        <SolidButton
          kind="at-end"
          label="Both in 3D"
          title={chosen.label}
          subject={() => both(backup.id, chosen.key)}
        />
      )}
      {view.editable && (
        <button
          type="button"
          disabled={isChanging.value || chosen.damaged[0]}
          onClick={() => editOpenFile(() => core.call("takeCompared", chosen.key)).catch(showFailure)}
        >
          {chosen.shift === "added" ? "Delete this one, as in the backup" : "Take this one from the backup"}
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
        <BackupChoice backups={backups} chosen={backup} onChange={({ id }) => compareWith({ backup: id })} />
        <output class="fills muted">
          {shifts
            ? `${count(shifts.length, view.noun)} different`
            : !backup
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
            <ShiftGrid view={view} shifts={shifts} chosen={chosen} onPick={setAt} />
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
