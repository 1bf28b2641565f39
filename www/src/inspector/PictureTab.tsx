import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Legend, Swatch } from "../canvas/Legend";
import { type Colour, category, mix, type Palette, palette, ramp } from "../canvas/palette";
import { pointIn, Raster } from "../canvas/raster";
import { clamp, number } from "../core/format";
import type { Axis, Slice, VolumeView } from "../core/types";
import { openView, viewer } from "../state/open-file";
import { Empty, Segments, Select, Slider } from "../ui/controls";
import { useAnswer, useSize } from "../ui/hooks";

const AXES = [
  ["y", "From above"],
  ["z", "Along x"],
  ["x", "Along z"],
] as const;

function colouring({ kinds, low, high }: VolumeView, colours: Palette): (value: number) => Colour {
  if (kinds.length === 0) return (value) => ramp(high > low ? (value - low) / (high - low) : 0.5);
  // The palette has seven colours, so each further round is paler.
  const own = new Map(
    kinds
      .filter(({ value }) => value !== 0)
      .map(({ value, colour }, rank) => [
        value,
        colour
          ? (0xff000000 | (colour[2] << 16) | (colour[1] << 8) | colour[0]) >>> 0
          : mix(category(rank), colours.ink, (Math.floor(rank / 7) % 3) * 0.3),
      ]),
  );
  return (value) => own.get(value) ?? (value === 0 ? colours.free : colours.unknown);
}

export function PictureTab({ record }: { record: number }): VNode | null {
  const volumes = useAnswer(
    async () => ({ record, all: await viewer.call("volumes", record) }),
    [record, openView.value],
  );
  const [chosen, setChosen] = useState(0);
  const [axis, setAxis] = useState<Axis>("y");
  const [wanted, setPosition] = useState<number | undefined>(undefined);
  const which = clamp(chosen, 0, (volumes?.all.length ?? 0) - 1);
  const volume = volumes?.all[which];
  const layers = volume?.size["xyz".indexOf(axis)] ?? 1;
  const position = clamp(wanted ?? (axis === "y" ? (volume?.surface ?? 0) : layers >> 1), 0, layers - 1);
  const slice = useAnswer(
    () => volumes && volume && viewer.call("slice", volumes.record, which, axis, position),
    [volume, axis, position],
  );
  const colours = palette.value;
  // An ore is nearly the colour of its stone, so one value can be picked out.
  const [lit, setLit] = useState<string | undefined>(undefined);
  const colourOf = useMemo(() => {
    const own = volume && colouring(volume, colours);
    const picked = volume?.kinds.find(({ label }) => label === lit)?.value;
    return own && ((value: number): Colour => (value === picked ? colours.hit : own(value)));
  }, [volume, colours, lit]);
  if (!volumes) return null;
  if (!volume || !colourOf) return <Empty>This record has nothing to draw.</Empty>;
  const look = (next: Axis): void => {
    setAxis(next);
    setPosition(undefined);
  };
  const labelOf = (value: number): string =>
    volume.kinds.find((kind) => kind.value === value)?.label ?? String(Number(value.toFixed(3)));
  const shown = position * volume.step + (axis === "y" ? volume.bottom : 0);
  return (
    <>
      <div class="toolbar wraps">
        <Select
          label="What to draw"
          value={which}
          options={volumes.all.map(({ name }, index) => [index, name] as const)}
          onChange={setChosen}
        />
        <span class="grow" />
        <Segments<Axis> label="Direction" value={axis} options={AXES} onChange={look} />
      </div>
      {layers > 1 && (
        <Slider
          label={`${axis} = ${shown}`}
          name="Slice"
          value={position}
          low={0}
          high={layers - 1}
          onChange={setPosition}
        />
      )}
      <div class="picture">
        {slice && <SliceCanvas slice={slice} colourOf={colourOf} labelOf={labelOf} />}
        {volume.kinds.length === 0 ? (
          <Legend keys={[]} scale={{ low: labelOf(volume.low), high: labelOf(volume.high) }} />
        ) : (
          <Counts volume={volume} colourOf={colourOf} lit={lit} onLight={setLit} />
        )}
      </div>
    </>
  );
}

interface CountsProps {
  volume: VolumeView;
  colourOf(value: number): Colour;
  lit: string | undefined;
  onLight(label: string | undefined): void;
}

function Counts({ volume, colourOf, lit, onLight }: CountsProps): VNode {
  return (
    <ul class="counts" aria-label="Counts">
      {volume.kinds.map(({ value, label, count }) => (
        <li key={value}>
          <button
            type="button"
            class="toolbar"
            title={label}
            aria-pressed={label === lit}
            onClick={() => onLight(label === lit ? undefined : label)}
          >
            <Swatch colour={colourOf(value)} />
            <span class="grow">{label}</span>
            <span class="muted">{number(count)}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

interface CanvasProps {
  slice: Slice;
  colourOf(value: number): Colour;
  labelOf(value: number): string;
}

function SliceCanvas({ slice: { width, height, values }, colourOf, labelOf }: CanvasProps): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  // A tall wall scrolls rather than shrinking to a thread.
  const cell = Math.max(
    1,
    Math.floor(Math.min(size.width / width, Math.max(size.height / height, 10)) * devicePixelRatio),
  );
  useLayoutEffect(() => {
    const raster = new Raster(width * cell, height * cell);
    for (const [index, value] of values.entries())
      raster.rect((index % width) * cell, Math.floor(index / width) * cell, cell, cell, colourOf(value));
    raster.show(canvas.current);
  }, [width, height, values, cell, colourOf]);
  const point = (event: MouseEvent): void => {
    const [x, y] = pointIn(event, event.currentTarget as HTMLElement);
    setPointed(values[Math.floor(y / cell) * width + Math.floor(x / cell)]);
  };
  const scrollable = { tabIndex: 0 };
  return (
    <div class="slice">
      <div ref={frame} {...scrollable}>
        <canvas
          ref={canvas}
          aria-label={`A slice of ${width} by ${height} values`}
          onPointerMove={point}
          onPointerLeave={() => setPointed(undefined)}
        />
      </div>
      <output class="readout">{pointed === undefined ? `${width} × ${height}` : labelOf(pointed)}</output>
    </div>
  );
}
