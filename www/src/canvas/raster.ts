import type { Colour } from "./palette";
import { mix } from "./palette";

/** A second signal besides colour. */
export type Pattern = "stripes" | "cross" | "dots";

export interface Paint {
  colour: Colour;
  pattern?: Pattern | undefined;
}

const WHITE = 0xffffffff;

/** Pixels written directly, so that drawing costs the canvas's area however many cells it shows. */
export class Raster {
  readonly image: ImageData;
  readonly #pixels: Uint32Array;
  readonly #stroke = Math.max(1, Math.round(devicePixelRatio));

  constructor(width: number, height: number) {
    this.image = new ImageData(Math.max(1, width), Math.max(1, height));
    this.#pixels = new Uint32Array(this.image.data.buffer);
  }

  rect(x: number, y: number, width: number, height: number, colour: Colour, pattern?: Pattern): void {
    const stride = this.image.width;
    const [left, right, bottom] = [
      Math.max(0, x),
      Math.min(stride, x + width),
      Math.min(this.image.height, y + height),
    ];
    if (left >= right) return;
    const marked = pattern !== undefined && height >= 5 * this.#stroke;
    const mark = marked ? mix(colour, WHITE, 0.6) : colour;
    const pixels = this.#pixels;
    for (let row = Math.max(0, y); row < bottom; row++) {
      // For rows this short, `fill` costs more to call than the loop does to run.
      for (let at = row * stride + left, end = row * stride + right; at < end; at++) pixels[at] = colour;
      if (!marked) continue;
      for (let column = left; column < right; column++) {
        if (this.#isMarked(pattern, column, row - y)) pixels[row * stride + column] = mark;
      }
    }
  }

  #isMarked(pattern: Pattern, x: number, y: number): boolean {
    const period = 6 * this.#stroke;
    const rising = (x + y) % period < this.#stroke;
    const falling = (x - (y % period) + period) % period < this.#stroke;
    if (pattern === "dots") return x % (period / 2) < this.#stroke && y % (period / 2) < this.#stroke;
    return rising || (pattern === "cross" && falling);
  }

  /** Sizes the canvas to its pixels, so that it is sharp on any screen, and draws them. */
  show(canvas: HTMLCanvasElement | null): CanvasRenderingContext2D | undefined {
    const context = canvas?.getContext("2d");
    if (!canvas || !context) return undefined;
    const { width, height } = this.image;
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      Object.assign(canvas.style, { width: `${width / devicePixelRatio}px`, height: `${height / devicePixelRatio}px` });
    }
    context.putImageData(this.image, 0, 0);
    return context;
  }
}

/** A pointer's position in a canvas's own pixels. */
export function pointIn(event: MouseEvent, canvas: HTMLElement): [x: number, y: number] {
  const box = canvas.getBoundingClientRect();
  return [(event.clientX - box.left) * devicePixelRatio, (event.clientY - box.top) * devicePixelRatio];
}

/** Frames a box in two colours, so that it shows on any background. */
export function outline(
  context: CanvasRenderingContext2D,
  box: [number, number, number, number],
  ink: string,
  halo: string,
  weight: number,
): void {
  for (const [colour, width] of [
    [halo, weight + 2],
    [ink, weight],
  ] as const) {
    context.strokeStyle = colour;
    context.lineWidth = width * devicePixelRatio;
    context.strokeRect(...box);
  }
}

/** The step that an arrow key makes in a grid. */
export function arrowStep(key: string): [across: number, down: number] | undefined {
  const steps: Record<string, [number, number]> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  return steps[key];
}
