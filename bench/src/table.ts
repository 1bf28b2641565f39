// Figures, each beside its target.

export type Target = { atMost: number } | { atLeast: number };

export const milliseconds = (value: number): string => `${value.toFixed(value < 100 ? 1 : 0)} ms`;
export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;

export function row(work: string, figures: string, value: number, target: Target, unit = "×"): void {
  const [bound, met] =
    "atMost" in target
      ? [`≤ ${Number(target.atMost.toFixed(2))}`, value <= target.atMost]
      : [`≥ ${target.atLeast}`, value >= target.atLeast];
  const verdict = Number.isNaN(value) ? "not measured" : met ? "met" : "MISSED";
  const shown = `${value.toFixed(unit === "×" ? 2 : 0)}${unit}`;
  console.log(
    `  ${work.padEnd(44)}${figures.padStart(22)}${shown.padStart(10)}   ${(bound + unit).padEnd(10)}${verdict}`,
  );
}

export function ratio(work: string, over: number, under: number, target: Target, format = milliseconds): void {
  row(work, `${format(over)} / ${format(under)}`, over / under, target);
}
