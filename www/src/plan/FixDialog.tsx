import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { ChangeSummaryView, Choice, Operation } from "../core/types";
import { addBackups } from "../state/backups";
import type { GuidePage } from "../state/guide";
import { showFailure } from "../state/job";
import type { Collection } from "../state/model";
import { Empty } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useDrops } from "../ui/hooks";
import { BackupList } from "./Backups";
import { PlanFooter } from "./PlanFooter";
import { Step } from "./Steps";
import { usePlan } from "./use-plan";

interface Props {
  collection: Collection;
  title: string;
  guide: GuidePage;
  /** Absent while the user has yet to say what it needs. */
  operation: Operation | undefined;
  firstChoices?: Choice[];
  onClose(): void;
  /** Above the steps. */
  children?: ComponentChildren;
}

function whyNothingChanges(operation: Operation | undefined, { skipped, warnings }: ChangeSummaryView): string {
  if (operation?.kind !== "remove" || warnings.length > 0) return "This would change nothing.";
  return skipped.length > 0 ? "Nothing like that is in what could be searched." : "Nothing like that was found.";
}

/** The plan of a fix or a removal. */
export function FixDialog({ collection, title, guide, operation, firstChoices = [], onClose, children }: Props): VNode {
  const [choices, setChoices] = useState(firstChoices);
  const planning = usePlan(collection, operation, choices, "plan", onClose);
  const { steps, summary, ran } = planning;
  useDrops((items) => void addBackups(collection, items).catch(showFailure));
  return (
    <Dialog title={title} guide={guide} footer={<PlanFooter planning={planning} hidesSize />} onClose={onClose}>
      {children}
      <ol>
        {steps?.map((step) => (
          <Step key={step.kind} step={step} choices={choices} onChoose={(choice) => setChoices([...choices, choice])} />
        ))}
      </ol>
      {ran && steps?.length === 0 && summary?.changed === 0 && <Empty>{whyNothingChanges(operation, summary)}</Empty>}
      {operation?.kind === "repair" && (
        <BackupList collection={collection} hint="Or drop one here. It fills in what the world's own files cannot." />
      )}
    </Dialog>
  );
}
