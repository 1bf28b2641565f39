import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Action, Overview, Source } from "../core/types";
import { CompareDialog, comparedWith } from "../data/CompareDialog";
import { EditBar } from "../data/EditBar";
import { regionExports } from "../data/export";
import { PlanDialog } from "../plan/PlanDialog";
import { changesInForce, history } from "../state/edits";
import { Menu } from "../ui/Menu";

function compare(others: Source[] | undefined): void {
  comparedWith.value = others;
}

export function Actions({ view, source }: { view: Overview; source: Source }): VNode {
  const [action, setAction] = useState<Action | undefined>(undefined);
  useLayoutEffect(() => () => compare(undefined), []);
  const severity = view.verdict?.severity;
  const offer = (label: string, next: Action, primary = false): VNode => (
    <button type="button" class={primary ? "primary" : ""} onClick={() => setAction(next)}>
      {label}
    </button>
  );
  // These work on the file as it was opened, and would leave the edits out.
  const isPlain = changesInForce.value.length === 0;
  return (
    <div class="actions">
      {history.value.changes.length > 0 && <EditBar onSave={() => setAction({ kind: "save" })} />}
      {!view.convertible && !view.editable && (
        <span class="badge">Read-only{view.format !== "nbt" && `: any ${view.noun} can be downloaded`}</span>
      )}
      {isPlain && view.repairable && offer(severity ? "Repair…" : "Restore…", { kind: "repair" }, severity === "error")}
      {isPlain && view.writable && offer("Compact…", { kind: "compact" })}
      {isPlain &&
        view.convertible &&
        offer("Convert…", { kind: "convert", to: view.format === "anvil" ? "sectorfile" : "anvil" })}
      <button type="button" onClick={() => compare([])}>
        Compare…
      </button>
      {view.format !== "nbt" && isPlain && <Menu label="Export" entries={regionExports(source, view.convertible)} />}
      {action && <PlanDialog key={action.kind} view={view} source={source} action={action} onChange={setAction} />}
      {comparedWith.value && <CompareDialog view={view} source={source} other={comparedWith.value} />}
    </div>
  );
}
