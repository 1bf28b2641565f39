import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { number, percent, size } from "../core/format";
import type { ChangeSummaryView, Sizes } from "../core/types";
import type { Status } from "../state/status";
import { StatusMark } from "../ui/controls";

/** How many notices of each severity are shown at first, so that many losses do not hide every warning. */
const SHOWN_AT_FIRST = 3;
const SHOWN_EACH_TIME = 200;

export function Lines({ status, lines, noun }: { status: Status; lines: string[]; noun: string }): VNode {
  const [wanted, setWanted] = useState(SHOWN_AT_FIRST);
  const shown = lines.length === wanted + 1 ? lines.length : wanted;
  const more = lines.length - shown;
  return (
    <>
      {lines.slice(0, shown).map((text, at) => (
        <li key={at} class="with-mark">
          <StatusMark status={status} />
          {text}
        </li>
      ))}
      {more > 0 && (
        <li class="more">
          <button type="button" class="link" onClick={() => setWanted(shown + SHOWN_EACH_TIME)}>
            {number(more)} more {noun}
          </button>
        </li>
      )}
    </>
  );
}

/** What a plan costs. It stands right above the button. */
export function Consequences({
  summary: { losses, warnings, skipped, lossless, changed },
}: {
  summary: ChangeSummaryView;
}): VNode {
  const scrolls = losses.length + warnings.length + skipped.length > 1 ? { tabIndex: 0 } : {};
  return (
    <ul class="consequences" aria-label="What is lost" {...scrolls}>
      {lossless && changed > 0 && <Lines status="healthy" lines={["Nothing is lost."]} noun="" />}
      <Lines status="error" lines={losses} noun="losses" />
      <Lines status="warning" lines={warnings} noun="warnings" />
      <Lines status="skipped" lines={skipped} noun="are left undone" />
    </ul>
  );
}

/** What to know before reading the plan. */
export function Caution({ children, onRecover }: { children: string; onRecover?: () => void }): VNode {
  return (
    <p class="notice caution toolbar wraps">
      <StatusMark status="warning" />
      <span class="fills">{children}</span>
      {onRecover && (
        <button type="button" onClick={onRecover}>
          Recover them first
        </button>
      )}
    </p>
  );
}

export function sizeChange({ before, after }: Sizes): string {
  if (before === after) return `The size stays ${size(before)}.`;
  const change =
    after < before ? `${size(before - after)} saved (${percent(1 - after / before)})` : `${size(after - before)} more`;
  if (size(before) === size(after)) return `About the same size, ${size(after)}: ${change}.`;
  return `${size(before)} → ${size(after)}: ${change}.`;
}
