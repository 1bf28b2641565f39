import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { fileName } from "../core/format";
import type { Operation, Overview } from "../core/types";
import { CompareDialog, comparing } from "../data/CompareDialog";
import { regionExports } from "../data/export";
import { openTags } from "../data/seek";
import { PlanDialog } from "../plan/PlanDialog";
import { SolidButton } from "../solid/Solid";
import type { Entry } from "../state/model";
import { Menu } from "../ui/Menu";
import { SpaceButton } from "./SpaceDialog";

function compare(choice: typeof comparing.value): void {
  comparing.value = choice;
}

export function Actions({ view, entry }: { view: Overview; entry: Entry }): VNode {
  const [operation, setOperation] = useState<Operation | undefined>(undefined);
  useLayoutEffect(() => () => compare(undefined), []);
  const [severity, reach] = [view.verdict?.severity, { file: entry.file }];
  const offer = (label: string, next: Operation, primary = false): VNode => (
    <button type="button" class={primary ? "primary" : ""} onClick={() => setOperation(next)}>
      {label}
    </button>
  );
  return (
    <div class="actions">
      {!view.convertible && !view.editable && !view.writable && (
        <span class="badge">Read-only{view.format !== "nbt" && `: any ${view.noun} can be downloaded`}</span>
      )}
      {view.repairable && offer(severity ? "Repair…" : "Restore…", { kind: "repair", reach }, severity === "error")}
      {view.writable && offer("Compact…", { kind: "compact", reach })}
      {view.convertible &&
        offer("Convert…", { kind: "convert", reach, to: view.format === "anvil" ? "sectorfile" : "anvil" })}
      {view.format === "vxr" && (
        <SolidButton
          title={fileName(view.path)}
          subject={() => ({ sides: [{ loads: [{ source: entry.source, take: {}, entry }] }] })}
          onTags={openTags}
        />
      )}
      <button type="button" onClick={() => compare({})}>
        Compare…
      </button>
      {entry.collection.worlds.length === 0 && entry.collection.others.length > 1 && view.format !== "nbt" && (
        <SpaceButton entries={entry.collection.others} owner={entry.collection} />
      )}
      {view.format !== "nbt" && <Menu label="Export" entries={regionExports(entry.source, view.convertible)} />}
      {operation && (
        <PlanDialog key={operation.kind} view={view} entry={entry} operation={operation} onChange={setOperation} />
      )}
      {comparing.value && <CompareDialog view={view} entry={entry} />}
    </div>
  );
}
