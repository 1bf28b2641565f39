import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../core/format";
import { showFailure } from "../state/job";
import type { Dimension } from "../state/model";
import { Select } from "../ui/controls";
import { countMarks, marksOf, markUnvisited } from "./marks";

/** In the order of the core's thresholds. */
const THRESHOLDS = [
  "never visited",
  "visited under 10 s",
  "visited under 1 min",
  "visited under 5 min",
  "visited under 30 min",
  "visited under 2 h",
];
const MARGINS = [0, 1, 2, 4, 8, 16, 32];

export function Trimming({
  dimension,
  onPlan,
  onDone,
}: {
  dimension: Dimension;
  onPlan(): void;
  onDone(): void;
}): VNode {
  const [rule, setRule] = useState({ threshold: 2, margin: 4, applied: false });
  const [busy, setBusy] = useState(false);
  const marks = marksOf(dimension);
  const chosen = useMemo(() => countMarks(marks.value), [marks.value]);
  // Once the rule has chosen, the choice follows it, so that the bar never describes other chunks than are marked.
  const change = (part: Partial<typeof rule>): void => {
    const next = { ...rule, ...part };
    setRule(next);
    if (!next.applied) return;
    setBusy(true);
    markUnvisited(dimension, next.threshold, next.margin)
      .catch(showFailure)
      .finally(() => setBusy(false));
  };
  const stop = (): void => {
    marks.value = new Map();
    onDone();
  };
  return (
    <div class="notice toolbar wraps">
      <button type="button" onClick={() => change({ applied: true })}>
        Choose chunks
      </button>
      <Select
        label="Inhabited time"
        value={rule.threshold}
        options={THRESHOLDS.map((text, index) => [index, text] as const)}
        onChange={(threshold) => change({ threshold })}
      />
      <Select
        label="Margin around what is kept"
        value={rule.margin}
        options={MARGINS.map((chunks) => [chunks, `margin of ${count(chunks, "chunk")}`] as const)}
        onChange={(margin) => change({ margin })}
      />
      <span class="toolbar at-end">
        <button type="button" class="primary" disabled={chosen === 0 || busy} onClick={onPlan}>
          Delete {count(chosen, "chunk")}…
        </button>
        <button type="button" onClick={stop}>
          Cancel
        </button>
      </span>
    </div>
  );
}
