import type { VNode } from "preact";
import { css, RAMP_GRADIENT } from "./palette";
import type { Paint } from "./raster";

export interface Key extends Paint {
  label: string;
  /** Drawn as a frame rather than a fill. */
  outlined?: boolean;
  round?: boolean;
}

export interface Scale {
  low: string;
  high: string;
}

export function Swatch({ colour, pattern, outlined, round }: Omit<Key, "label">): VNode {
  return (
    <i
      class={`swatch ${pattern ?? ""}${round ? " round" : ""}`}
      style={outlined ? { border: `2px solid ${css(colour)}` } : { backgroundColor: css(colour) }}
    />
  );
}

export function Legend({ keys, scale }: { keys: Key[]; scale?: Scale | undefined }): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      {scale && (
        <li>
          {scale.low}
          <i class="swatch scale" style={{ backgroundImage: RAMP_GRADIENT }} />
          {scale.high}
        </li>
      )}
      {keys.map((key) => (
        <li key={key.label}>
          <Swatch {...key} />
          {key.label}
        </li>
      ))}
    </ul>
  );
}
