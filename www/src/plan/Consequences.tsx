import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { number, percent, size } from "../core/format";
import { type Status, StatusMark } from "../ui/controls";

/** Of each severity, so that many losses do not hide every warning. */
const SHOWN_AT_FIRST = 2;
const SHOWN_EACH_TIME = 200;

interface Props {
  losses: string[];
  warnings: string[];
  /** Nothing is lost, older or doubtful. */
  lossless: boolean;
}

function Lines({ status, lines }: { status: Status; lines: string[] }): VNode {
  const [wanted, setWanted] = useState(SHOWN_AT_FIRST);
  const shown = lines.length === wanted + 1 ? lines.length : wanted;
  const more = lines.length - shown;
  return (
    <>
      {lines.slice(0, shown).map((text) => (
        <li key={text} class="with-mark">
          <StatusMark status={status} />
          {text}
        </li>
      ))}
      {more > 0 && (
        <li class="more">
          <button type="button" class="link" onClick={() => setWanted(shown + SHOWN_EACH_TIME)}>
            {number(more)} more {status === "error" ? "losses" : "warnings"}
          </button>
        </li>
      )}
    </>
  );
}

/** What a plan costs. It stands right above the button. */
export function Consequences({ losses, warnings, lossless }: Props): VNode {
  const scrolls = losses.length + warnings.length > 1 ? { tabIndex: 0 } : {};
  return (
    <ul class="consequences" aria-label="What is lost" {...scrolls}>
      {lossless && losses.length === 0 && <Lines status="healthy" lines={["No chunk is lost."]} />}
      <Lines status="error" lines={losses} />
      <Lines status="warning" lines={warnings} />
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

export function sizeChange(before: number, after: number): string {
  if (before === after) return `The size stays ${size(before)}.`;
  const change =
    after < before ? `${size(before - after)} saved (${percent(1 - after / before)})` : `${size(after - before)} more`;
  if (size(before) === size(after)) return `About the same size, ${size(after)}: ${change}.`;
  return `${size(before)} → ${size(after)}: ${change}.`;
}

/** How to put a result in place without harm. */
export function PutBack({ children }: { children: string }): VNode {
  return (
    <p class="put-back">
      <b>Stop the server or close the game, and keep a copy of the original.</b> {children}
    </p>
  );
}
