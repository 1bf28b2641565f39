import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { number, size } from "../core/format";

const BINS = 16;

interface Props {
  title: string;
  /** Sizes in bytes. */
  values: Uint32Array;
  /** No bin is narrower than this. */
  unit: number;
}

export function Histogram({ title, values, unit }: Props): VNode | null {
  const { bins, step, largest } = useMemo(() => {
    const largest = values.reduce((most, value) => Math.max(most, value), 0);
    const step = Math.max(1, Math.ceil(largest / BINS / unit)) * unit;
    const bins = Array.from({ length: Math.ceil(largest / step) }, (_, index) => ({
      upTo: (index + 1) * step,
      amount: 0,
    }));
    for (const value of values) {
      const bin = bins[Math.ceil(value / step) - 1];
      if (bin) bin.amount++;
    }
    return { bins, step, largest };
  }, [values, unit]);
  if (largest === 0) return null;
  const tallest = Math.max(...bins.map(({ amount }) => amount));
  const describe = (upTo: number, amount: number): string =>
    `${number(amount)} of ${size(upTo - step)} to ${size(upTo)}`;
  return (
    <figure class="histogram">
      <figcaption>{title}</figcaption>
      <ol>
        {bins.map(({ upTo, amount }) => (
          <li key={upTo} title={describe(upTo, amount)}>
            <i style={{ height: amount === 0 ? "0" : `max(2px, ${(100 * amount) / tallest}%)` }} />
            <span class="unseen">{describe(upTo, amount)}</span>
          </li>
        ))}
      </ol>
      <div class="axis">
        <span>0</span>
        <span>{size(bins.length * step)}</span>
      </div>
    </figure>
  );
}
