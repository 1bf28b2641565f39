import type { VNode } from "preact";
import { kindKey } from "../canvas/colouring";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import type { Kind, Overview } from "../core/types";
import { StatusMark } from "../ui/controls";
import type { Outcome } from "../worker/tasks";
import { sizeChange } from "./Consequences";
import { MiniMap } from "./MiniMap";

const KINDS: Kind[] = ["payload", "padding", "header", "free", "orphan", "damaged", "overlap"];

interface Props {
  view: Overview;
  outcome: Outcome | undefined;
  /** A sound result gets no tick if chunks were lost on the way. */
  loses: boolean;
}

export function BeforeAfter({ view, outcome, loses }: Props): VNode {
  const after = outcome?.regions[0];
  const worst = outcome?.regions.find(({ verdict }) => verdict.severity) ?? after;
  const scale = Math.max(view.size, (after?.cells.kind.length ?? 0) * (after?.cells.size ?? 0));
  return (
    <div>
      {view.format !== "nbt" && (
        <>
          <MiniMap title="Before" cells={view.cells} scale={scale} />
          <MiniMap
            title={outcome && outcome.regions.length > 1 ? `After: ${after?.path}` : "After"}
            cells={after?.cells}
            scale={scale}
          />
          <Legend keys={KINDS.map((kind) => kindKey(kind, palette.value))} />
        </>
      )}
      {outcome && worst && (
        <p class="with-mark result">
          <StatusMark status={worst.verdict.severity ?? (loses ? "note" : "healthy")} />
          <span>
            <b>{outcome.files.length > 0 ? sizeChange(outcome.bytesBefore, outcome.bytesAfter) : "Nothing changes."}</b>{" "}
            The result was opened and checked again. {worst.verdict.text}
          </span>
        </p>
      )}
    </div>
  );
}
