import type { VNode } from "preact";
import { css, RAMP_GRADIENT } from "./palette";
import type { Paint } from "./raster";

export interface Key extends Paint {
  label: string;
}

export interface Scale {
  low: string;
  high: string;
}

export function Swatch({ colour, pattern }: Paint): VNode {
  return <i class={`swatch ${pattern ?? ""}`} style={{ backgroundColor: css(colour) }} />;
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
