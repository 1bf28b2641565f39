import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Key, Legend } from "../canvas/Legend";
import { category, type Palette, palette } from "../canvas/palette";
import { pointIn, Raster } from "../canvas/raster";
import { asResult } from "../core/pool";
import type { Item, Overview, Shift, Shifted, Source } from "../core/types";
import { useCore } from "../plan/use-plan";
import { takeFiles } from "../shell/Pickers";
import { changesInForce, commit } from "../state/edits";
import { allEntries, dropTaker } from "../state/files";
import { layerOf } from "../state/model";
import { shownEntry } from "../state/navigation";
import { Empty, Select } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { count, fileName } from "../ui/format";
import { showFailure, useAnswer } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { Differences } from "./Differences";

/** The other version that the open file is being compared with. Empty until one is chosen. */
export const comparedWith = signal<Source[] | undefined>(undefined);

export function shiftKeys(colours: Palette): Record<Shift, Key> {
  return {
    added: { label: "added", colour: category(1) },
    removed: { label: "removed", colour: colours.damaged, pattern: "cross" },
    changed: { label: "changed", colour: colours.orphan, pattern: "stripes" },
  };
}

function choose(sources: Source[] | undefined): void {
  comparedWith.value = sources;
}

function take(items: Item[]): void {
  const sides = items.filter(({ path }) => /\.(mcc|sfe|vxrm)$/i.test(path));
  choose(items.filter((item) => !sides.includes(item)).map((item) => ({ item, sides, wholeFolder: false })));
}

/** Other open files of the same region and layer. */
function candidates(): Source[] {
  const own = shownEntry.value;
  const placeOf = (entry: typeof own): string => String(entry?.summary?.region ?? entry?.region);
  const isAlike = (entry: NonNullable<typeof own>): boolean =>
    !own || layerOf(entry) === layerOf(own) || [entry, own].some(({ summary }) => summary?.format === "sectorfile");
  return allEntries()
    .filter((entry) => entry !== own && !entry.error && placeOf(entry) === placeOf(own) && isAlike(entry))
    .map(({ source }) => source);
}

export function CompareDialog({ view, source, other }: { view: Overview; source: Source; other: Source[] }): VNode {
  const core = useCore();
  const picker = useRef<HTMLInputElement>(null);
  const [at, setAt] = useState(0);
  const options = useMemo(candidates, []);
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
  const keys = shiftKeys(palette.value);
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
          disabled={isTaken}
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
      {answer instanceof Error && <p role="alert">{answer.message}</p>}
      {shifts?.length === 0 && <Empty>Both hold exactly the same data.</Empty>}
      {shifts && chosen && (
        <div class="comparison">
          <div class="tall">
            <ShiftGrid span={Math.min(256, Math.max(...view.span))} shifts={shifts} chosen={chosen} onPick={setAt} />
            <Legend keys={Object.values(keys)} />
            <VirtualList
              label="Chunks that differ"
              count={shifts.length}
              rowHeight={24}
              load={(start, length) => shifts.slice(start, start + length)}
              inputs={[shifts]}
              active={shifts.indexOf(chosen)}
              onActivate={setAt}
            >
              {({ label, shift }) => (
                <>
                  <span class="grow">{label}</span>
                  <span class="muted">{shift}</span>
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

const GRID_PIXELS = 256;

function ShiftGrid({
  span,
  shifts,
  chosen,
  onPick,
}: {
  span: number;
  shifts: Shifted[];
  chosen: Shifted;
  onPick(index: number): void;
}): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const colours = palette.value;
  const cell = Math.max(1, Math.floor((GRID_PIXELS * devicePixelRatio) / span));
  useLayoutEffect(() => {
    const [raster, keys, side] = [new Raster(span * cell, span * cell), shiftKeys(colours), Math.max(1, cell - 1)];
    const paint = (column: number, { colour, pattern }: Omit<Key, "label">): void =>
      raster.rect((column % span) * cell, Math.floor(column / span) * cell, side, side, colour, pattern);
    for (let column = 0; column < span * span; column++) paint(column, { colour: colours.free });
    for (const { column, shift } of shifts)
      if (column !== undefined) paint(column, column === chosen.column ? { colour: colours.ink } : keys[shift]);
    raster.show(canvas.current);
  });
  const pick = (event: MouseEvent): void => {
    const [x, z] = pointIn(event, event.currentTarget as HTMLElement);
    const index = shifts.findIndex(({ column }) => column === Math.floor(x / cell) + span * Math.floor(z / cell));
    if (index >= 0) onPick(index);
  };
  return (
    <canvas
      ref={canvas}
      class="shift-grid"
      aria-label="Where the differences are. The list below has the same."
      onClick={pick}
    />
  );
}
