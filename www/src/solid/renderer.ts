// Draws the core's meshes with WebGL 2. It keeps no animation: a frame is drawn when something has changed.

import * as twgl from "twgl.js";
import type { MeshView } from "../core/types";
import { eyeOf, type Orbit, projectionOf, type Vector } from "./orbit";
import { BOXES, FACES, QUADS_A_ROW, SMOOTH } from "./shaders";

const [QUAD_BYTES, VERTEX_BYTES, BOX_BYTES] = [16, 24, 24];
const TRIANGLES = [0, 1, 2, 2, 1, 3];

/** Boxes of one kind, as six numbers each. */
export interface Boxes {
  boxes: ArrayLike<number>;
  /** As #rrggbb. */
  colour: string;
  fill: number;
  showsThrough?: boolean;
}

/** A buffer on the graphics card, and how its program reads it. */
interface Batch {
  array: twgl.VertexArrayInfo;
  buffer: WebGLBuffer;
  count: number;
}

interface Quads {
  texture: WebGLTexture;
  count: number;
}

interface Column {
  shift: Vector;
  opaque: Quads | undefined;
  clear: Quads | undefined;
  smooth: Batch | undefined;
}

interface Side {
  columns: Map<string, Column>;
  boxes: Map<string, Boxes & { batch: Batch | undefined }>;
}

type Layout = Record<string, Omit<twgl.AttribInfo, "buffer">>;

export class Renderer {
  readonly #gl: WebGL2RenderingContext;
  readonly #programs: Record<"faces" | "smooth" | "boxes", twgl.ProgramInfo>;
  readonly #sides: Side[];
  readonly #origin: Vector;
  /** All faces share its indexes, which are enough for `indexed` of them. */
  readonly #quadArray: WebGLVertexArrayObject;
  #indexed = 0;

  /** `origin` is the block that positions count from. Its height is the one that the meshes count from. */
  constructor(gl: WebGL2RenderingContext, sides: number, origin: Vector) {
    const program = (sources: string[]): twgl.ProgramInfo => {
      const info = twgl.createProgramInfo(gl, sources, () => undefined);
      if (!info) throw new Error("The graphics driver refused the shaders.");
      return info;
    };
    this.#gl = gl;
    this.#origin = origin;
    this.#quadArray = gl.createVertexArray();
    gl.bindVertexArray(this.#quadArray);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    this.#programs = { faces: program(FACES), smooth: program(SMOOTH), boxes: program(BOXES) };
    this.#sides = Array.from({ length: sides }, () => ({ columns: new Map(), boxes: new Map() }));
  }

  #batch(program: twgl.ProgramInfo, data: ArrayBufferView, stride: number, layout: Layout): Batch | undefined {
    if (data.byteLength === 0) return undefined;
    const buffer = twgl.createBufferFromTypedArray(this.#gl, data);
    const attribs = Object.fromEntries(Object.entries(layout).map(([name, own]) => [name, { ...own, buffer, stride }]));
    const array = twgl.createVertexArrayInfo(this.#gl, program, { attribs, numElements: 0 });
    return { array, buffer, count: data.byteLength / stride };
  }

  #free(batch: Batch | undefined): void {
    this.#gl.deleteBuffer(batch?.buffer ?? null);
    this.#gl.deleteVertexArray((batch?.array.vertexArrayObject as WebGLVertexArrayObject | undefined) ?? null);
  }

  #quads(bytes: Uint8Array): Quads | undefined {
    const [gl, count] = [this.#gl, bytes.length / QUAD_BYTES];
    if (count === 0) return undefined;
    const height = Math.ceil(count / QUADS_A_ROW);
    const src = new Uint32Array(4 * QUADS_A_ROW * height);
    new Uint8Array(src.buffer).set(bytes);
    if (count > this.#indexed) {
      this.#indexed = 2 * count;
      const indexes = new Uint32Array(6 * this.#indexed).map(
        (_, at) => 4 * Math.floor(at / 6) + (TRIANGLES[at % 6] ?? 0),
      );
      gl.bindVertexArray(this.#quadArray);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indexes, gl.STATIC_DRAW);
    }
    const options = { src, width: QUADS_A_ROW, height, internalFormat: gl.RGBA32UI, minMag: gl.NEAREST, auto: false };
    return { texture: twgl.createTexture(gl, options), count };
  }

  setColumn(side: number, x: number, z: number, mesh: MeshView): void {
    const [columns, key] = [this.#sides[side]?.columns, `${x},${z}`];
    const earlier = columns?.get(key);
    for (const quads of [earlier?.opaque, earlier?.clear]) this.#gl.deleteTexture(quads?.texture ?? null);
    this.#free(earlier?.smooth);
    const vertices = { position: { numComponents: 3, offset: 0 }, normal: { numComponents: 3, offset: 12 } };
    columns?.set(key, {
      shift: [16 * x - this.#origin[0], 0, 16 * z - this.#origin[2]],
      opaque: this.#quads(mesh.opaque),
      clear: this.#quads(mesh.clear),
      smooth: this.#batch(this.#programs.smooth, mesh.smooth, VERTEX_BYTES, vertices),
    });
  }

  /** Boxes that start above `cut` are left out, unless they show through. */
  setBoxes(side: number, name: string, kind: Boxes, cut?: number): void {
    const numbers: number[] = [];
    for (let at = 0; at < kind.boxes.length; at += 6) {
      const box = Array.from({ length: 6 }, (_, part) => kind.boxes[at + part] ?? 0);
      if (kind.showsThrough || cut === undefined || (box[1] ?? 0) <= cut)
        numbers.push(...box.map((value, part) => value - (this.#origin[part] ?? 0)));
    }
    const layout = {
      corner: { numComponents: 3, offset: 0, divisor: 1 },
      size: { numComponents: 3, offset: 12, divisor: 1 },
    };
    this.#free(this.#sides[side]?.boxes.get(name)?.batch);
    const batch = this.#batch(this.#programs.boxes, Float32Array.from(numbers), BOX_BYTES, layout);
    this.#sides[side]?.boxes.set(name, { ...kind, batch });
  }

  /** Two copies lie side by side, or one over the other on a tall canvas. In the canvas's pixels, from the top left. */
  viewOf(side: number): [left: number, top: number, width: number, height: number] {
    const [{ width, height }, sides] = [this.#gl.canvas, this.#sides.length];
    return width >= height
      ? [(side * width) / sides, 0, width / sides, height]
      : [0, (side * height) / sides, width, height / sides];
  }

  draw(orbit: Orbit): void {
    const gl = this.#gl;
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    for (const [at, side] of this.#sides.entries()) {
      const [left, top, width, height] = this.viewOf(at);
      gl.viewport(left, gl.canvas.height - top - height, width, height);
      this.#drawSide(side, { projection: projectionOf(orbit, width / height), eye: eyeOf(orbit) });
    }
  }

  #drawSide({ columns, boxes }: Side, camera: object): void {
    const [gl, { faces, smooth, boxes: outlines }] = [this.#gl, this.#programs];
    const use = (program: twgl.ProgramInfo): void => {
      gl.useProgram(program.program);
      twgl.setUniforms(program, camera);
    };
    const bind = (program: twgl.ProgramInfo, { array }: Batch, uniforms: object): void => {
      twgl.setBuffersAndAttributes(gl, program, array);
      twgl.setUniforms(program, uniforms);
    };
    const drawFaces = (kind: "opaque" | "clear"): void => {
      use(faces);
      gl.bindVertexArray(this.#quadArray);
      for (const { [kind]: quads, shift } of columns.values()) {
        if (!quads) continue;
        twgl.setUniforms(faces, { shift, quads: quads.texture });
        gl.drawElements(gl.TRIANGLES, 6 * quads.count, gl.UNSIGNED_INT, 0);
      }
    };
    gl.enable(gl.DEPTH_TEST);
    gl.depthMask(true);
    gl.disable(gl.CULL_FACE);
    use(smooth);
    for (const { smooth: batch, shift } of columns.values()) {
      if (!batch) continue;
      bind(smooth, batch, { shift });
      gl.drawArrays(gl.TRIANGLES, 0, batch.count);
    }
    gl.enable(gl.CULL_FACE);
    drawFaces("opaque");
    gl.depthMask(false);
    drawFaces("clear");
    gl.disable(gl.CULL_FACE);
    use(outlines);
    for (const { batch, colour, fill, showsThrough } of boxes.values()) {
      if (!batch) continue;
      const tint = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255);
      if (showsThrough) gl.disable(gl.DEPTH_TEST);
      else gl.enable(gl.DEPTH_TEST);
      bind(outlines, batch, { tint, fill, stroke: 0.8 * devicePixelRatio });
      gl.drawArraysInstanced(gl.TRIANGLES, 0, 36, batch.count);
    }
  }
}
