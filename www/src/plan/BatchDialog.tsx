import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { count } from "../core/format";
import type { Choice, Operation, SelectionView } from "../core/types";
import { addBackups } from "../state/backups";
import { pageAbout } from "../state/guide";
import { showFailure } from "../state/job";
import { type Dimension, titleOf } from "../state/model";
import { Empty } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useDrops } from "../ui/hooks";
import { AreaPreview } from "./AreaPreview";
import { BackupChoice, BackupList } from "./Backups";
import { Caution } from "./Consequences";
import { CodecChoice, FormatChoice } from "./Options";
import { PlanFooter } from "./PlanFooter";
import { Step } from "./Steps";
import { usePlan } from "./use-plan";

/** That is all that a repair of an undamaged world can do. */
function restoresDeleted({ world }: Dimension, { kind }: Operation): boolean {
  const { damaged, warned } = world.status.totals;
  return kind === "repair" && damaged + warned === 0;
}

function titleFor(dimension: Dimension, operation: Operation): string {
  const [{ world, name }, { kind }] = [dimension, operation];
  if (kind === "trim") return `Trim ${titleOf(world)}, ${name}`;
  if (kind === "rollback") return `Roll back an area of ${titleOf(world)}, ${name}`;
  if (kind === "repair")
    return `${restoresDeleted(dimension, operation) ? "Restore chunks of" : "Repair"} ${titleOf(world)}`;
  return `${kind === "compact" ? "Compact" : "Convert"} ${titleOf(world)}`;
}

interface Props {
  dimension: Dimension;
  operation: Operation;
  /** What is selected on the map. */
  area: SelectionView | undefined;
  /** `undefined` closes the dialog. */
  onChange(operation: Operation | undefined): void;
  onApplied(): void;
}

/** The plan of a whole world or an area of it, added up over its files. */
export function BatchDialog({ dimension, operation, area, onChange, onApplied }: Props): VNode {
  const { collection, folder } = dimension.world;
  const [choices, setChoices] = useState<Choice[]>([]);
  // A rollback is written at once, so that its picture is of the real result.
  const planning = usePlan(collection, operation, choices, operation.kind === "rollback" ? "write" : "plan", onApplied);
  const { steps, summary, ran } = planning;
  useDrops((items) => void addBackups(collection, items).catch(showFailure));
  const format = dimension.entries[0]?.summary?.format ?? "anvil";
  return (
    <Dialog
      title={titleFor(dimension, operation)}
      guide={restoresDeleted(dimension, operation) ? "get-chunks-back" : pageAbout(operation)}
      footer={<PlanFooter planning={planning} />}
      onClose={() => onChange(undefined)}
    >
      {summary && summary.erased > 0 && (
        <Caution onRecover={() => onChange({ kind: "repair", reach: { world: folder } })}>
          {`This erases for good ${count(summary.erased, "deleted chunk")} that can still be restored.`}
        </Caution>
      )}
      {(operation.kind === "compact" || operation.kind === "convert") && (
        <div class="toolbar wraps">
          {operation.kind === "convert" && <FormatChoice operation={operation} onChange={onChange} />}
          <CodecChoice
            operation={operation}
            format={operation.kind === "convert" ? operation.to : format}
            onChange={onChange}
          />
        </div>
      )}
      {operation.kind === "rollback" && area && (
        <>
          <p class="toolbar wraps">
            Go back to
            <BackupChoice
              backups={collection.backups}
              chosen={collection.backups.find(({ id }) => id === operation.backup)}
              onChange={({ id }) => onChange({ ...operation, backup: id })}
            />
          </p>
          <AreaPreview dimension={dimension} area={area} ran={ran} />
        </>
      )}
      {operation.kind === "repair" && steps && steps.length > 0 && (
        <p class="muted">Open a single file to choose chunk by chunk.</p>
      )}
      <ol>
        {steps?.map((step) => (
          <Step key={step.kind} step={step} choices={choices} onChoose={(choice) => setChoices([...choices, choice])} />
        ))}
      </ol>
      {ran && steps?.length === 0 && summary?.changed === 0 && <Empty>There is nothing to change.</Empty>}
      {operation.kind === "repair" && (
        <BackupList collection={collection} hint="Or drop one here. It fills in what the world's own files cannot." />
      )}
    </Dialog>
  );
}
