import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Thumbnail } from "../canvas/Thumbnail";
import { number } from "../core/format";
import type { Choice, StepView } from "../core/types";

const SHOWN_AT_FIRST = 4;
const SHOWN_EACH_TIME = 100;

interface Props {
  step: StepView;
  /** Made, but perhaps not yet part of the plan that is shown. */
  choices: Choice[];
  onChoose(choice: Choice): void;
  /** A button below the explanation. */
  action?: VNode | false | undefined;
  onInspect?(record: number): void;
  /** The button that shows a record in 3D, if it has blocks. */
  solid?(record: number, label: string): VNode | false;
}

export function Step({ step, choices, onChoose, action, onInspect, solid }: Props): VNode {
  const [shown, setShown] = useState(SHOWN_AT_FIRST);
  const chosen = (item?: number): boolean | undefined =>
    choices.findLast((choice) => choice.step === step.kind && (choice.item === undefined || choice.item === item))?.on;
  const items =
    step.kind === "garbage" ? [] : step.chunks.map((item) => ({ ...item, on: chosen(item.key) ?? item.on }));
  const ticked = items.length > 0 ? items.filter(({ on }) => on).length : Number(chosen() ?? step.chosen > 0);
  return (
    <li class="step">
      <label>
        <input
          type="checkbox"
          disabled={!step.optional}
          checked={ticked > 0}
          indeterminate={ticked > 0 && ticked < items.length}
          onChange={(event) => onChoose({ step: step.kind, on: event.currentTarget.checked })}
        />
        <b>{step.title}</b>
      </label>
      <p class="muted">{step.explanation}</p>
      {action && <p>{action}</p>}
      <ul>
        {items.slice(0, shown).map(({ key, label, detail, on, record }) => (
          <li key={key}>
            <label>
              <input type="checkbox" checked={on} onChange={() => onChoose({ step: step.kind, item: key, on: !on })} />
              {record !== undefined && ["deleted", "older"].includes(step.kind) && <Thumbnail record={record} />}
              <span>
                {label} <span class="muted">{detail}</span>
              </span>
            </label>
            {record !== undefined && solid?.(record, label)}
            {record !== undefined && onInspect && (
              <button type="button" class="link" aria-label={`Inspect ${label}`} onClick={() => onInspect(record)}>
                Inspect
              </button>
            )}
          </li>
        ))}
      </ul>
      {items.length > shown && (
        <button type="button" class="link" onClick={() => setShown(shown + SHOWN_EACH_TIME)}>
          {number(items.length - shown)} more
        </button>
      )}
    </li>
  );
}
