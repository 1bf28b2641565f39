import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { openView, viewer } from "../state/open-file";
import { useAnswer } from "../ui/hooks";

export function squareImage(rgba: Uint8Array): ImageData {
  return new ImageData(new Uint8ClampedArray(rgba), Math.sqrt(rgba.length / 4));
}

/** A chunk from above, so that people can recognise their build. Nothing if it has no blocks. */
export function Thumbnail({ record }: { record: number }): VNode | null {
  const canvas = useRef<HTMLCanvasElement>(null);
  const rgba = useAnswer(() => viewer.call("thumbnail", record), [record, openView.value]);
  useLayoutEffect(() => {
    if (rgba) canvas.current?.getContext("2d")?.putImageData(squareImage(rgba), 0, 0);
  }, [rgba]);
  return rgba ? <canvas ref={canvas} class="thumbnail" width={16} height={16} /> : null;
}
