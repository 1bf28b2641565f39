import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { css, palette } from "../canvas/palette";
import { itemOf } from "../core/blobs";
import { asResult, pool } from "../core/pool";
import type { MarkedRegion, SelectionView, Source } from "../core/types";
import { SolidButton } from "../solid/Solid";
import { type Load, regionsOf, type Subject, withinLimit } from "../solid/subject";
import { columnKey, type Dimension, layerOf } from "../state/model";
import type { Ran } from "../state/operations";

/** In chunks. A larger area shows its middle. */
const [MARGIN, MAX_SIDE] = [2, 96];

/** In chunks. */
interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  isCut: boolean;
}

function* selectedChunks(regions: MarkedRegion[]): Generator<[x: number, z: number]> {
  for (const { x, z, marks } of regions) {
    const span = Math.sqrt(marks.length);
    for (let at = 0; at < marks.length; at++)
      if (marks[at]) yield [x * span + (at % span), z * span + Math.floor(at / span)];
  }
}

/** In chunks, the last two exclusive. */
function boundsOf({ regions }: SelectionView): [left: number, top: number, right: number, bottom: number] {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, z] of selectedChunks(regions))
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, z), Math.max(right, x + 1), Math.max(bottom, z + 1)];
  return [left, top, right, bottom];
}

function frameAround(area: SelectionView): Frame {
  const [left, top, right, bottom] = boundsOf(area);
  const [across, down] = [right - left + 2 * MARGIN, bottom - top + 2 * MARGIN];
  const height = Math.min(MAX_SIDE, Math.max(down, Math.ceil((across * 2) / 3)));
  const width = Math.min(MAX_SIDE, Math.max(across, Math.ceil((height * 3) / 2)));
  const isCut = Math.max(across, down) > MAX_SIDE;
  return {
    left: Math.floor((left + right - width) / 2),
    top: Math.floor((top + bottom - height) / 2),
    width,
    height,
    isCut,
  };
}

/** A region's terrain file as it is, or as the written jobs leave it. */
function terrainAt(dimension: Dimension, x: number, z: number, ran: Ran[]): Source | undefined {
  const entry = dimension.columns.get(columnKey(x, z))?.entries.find((entry) => layerOf(entry) === 0);
  for (const { regions, files, removed } of ran) {
    const result = regions.find(
      ({ checked: { summary } }) => String(summary.region) === String([x, 0, z]) && !summary.layer,
    );
    const file = files.find(({ path }) => path === result?.path);
    const folder = file?.path.slice(0, file.path.lastIndexOf("/") + 1) ?? "";
    const sides = files.filter((side) => side !== file && side.path.startsWith(folder)).map(itemOf);
    if (file)
      return {
        item: itemOf(file),
        sides: [...(entry?.source.sides ?? []), ...sides],
        wholeFolder: true,
        level: entry?.source.level,
      };
    if (entry && removed.includes(entry.file)) return undefined;
  }
  return entry?.source;
}

/** Draws the terrain, and an outline around what is selected. */
async function draw(
  context: CanvasRenderingContext2D,
  frame: Frame,
  { dimension, area }: Props,
  ran: Ran[],
  signal: AbortSignal,
): Promise<void> {
  const [chunk, span] = [context.canvas.width / frame.width, dimension.span];
  context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  for (let z = Math.floor(frame.top / span); z * span < frame.top + frame.height; z++) {
    for (let x = Math.floor(frame.left / span); x * span < frame.left + frame.width; x++) {
      const source = terrainAt(dimension, x, z, ran);
      const picture =
        source &&
        (await pool.run((core) => core.call("tileOf", source, "terrain", undefined, 16 * span)).catch(asResult));
      if (signal.aborted) return;
      if (!picture || picture instanceof Error) continue;
      context.imageSmoothingEnabled = false;
      context.drawImage(
        picture,
        (x * span - frame.left) * chunk,
        (z * span - frame.top) * chunk,
        span * chunk,
        span * chunk,
      );
      picture.close();
    }
  }
  const marks = new Map(area.regions.map(({ x, z, marks }) => [columnKey(x, z), marks]));
  const isSelected = (x: number, z: number): boolean =>
    Boolean(
      marks.get(columnKey(Math.floor(x / span), Math.floor(z / span)))?.[(x & (span - 1)) + span * (z & (span - 1))],
    );
  const edges = new Path2D();
  for (let row = 0; row < frame.height; row++) {
    for (let column = 0; column < frame.width; column++) {
      const [x, z] = [frame.left + column, frame.top + row];
      if (isSelected(x, z) !== isSelected(x - 1, z)) edges.rect(column * chunk, row * chunk, 0, chunk);
      if (isSelected(x, z) !== isSelected(x, z - 1)) edges.rect(column * chunk, row * chunk, chunk, 0);
    }
  }
  for (const [colour, lineWidth] of [
    [palette.peek().surface, 7],
    [palette.peek().overlap, 3],
  ] as const) {
    Object.assign(context, { strokeStyle: css(colour), lineWidth, lineJoin: "round" });
    context.stroke(edges);
  }
}

interface Props {
  dimension: Dimension;
  area: SelectionView;
  /** The written jobs, once they are ready. */
  ran: Ran[] | undefined;
}

function Picture({ title, frame, ...props }: Props & { title: string; frame: Frame }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chunk = 16 * Math.ceil(900 / (16 * frame.width));
  useLayoutEffect(() => {
    const [context, stop] = [canvas.current?.getContext("2d"), new AbortController()];
    // A plan that is replaced while it is drawn has released its files, and the next one draws again.
    if (context && props.ran) draw(context, frame, props, props.ran, stop.signal).catch(() => undefined);
    return () => stop.abort();
  }, [frame, props.ran]);
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <canvas
        ref={canvas}
        width={frame.width * chunk}
        height={frame.height * chunk}
        role="img"
        aria-label={`The area from above: ${title}`}
      />
    </figure>
  );
}

const UNCHANGED: Ran[] = [];

/** The selected chunks with one more around them, now and after the rollback. */
async function bothInSolid({ dimension, area }: Props, ran: Ran[]): Promise<Subject> {
  const [left, top, right, bottom] = boundsOf(area);
  const { plot, notice } = await withinLimit({ from: [left - 1, top - 1], to: [right, bottom] });
  const loadsOf = (jobs: Ran[]): Load[] =>
    regionsOf(plot, dimension.span)
      .flatMap(([x, z]) => terrainAt(dimension, x, z, jobs) ?? [])
      .map((source) => ({ source, take: { plot } }));
  return {
    sides: [
      { title: "Now", loads: loadsOf(UNCHANGED) },
      { title: "After the rollback", loads: loadsOf(ran) },
    ],
    notice,
  };
}

/** The selected area from above, as it is and as a rollback leaves it. */
export function AreaPreview(props: Props): VNode {
  const frame = useMemo(() => frameAround(props.area), [props.area]);
  const { ran } = props;
  return (
    <div class="area-preview">
      <Picture {...props} ran={UNCHANGED} title="Now" frame={frame} />
      <Picture {...props} title="After the rollback" frame={frame} />
      {ran && (
        <div>
          <SolidButton label="Both in 3D" title="What the rollback does" subject={() => bothInSolid(props, ran)} />
        </div>
      )}
      {frame.isCut && <p class="muted">The area is large, so only its middle is shown.</p>}
    </div>
  );
}
