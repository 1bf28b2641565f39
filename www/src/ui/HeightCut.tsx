import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Slider } from "./controls";

const [LOWEST, HIGHEST] = [-64, 320];
/** Each new height redraws every region in view, so the slider settles first. */
const SETTLE_MILLISECONDS = 200;

/** At its right end there is no cut. */
export function HeightCut({
  cut,
  onChange,
}: {
  cut: number | undefined;
  onChange(cut: number | undefined): void;
}): VNode {
  const [height, setHeight] = useState(cut ?? HIGHEST);
  useEffect(() => {
    const timer = setTimeout(() => onChange(height === HIGHEST ? undefined : height), SETTLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [height]);
  return (
    <Slider
      label={height === HIGHEST ? "No cut" : `y ≤ ${height}`}
      name="Height cut"
      value={height}
      low={LOWEST}
      high={HIGHEST}
      onChange={setHeight}
    />
  );
}
