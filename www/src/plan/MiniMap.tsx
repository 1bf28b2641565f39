import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { palette } from "../canvas/palette";
import { drawSectors, fittingCell, flowOf } from "../canvas/sector-picture";
import type { SectorCells } from "../core/types";
import { useSize } from "../ui/hooks";

interface Props {
  title: string;
  cells: SectorCells | undefined;
  /** The bytes that would fill the picture, so that two maps share a scale. */
  scale: number;
}

export function MiniMap({ title, cells, scale }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const colours = palette.value;
  useLayoutEffect(() => {
    if (!cells) return;
    const [width, height] = [Math.floor(size.width * devicePixelRatio), Math.floor(size.height * devicePixelRatio)];
    const cell = fittingCell(Math.ceil(scale / cells.size), width, height);
    drawSectors(cells, flowOf(cells.kind.length, width, cell), { left: 0, top: 0, width, height }, colours).show(
      canvas.current,
    );
  }, [cells, scale, size, colours]);
  return (
    <figure class="mini-map">
      <figcaption>{title}</figcaption>
      <div ref={frame}>{cells && <canvas ref={canvas} />}</div>
    </figure>
  );
}
