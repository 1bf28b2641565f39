import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { count, fileName } from "../core/format";
import { asResult } from "../core/pool";
import type { Item, Overview, Shifted, Source } from "../core/types";
import { useCore } from "../plan/use-plan";
import { takeFiles } from "../shell/Pickers";
import { changesInForce, commit } from "../state/edits";
import { dropTaker } from "../state/files";
import { showFailure } from "../state/job";
import { shownEntry } from "../state/navigation";
import { otherVersionsOf } from "../state/relatives";
import { Empty, Select, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useAnswer } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { Differences } from "./Differences";
import { ShiftGrid } from "./ShiftGrid";

/** The other version that the open file is being compared with. Empty until one is chosen. */
export const comparedWith = signal<Source[] | undefined>(undefined);

function choose(sources: Source[] | undefined): void {
  comparedWith.value = sources;
}

function take(items: Item[]): void {
  const sides = items.filter(({ path }) => /\.(mcc|sfe|vxrm)$/i.test(path));
  choose(items.filter((item) => !sides.includes(item)).map((item) => ({ item, sides, wholeFolder: false })));
}

function candidates(): Source[] {
  const own = shownEntry.peek();
  return own ? otherVersionsOf(own).map(({ source }) => source) : [];
}

function describe({ shift, damaged: [inBackup, here] }: Shifted): string {
  if (inBackup && here) return "damaged in both";
  return here ? "damaged here" : inBackup ? "damaged in the backup" : shift;
}

export function CompareDialog({ view, source, other }: { view: Overview; source: Source; other: Source[] }): VNode {
  const core = useCore();
  const picker = useRef<HTMLInputElement>(null);
  const [at, setAt] = useState(0);
  const options = useMemo(candidates, []);
  const wasEdited = useMemo(() => changesInForce.peek().length > 0, []);
  const answer = useAnswer(
    () => (other.length > 0 ? core.call("compare", other, [source], false).catch(asResult) : undefined),
    [other],
  );
  const shifts = Array.isArray(answer) ? answer : undefined;
  const chosen = shifts?.[at] ?? shifts?.[0];
  const rows = useAnswer(() => chosen && core.call("comparedTrees", chosen.key), [chosen]);
  useLayoutEffect(() => {
    dropTaker.value = take;
    return () => {
      dropTaker.value = undefined;
    };
  }, []);
  const isTaken = changesInForce.value.some(({ key }) => key === chosen?.key);
  const names = other.map(({ item }) => item.path).join(", ");
  const footer = chosen && (
    <div class="finish">
      <span class="muted">
        {isTaken
          ? `${chosen.label} has an unsaved edit. Close this and choose Save.`
          : "Changes are shown from the backup to the open file."}
      </span>
      {view.editable && (
        <button
          type="button"
          disabled={isTaken || chosen.damaged[0]}
          onClick={() => core.call("takeCompared", chosen.key).then(commit).catch(showFailure)}
        >
          {chosen.shift === "added" ? "Delete this one, as in the backup" : "Take this one from the backup"}
        </button>
      )}
    </div>
  );
  return (
    <Dialog title={`Compare ${fileName(view.path)}`} footer={footer} onClose={() => choose(undefined)}>
      <div class="toolbar wraps">
        <input ref={picker} type="file" multiple hidden onChange={(event) => take(takeFiles(event))} />
        <button type="button" onClick={() => picker.current?.click()}>
          Choose a backup
        </button>
        {options.length > 0 && (
          <Select
            label="Compare with"
            value={other[0]}
            options={[
              [undefined, "Or an open file…"],
              ...options.map((option, index) => [option, `${index + 1}. ${option.item.path}`] as const),
            ]}
            onChange={(option) => choose(option ? [option] : [])}
          />
        )}
        <output class="fills muted">
          {shifts
            ? `${count(shifts.length, view.noun)} different from the backup, ${names}`
            : other.length > 0 && !answer
              ? "Comparing…"
              : "Or drop one here, in any format."}
        </output>
      </div>
      {answer instanceof Error && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {answer.message}
        </p>
      )}
      {wasEdited && <p class="muted">The file is compared as it was opened, without your edits.</p>}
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
