import type { SectorCells } from "../core/types";
import { kindKey, type Scheme } from "./colouring";
import { mix, type Palette } from "./palette";
import { Raster } from "./raster";

/** Where cells go, in device pixels. */
export interface Flow {
  cell: number;
  columns: number;
  rows: number;
}

export function flowOf(cells: number, width: number, cell: number): Flow {
  const columns = Math.max(1, Math.floor(width / cell));
  return { cell, columns, rows: Math.ceil(cells / columns) };
}

/** The largest cells that show the whole file at once. */
export function fittingCell(cells: number, width: number, height: number): number {
  let cell = Math.round(30 * devicePixelRatio);
  while (cell > 1 && flowOf(cells, width, cell).rows * cell > height) cell--;
  return cell;
}

export interface Window {
  left: number;
  /** How far the map is scrolled. */
  top: number;
  width: number;
  height: number;
}

/** Draws the rows in view. A record is one bar, filled as far as its data goes. */
export function drawSectors(cells: SectorCells, flow: Flow, window: Window, colours: Palette, scheme?: Scheme): Raster {
  const { cell, columns } = flow;
  const raster = new Raster(window.width, window.height);
  const keys = cells.kindNames.map((kind) => kindKey(kind, colours));
  const [payload, padding] = [cells.kindNames.indexOf("payload"), cells.kindNames.indexOf("padding")];
  const gap = cell < 5 ? 0 : cell < 14 * devicePixelRatio ? 1 : Math.round(2 * devicePixelRatio);
  const last = Math.min(cells.kind.length, Math.ceil((window.top + window.height) / cell) * columns);
  for (let index = Math.floor(window.top / cell) * columns; index < last; index++) {
    const [kind, owner, column] = [cells.kind[index] ?? 0, cells.owner[index] ?? -1, index % columns];
    const [x, y] = [window.left + column * cell, ((index - column) / columns) * cell - window.top];
    const isData = kind === payload || kind === padding;
    const paint = (scheme && isData && owner >= 0 ? scheme.paint(owner) : keys[isData ? payload : kind]) ?? {
      colour: 0,
    };
    const continues = gap > 0 && owner >= 0 && cells.owner[index + 1] === owner && column + 1 < columns;
    const [width, height] = [continues ? cell : cell - gap, cell - gap];
    const fill = isData ? (cells.fill[index] ?? 0) / 255 : 1;
    if (fill === 1) {
      raster.rect(x, y, width, height, paint.colour, paint.pattern);
    } else {
      const rest = scheme ? mix(paint.colour, colours.surface, 0.68) : colours.padding;
      raster.rect(x, y, width, height, cell < 3 ? mix(rest, paint.colour, fill) : rest);
      if (cell >= 3) raster.rect(x, y, Math.ceil(width * fill), height, paint.colour);
    }
    if (continues && cell >= 9) raster.rect(x + cell - 1, y, 1, height, mix(paint.colour, colours.surface, 0.3));
  }
  return raster;
}
