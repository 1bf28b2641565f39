import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../core/client";
import { count, number } from "../core/format";
import type { Operation, Rule, SelectionView, Shape } from "../core/types";
import { AddBackup } from "../plan/Backups";
import { addStroke, adjust, NOTHING, selectionOf } from "../state/area";
import { type Dimension, dimensionRefOf } from "../state/model";
import { revision, workspaceWorker } from "../state/workers";
import { Segments, Select } from "../ui/controls";
import { ShowChanges } from "./BackupsTab";

/** What the selection is for at the moment. It stays when that changes. */
export type Purpose = "restore" | "trim" | "remove";

export const brush = signal<{ mode: "add" | "subtract"; kind: Shape["kind"] }>({ mode: "add", kind: "box" });

/** In ticks. */
const VISITS = [
  [undefined, "visited or not"],
  [1, "never visited"],
  [200, "visited under 10 s"],
  [1200, "visited under 1 min"],
  [6000, "visited under 5 min"],
  [36_000, "visited under 30 min"],
  [144_000, "visited under 2 h"],
] as const;
const MARGINS = [0, 1, 2, 4, 8, 16, 32];
const WRITTEN = [
  [undefined, "written at any time"],
  ["writtenBefore", "last written before"],
  ["writtenSince", "written since"],
] as const;

export function paint(dimension: Dimension, shape: Shape): void {
  addStroke(dimension, brush.value.mode === "add" ? { add: shape } : { subtract: shape });
}

function TypedShape({ dimension }: { dimension: Dimension }): VNode {
  const [error, setError] = useState<string | undefined>(undefined);
  const isBox = brush.value.kind === "box";
  const submit = (event: Event): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const take = (shape: Shape): void => {
      paint(dimension, shape);
      setError(undefined);
      form.reset();
    };
    workspaceWorker
      .call(isBox ? "parseBox" : "parseCircle", String(new FormData(form).get("shape")))
      .then(take, (reason: unknown) => setError(messageOf(reason)));
  };
  return (
    <form class="typed-shape" onSubmit={submit}>
      <input
        type="text"
        name="shape"
        aria-label={isBox ? "Corners in blocks" : "Centre and radius in blocks"}
        placeholder={isBox ? "or type x1, z1, x2, z2" : "or type x, z, radius"}
        spellcheck={false}
        enterkeyhint="done"
      />
      {error && <p role="alert">{error}</p>}
    </form>
  );
}

function Rules({ dimension, purpose }: Pick<Props, "dimension" | "purpose">): VNode {
  const { rule, margin, includesLandmarks } = selectionOf(dimension).value;
  const setRule = (part: Rule): void => adjust(dimension, { rule: { ...rule, ...part } });
  const [written, setWritten] = useState(WRITTEN.find(([side]) => side && rule[side] !== undefined)?.[0]);
  const time = rule.writtenBefore ?? rule.writtenSince;
  const setTime = (side: typeof written, time: number | undefined): void => {
    setWritten(side);
    setRule({
      writtenBefore: undefined,
      writtenSince: undefined,
      ...(side && { [side]: Number.isNaN(time) ? undefined : time }),
    });
  };
  return (
    <div class="toolbar wraps">
      <span class="muted">By rule</span>
      <Select
        label="Inhabited time"
        value={rule.inhabitedUnder}
        options={VISITS}
        onChange={(inhabitedUnder) => setRule({ inhabitedUnder })}
      />
      <Select label="Time written" value={written} options={WRITTEN} onChange={(side) => setTime(side, time)} />
      {written && (
        <label>
          <input
            type="datetime-local"
            aria-label="Date and time, UTC"
            defaultValue={time === undefined ? "" : new Date(time).toISOString().slice(0, 16)}
            onChange={(event) => setTime(written, event.currentTarget.valueAsNumber)}
          />
          UTC
        </label>
      )}
      <label>
        <input
          type="checkbox"
          checked={rule.unfinished ?? false}
          onChange={() => setRule({ unfinished: !rule.unfinished })}
        />
        unfinished
      </label>
      {(purpose === "trim" || Object.values(rule).some(Boolean)) && (
        <Select
          label="Margin around what is kept"
          value={margin}
          options={MARGINS.map((chunks) => [chunks, `margin of ${count(chunks, "chunk")}`] as const)}
          onChange={(margin) => adjust(dimension, { margin })}
        />
      )}
      {purpose === "trim" && (
        <label>
          <input
            type="checkbox"
            checked={!includesLandmarks}
            onChange={() => adjust(dimension, { includesLandmarks: !includesLandmarks })}
          />
          spare spawn and players
        </label>
      )}
    </div>
  );
}

interface Props {
  dimension: Dimension;
  purpose: Purpose;
  /** Absent while the core works it out. */
  area: SelectionView | undefined;
  onPlan(operation: Operation): void;
  onRemove(): void;
  onDone(): void;
}

/** The tools of the one selection, which serves rolling back, trimming and removing. */
export function Selecting({ dimension, purpose, area, onPlan, onRemove, onDone }: Props): VNode {
  const { world } = dimension;
  const [dimensionRef, selection, [backup]] = [
    dimensionRefOf(dimension),
    selectionOf(dimension).value,
    world.collection.backups,
  ];
  const setBrush = (part: Partial<typeof brush.value>): void => {
    brush.value = { ...brush.value, ...part };
  };
  const clear = (): void => {
    adjust(dimension, { rule: NOTHING.rule, strokes: NOTHING.strokes });
    // There is nothing left to subtract from.
    setBrush({ mode: "add" });
  };
  const spared = area && purpose === "trim" ? area.selected - area.trimmed : 0;
  const isInverted = selection.strokes.filter((stroke) => stroke === "invert").length % 2 === 1;
  const canRollBack = backup && area && area.regions.length > 0;
  return (
    <section class="notice selecting-tools" aria-label="Selection" data-revision={revision.value}>
      <div class="toolbar wraps">
        <Segments
          label="Dragging"
          value={brush.value.mode}
          options={
            [
              ["add", "Add"],
              ["subtract", "Subtract"],
            ] as const
          }
          onChange={(mode) => setBrush({ mode })}
        />
        <Segments
          label="Shape"
          value={brush.value.kind}
          options={
            [
              ["box", "Box"],
              ["circle", "Circle"],
            ] as const
          }
          onChange={(kind) => setBrush({ kind })}
        />
        <TypedShape dimension={dimension} />
        <button type="button" aria-pressed={isInverted} onClick={() => addStroke(dimension, "invert")}>
          Invert
        </button>
        <button type="button" onClick={clear}>
          Clear
        </button>
      </div>
      <Rules dimension={dimension} purpose={purpose} />
      <div class="toolbar wraps">
        <output class="fills">
          {area ? `${number(area.selected)} of ${count(area.existing, "chunk")} selected` : "Selecting…"}
          {spared > 0 && `, ${number(spared)} of them spared`}
        </output>
        {purpose === "restore" && !backup && <b>A rollback needs a backup.</b>}
        {purpose === "restore" &&
          (backup ? <ShowChanges world={world} backup={backup} /> : <AddBackup collection={world.collection} />)}
        {purpose === "remove" && (
          <button type="button" class="primary" disabled={!area?.selected} onClick={onRemove}>
            Remove from the selection…
          </button>
        )}
        {purpose === "restore" && (
          <button
            type="button"
            class="primary"
            disabled={!canRollBack}
            onClick={() => backup && onPlan({ kind: "rollback", dimensionRef, selection, backup: backup.id })}
          >
            Roll back the selection…
          </button>
        )}
        {purpose === "trim" && (
          <button
            type="button"
            class="primary"
            disabled={!area?.trimmed}
            onClick={() => onPlan({ kind: "trim", dimensionRef, selection })}
          >
            Delete {count(area?.trimmed ?? 0, "chunk")}…
          </button>
        )}
        <button type="button" onClick={onDone}>
          Done
        </button>
      </div>
    </section>
  );
}
