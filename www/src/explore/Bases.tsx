import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { count } from "../core/format";
import { pool } from "../core/pool";
import type { Base } from "../core/types";
import { gameTime } from "../map/overlays";
import { mapDataRevision } from "../state/map-data";
import { columnKey, type Dimension, spanOf, type World } from "../state/model";
import { pick } from "../state/navigation";
import { revision, utilityWorker } from "../state/workers";
import { Empty } from "../ui/controls";
import { useAnswer } from "../ui/hooks";

/** Blocks along the side of a thumbnail. */
const SIDE = 64;

interface Ranked {
  dimension: Dimension;
  base: Base;
}

async function rank({ dimensions }: World): Promise<Ranked[]> {
  const current = dimensions.filter(({ isLeftover }) => !isLeftover);
  const candidates = current.map(({ entries }) => entries.flatMap(({ mapData }) => mapData?.bases ?? []));
  const ranked = await utilityWorker.call("rankBases", candidates);
  return ranked.flatMap(([at, base]) => (current[at] ? [{ dimension: current[at], base }] : []));
}

async function draw(
  context: CanvasRenderingContext2D,
  { dimension, base }: Ranked,
  signal: AbortSignal,
): Promise<void> {
  const [left, top, blocks] = [base.position[0] - SIDE / 2, base.position[2] - SIDE / 2, 16 * spanOf(dimension)];
  const regionsAlong = (start: number): Set<number> =>
    new Set([start, start + SIDE - 1].map((block) => Math.floor(block / blocks)));
  const frame = { from: [left, top], to: [left + SIDE - 1, top + SIDE - 1], blocksPerPixel: 1 } satisfies {
    from: [number, number];
    to: [number, number];
    blocksPerPixel: number;
  };
  for (const x of regionsAlong(left)) {
    for (const z of regionsAlong(top)) {
      const source = dimension.columns.get(columnKey(x, z))?.entries.find(({ mapData }) => mapData?.sketch)?.source;
      if (!source || signal.aborted) continue;
      const piece = await pool.run((core) => core.call("pieceOf", source, frame, [x, z], undefined, undefined));
      if (piece.width > 0)
        context.putImageData(new ImageData(new Uint8ClampedArray(piece.pixels), piece.width), piece.left, piece.top);
    }
  }
}

function BaseRow({ ranked, place }: { ranked: Ranked; place: number }): VNode {
  const { dimension, base } = ranked;
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const [context, stop] = [canvas.current?.getContext("2d"), new AbortController()];
    // A file that cannot be read is reported by the check.
    if (context) draw(context, ranked, stop.signal).catch(() => undefined);
    return () => stop.abort();
  }, []);
  const about = [
    base.ticks !== undefined && `players were near for ${gameTime(base.ticks)}`,
    base.fittings > 0 ? `${count(base.fittings, "thing")} set up, such as chests, beds and signs` : "nothing set up",
  ].filter(Boolean);
  return (
    <li>
      <button
        type="button"
        onClick={() => pick({ dimension, position: base.position, title: `Base ${place}`, flies: true })}
      >
        <canvas ref={canvas} width={SIDE} height={SIDE} />
        <span>
          <b>
            {place}. {dimension.name}, x {base.position[0]}, z {base.position[2]}
          </b>
          <span class="muted">{about.join("; ")}</span>
        </span>
      </button>
    </li>
  );
}

/** The places that were lived in and built on, the likeliest base first. */
export function Bases({ world }: { world: World }): VNode | null {
  // A world changes in place.
  void revision.value;
  const { checked, files } = world.status.totals;
  const bases = useAnswer(
    () => (checked === files ? rank(world) : undefined),
    [checked === files, mapDataRevision.value],
  );
  if (checked < files) return <Empty>Bases are ranked once every file is checked.</Empty>;
  if (bases?.length === 0)
    return (
      <Empty>
        No place here shows signs of having been lived in or built on. Under Players and pins, a player's card shows
        where they last stood.
      </Empty>
    );
  return (
    <>
      {bases?.every(({ base }) => base.fittings === 0) && (
        <p class="muted">No chests, beds or signs were found, so this goes only by how long players stayed.</p>
      )}
      <ol class="bases" aria-label="Bases">
        {bases?.map((ranked, at) => (
          <BaseRow key={`${ranked.dimension.id} ${ranked.base.position}`} ranked={ranked} place={at + 1} />
        ))}
      </ol>
    </>
  );
}
