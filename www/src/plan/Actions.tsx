import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Action, Overview, Source } from "../core/types";
import { PlanDialog } from "./PlanDialog";

export function Actions({ view, source }: { view: Overview; source: Source }): VNode {
  const [action, setAction] = useState<Action | undefined>(undefined);
  const severity = view.verdict?.severity;
  const to = view.format === "anvil" ? "sectorfile" : "anvil";
  if (!view.convertible) return <span class="badge">Read-only: select a {view.noun} to download it</span>;
  return (
    <div class="actions">
      {view.writable && (
        <>
          <button
            type="button"
            class={severity === "error" ? "primary" : ""}
            onClick={() => setAction({ kind: "repair" })}
          >
            {severity ? "Repair…" : "Restore…"}
          </button>
          <button type="button" onClick={() => setAction({ kind: "compact" })}>
            Compact…
          </button>
        </>
      )}
      <button type="button" onClick={() => setAction({ kind: "convert", to })}>
        Convert…
      </button>
      {action && <PlanDialog key={action.kind} view={view} source={source} action={action} onChange={setAction} />}
    </div>
  );
}
