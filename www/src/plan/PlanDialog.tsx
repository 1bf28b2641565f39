import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { itemOf } from "../core/blobs";
import { fileName } from "../core/format";
import type { Choice, Item, Operation, Overview } from "../core/types";
import { canShow, ofOffer, ofResult } from "../solid/of-record";
import { SolidButton } from "../solid/Solid";
import { addBackups } from "../state/backups";
import { addFiles } from "../state/files";
import { pageAbout } from "../state/guide";
import { showFailure } from "../state/job";
import type { Entry } from "../state/model";
import { inspect } from "../state/selection";
import { Empty } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useDrops } from "../ui/hooks";
import { BackupList } from "./Backups";
import { BeforeAfter } from "./BeforeAfter";
import { Caution } from "./Consequences";
import { CodecChoice, FormatChoice } from "./Options";
import { PlanFooter } from "./PlanFooter";
import { Step } from "./Steps";
import { usePlan } from "./use-plan";

/** A repair's ticks outlive its dialog, which closes to let a chunk be inspected. */
const ticks = new WeakMap<Entry, Choice[]>();

interface Props {
  view: Overview;
  entry: Entry;
  operation: Operation;
  /** `undefined` closes the dialog. */
  onChange(operation: Operation | undefined): void;
}

function titleOf(operation: Operation, view: Overview): string {
  const name = fileName(view.path);
  if (operation.kind === "convert") return `Convert ${name}`;
  if (operation.kind === "compact") return `Compact ${name}`;
  return view.verdict?.severity ? `Repair ${name}` : `Restore ${view.noun}s of ${name}`;
}

/** The plan of one file, chunk by chunk. */
export function PlanDialog({ view, entry, operation, onChange }: Props): VNode {
  const { collection } = entry;
  const isRepair = operation.kind === "repair";
  const [choices, setChoices] = useState((isRepair && ticks.get(entry)) || []);
  const close = (): void => {
    ticks.delete(entry);
    onChange(undefined);
  };
  const planning = usePlan(collection, operation, choices, "show", close);
  // In a repair, a dropped region is a backup. Side files belong to the open file, as always.
  useDrops((items: Item[]) => {
    const areSideFiles = items.every(({ path }) => /\.(mcc|sfe)$|oversized.*\.nbt$/i.test(path));
    if (isRepair && !areSideFiles) addBackups(collection, items).catch(showFailure);
    else addFiles(items);
  });
  const look = (record: number): void => {
    ticks.set(entry, choices);
    onChange(undefined);
    inspect(view, record);
  };
  const solid = (record: number, label: string): VNode | false =>
    canShow(view, entry, record) && (
      <SolidButton kind="link at-end" title={label} subject={() => ofOffer(view, entry, record)} />
    );
  const rewrite = operation.kind === "compact" || operation.kind === "convert" ? operation : undefined;
  const consent = view.writable ? "Go on without repairing, and lose this for good" : "Convert only what can be read";
  const { steps, summary } = planning;
  const result = planning.ran?.[0]?.files[0];
  const guesses = result && (
    <SolidButton
      title="The guessed blocks"
      label="Show the result in 3D"
      kind="link"
      subject={() => ofResult(entry, itemOf(result))}
    />
  );
  return (
    <Dialog
      title={titleOf(operation, view)}
      guide={isRepair && !view.verdict?.severity ? "get-chunks-back" : pageAbout(operation)}
      footer={<PlanFooter planning={planning} consent={consent} isOneFile />}
      onClose={close}
    >
      {view.writable && rewrite && (view.verdict?.severity === "error" || view.deleted > 0) && (
        <Caution onRecover={() => onChange({ kind: "repair", reach: rewrite.reach })}>
          {`This erases deleted and unreadable ${view.noun}s for good.`}
        </Caution>
      )}
      <div class="plan">
        <div>
          {rewrite?.kind === "convert" && <FormatChoice from={view.format} operation={rewrite} onChange={onChange} />}
          {rewrite && (
            <CodecChoice
              operation={rewrite}
              format={rewrite.kind === "convert" ? rewrite.to : view.format}
              onChange={onChange}
            />
          )}
          {rewrite?.kind === "convert" && rewrite.to === "sectorfile" && (
            <p class="muted">
              A SectorFile holds terrain, entities and poi together. Those of the region's files that are open all go
              into it.
            </p>
          )}
          <ol>
            {steps?.map((step) => (
              <Step
                key={step.kind}
                step={step}
                choices={choices}
                onChoose={(choice) => setChoices([...choices, choice])}
                {...(isRepair && { onInspect: look, solid })}
                action={step.kind === "guessPlace" && step.chosen > 0 && guesses}
              />
            ))}
          </ol>
          {steps?.length === 0 && summary?.skipped.length === 0 && (
            <Empty>
              {rewrite && summary.losses.length > 0
                ? "No chunk goes into the result."
                : `Nothing in this file can be improved${isRepair && collection.backups.length === 0 ? " from its own data" : ""}.`}
            </Empty>
          )}
          {isRepair && view.writable && (
            <BackupList
              collection={collection}
              hint="Or drop one here: this region or its whole world, in any format."
            />
          )}
        </div>
        <BeforeAfter view={view} planning={planning} />
      </div>
    </Dialog>
  );
}
