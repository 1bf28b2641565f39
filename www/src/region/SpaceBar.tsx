import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { kindKey } from "../canvas/colouring";
import { Swatch } from "../canvas/Legend";
import { css, palette } from "../canvas/palette";
import { number, percent, size } from "../core/format";
import type { ByteKind, Space } from "../core/types";
import { kindMeaning } from "../state/records";

const PARTS: [keyof Space, ByteKind][] = [
  ["header", "header"],
  ["framing", "framing"],
  ["payload", "payload"],
  ["padding", "padding"],
  ["orphaned", "orphan"],
  ["free", "free"],
  ["damaged", "damaged"],
];

export function SpaceBar({ space, hasUnlisted }: { space: Space; hasUnlisted?: boolean }): VNode {
  const parts = PARTS.map(([field, kind]) => ({
    bytes: space[field],
    meaning: kindMeaning(kind, hasUnlisted),
    ...kindKey(kind, palette.value, hasUnlisted),
  })).filter(({ bytes }) => bytes > 0);
  const [isExplained, setExplained] = useState(false);
  const total = parts.reduce((sum, { bytes }) => sum + bytes, 0);
  return (
    <div class="space">
      <div class="space-bar" aria-hidden="true">
        {parts.map(({ label, bytes, colour, pattern }) => (
          <i key={label} class={pattern} style={{ flexGrow: (1000 * bytes) / total, backgroundColor: css(colour) }} />
        ))}
      </div>
      <ul class="legend" aria-label="Space">
        {parts.map((part) => (
          <li key={part.label} title={`${number(part.bytes)} bytes. ${part.meaning}`}>
            <Swatch {...part} />
            {part.label} <b>{size(part.bytes)}</b> {percent(part.bytes / total)}
          </li>
        ))}
        {parts.length > 0 && (
          <li>
            <button type="button" class="link" aria-expanded={isExplained} onClick={() => setExplained(!isExplained)}>
              What are these?
            </button>
          </li>
        )}
      </ul>
      {isExplained && (
        <dl class="glossary">
          {parts.flatMap(({ label, meaning }) => [<dt key={label}>{label}</dt>, <dd key={meaning}>{meaning}</dd>])}
        </dl>
      )}
    </div>
  );
}
