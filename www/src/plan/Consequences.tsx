import type { VNode } from "preact";
import { StatusMark } from "../ui/controls";
import { number, percent, size } from "../ui/format";

const LISTED = 200;

interface Props {
  losses: string[];
  warnings: string[];
}

/** What a plan costs. It stands right above the button. */
export function Consequences({ losses, warnings }: Props): VNode {
  const lines = [
    ...losses.map((text) => ["error", text] as const),
    ...warnings.map((text) => ["warning", text] as const),
  ];
  const scrolls = lines.length > 3 ? { tabIndex: 0 } : {};
  return (
    <ul class="consequences" aria-label="What is lost" {...scrolls}>
      {losses.length === 0 && (
        <li class="with-mark">
          <StatusMark status="healthy" />
          No chunk is lost.
        </li>
      )}
      {lines.slice(0, LISTED).map(([status, text]) => (
        <li key={text} class="with-mark">
          <StatusMark status={status} />
          {text}
        </li>
      ))}
      {lines.length > LISTED && <li class="muted">And {number(lines.length - LISTED)} more.</li>}
    </ul>
  );
}

export function sizeChange(before: number, after: number): string {
  if (before === after) return `The size stays ${size(before)}.`;
  const change =
    after < before ? `${size(before - after)} saved (${percent(1 - after / before)})` : `${size(after - before)} more`;
  return `${size(before)} → ${size(after)}: ${change}.`;
}

/** How to put a result in place without harm. */
export function PutBack({ what, remove }: { what: string; remove: string[] }): VNode {
  const removal =
    remove.length > 3 ? `the ${number(remove.length)} files listed in FILES-TO-REMOVE.txt` : remove.join(", ");
  return (
    <p class="put-back">
      <b>Stop the server or close the game, and keep a copy of the original.</b> {what}
      {remove.length > 0 && ` Then move ${removal} out of the world.`}
    </p>
  );
}
