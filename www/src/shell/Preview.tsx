import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Core } from "../core/client";
import { MiniMap } from "../plan/MiniMap";
import type { Preview as Drawn } from "../worker/tasks";

/** The start page is drawn first, and someone who drops a file at once need not share a core with this. */
const DELAY_MILLISECONDS = 150;

let known: Drawn | undefined;

/** A generated region, as a map and as a sector map. */
export function Preview(): VNode {
  const [drawn, setDrawn] = useState(known);
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const core = new Core();
    const draw = async (): Promise<void> => {
      if (known) return;
      known = await core.call("preview");
      setDrawn(known);
      await core.call("practiseOnPreview");
      core.stop();
    };
    // The page works without it.
    const timer = setTimeout(() => draw().catch(() => undefined), DELAY_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      core.stop();
    };
  }, []);
  useLayoutEffect(() => {
    if (drawn) canvas.current?.getContext("2d")?.drawImage(drawn.terrain, 0, 0);
  }, [drawn]);
  return (
    <div class="preview">
      <figure>
        <figcaption>A map of the world, with its players and anything that you search for</figcaption>
        <div>
          {drawn && (
            <canvas
              ref={canvas}
              width={drawn.terrain.width}
              height={drawn.terrain.height}
              role="img"
              aria-label="An example of a map"
            />
          )}
        </div>
      </figure>
      <MiniMap
        title="A sector map of each file: data, wasted space and damage"
        cells={drawn?.cells}
        scale={drawn ? drawn.cells.size * drawn.cells.kind.length : 1}
      />
    </div>
  );
}
