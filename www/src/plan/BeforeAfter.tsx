import type { VNode } from "preact";
import { kindKey } from "../canvas/colouring";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import type { ByteKind, Overview } from "../core/types";
import { StatusMark } from "../ui/controls";
import { sizeChange } from "./Consequences";
import { MiniMap } from "./MiniMap";
import type { Planning } from "./use-plan";

const KINDS: ByteKind[] = ["payload", "padding", "header", "free", "orphan", "damaged", "overlap"];

export function BeforeAfter({ view, planning: { ran, summary } }: { view: Overview; planning: Planning }): VNode {
  const regions = (summary?.skipped.length === 0 && ran?.[0]?.regions) || [];
  const [after] = regions;
  const verdicts = regions.map(({ checked }) => checked.summary.verdict);
  const worst = verdicts.find(({ severity }) => severity) ?? verdicts[0];
  const scale = Math.max(view.size, (after?.cells?.kind.length ?? 0) * (after?.cells?.size ?? 0));
  return (
    <div>
      {view.format !== "nbt" && (
        <>
          <MiniMap title="Before" cells={view.cells} scale={scale} />
          {regions.length < 2 && <MiniMap title="After" cells={after?.cells} scale={scale} />}
          {regions.length > 1 &&
            regions.map(({ path, cells }) => (
              <MiniMap key={path} title={`After: ${path.split("/").slice(-2).join("/")}`} cells={cells} scale={scale} />
            ))}
          <Legend keys={KINDS.map((kind) => kindKey(kind, palette.value, view.hasUnlisted))} />
        </>
      )}
      {summary?.sizes && worst && (
        <p class="with-mark result">
          {/* A sound result gets no tick if chunks were lost on the way. */}
          <StatusMark status={worst.severity ?? (summary.lossless ? "healthy" : "note")} />
          <span>
            <b>{summary.changed > 0 ? sizeChange(summary.sizes) : "Nothing changes."}</b> The result was opened and
            checked again. {worst.text}
          </span>
        </p>
      )}
    </div>
  );
}
