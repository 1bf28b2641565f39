import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { count, fileName, folderOf } from "../core/format";
import type { Action, Choice, Item, Overview, Source } from "../core/types";
import { changesInForce, markSaved } from "../state/edits";
import { addFiles, dropTaker } from "../state/files";
import { showFailure } from "../state/job";
import { shortPath } from "../state/model";
import { shownEntry } from "../state/navigation";
import { otherLayersOf, rivalOf } from "../state/relatives";
import { inspect } from "../state/selection";
import { statusOf } from "../state/status";
import { Empty, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import type { Outcome } from "../worker/tasks";
import { BackupChoice } from "./BackupChoice";
import { BeforeAfter } from "./BeforeAfter";
import { Caution, Consequences, PutBack } from "./Consequences";
import { noteDownload, undoneWork } from "./cautions";
import { CodecChoice, FormatChoice } from "./Options";
import { Step } from "./Steps";
import { save } from "./save";
import { useCore, usePlan } from "./use-plan";

/** A repair's ticks and backups outlive its dialog, which closes to let a chunk be inspected. */
const repairs = new WeakMap<Item, { choices: Choice[]; backups: Source[] }>();

interface Props {
  view: Overview;
  source: Source;
  action: Action;
  /** `undefined` closes the dialog. */
  onChange(action: Action | undefined): void;
}

function titleOf(action: Action, view: Overview): string {
  const name = fileName(view.path);
  if (action.kind === "convert") return `Convert ${name} to ${action.to === "anvil" ? "Anvil" : "SectorFile"}`;
  if (action.kind === "save") return `Save the edits of ${name}`;
  if (action.kind === "compact") return `Compact ${name}`;
  return view.verdict?.severity ? `Repair ${name}` : `Restore chunks of ${name}`;
}

function placing(action: Action, { files, remove }: Outcome): string {
  const obsolete = files.length > 1 ? "the files that FILES-TO-REMOVE.txt lists" : remove.join(", ");
  const removal = remove.length > 0 ? ` Then move ${obsolete} out of the world.` : "";
  if (files.length > 1)
    return `Unpack the zip so that each file lands in the folder of the same name, or beside the original.${removal}`;
  const folder = fileName(folderOf(files[0]?.path ?? "").slice(0, -1));
  return `Put the download in ${action.kind === "convert" ? `the dimension's ${folder} folder` : "its place"}.${removal}`;
}

export function PlanDialog({ view, source, action, onChange }: Props): VNode {
  const core = useCore();
  const earlier = action.kind === "repair" ? repairs.get(source.item) : undefined;
  const [choices, setChoices] = useState(earlier?.choices ?? []);
  const [backups, setBackups] = useState(earlier?.backups ?? []);
  const [accepted, setAccepted] = useState(false);
  const joins = action.kind === "convert" && action.to === "sectorfile";
  const own = shownEntry.value;
  const others = useMemo(() => (own && joins ? otherLayersOf(own) : []), [own, joins]);
  const entries = useMemo(() => (own ? [own, ...others] : []), [own, others]);
  const sources = useMemo(() => [source, ...others.map((entry) => entry.source)], [source, others]);
  const cautions = useMemo(() => undoneWork(entries, action), [entries, action]);
  const request = useMemo(
    () => ({ action, choices, changes: changesInForce.peek(), properName: true }),
    [action, choices],
  );
  const { plan, outcome, error, fraction } = usePlan(core, request, sources, backups);

  useLayoutEffect(() => {
    // In a repair a dropped region is a backup. Side files belong to the open file, as always.
    const take = (items: Item[]): void => {
      const regions = items.filter(({ path }) => !/\.(mcc|sfe)$|oversized.*\.nbt$/i.test(path));
      const sides = items.filter((item) => !regions.includes(item));
      if (action.kind !== "repair" || regions.length === 0) addFiles(items);
      else setBackups(regions.map((item) => ({ item, sides, wholeFolder: false })));
    };
    dropTaker.value = take;
    return () => {
      dropTaker.value = undefined;
    };
  }, [action.kind]);

  const look = (record: number): void => {
    repairs.set(source.item, { choices, backups });
    onChange(undefined);
    inspect(view, record);
  };
  const close = (): void => {
    if (action.kind === "repair") repairs.delete(source.item);
    onChange(undefined);
  };
  const files = outcome?.files ?? [];
  const download = async (): Promise<void> => {
    await save(core, files, outcome?.remove ?? []);
    noteDownload(entries, action);
    if (action.kind === "save") markSaved();
  };
  const rewrites = action.kind === "compact" || action.kind === "convert";
  const isDamaged = view.verdict?.severity === "error";
  const damagedOther = others.find((entry) => statusOf(entry) === "error");
  const rival = own && action.kind === "convert" ? rivalOf(own) : undefined;
  const loses = Boolean(plan?.losses.length);
  const needsConsent = rewrites && loses && (isDamaged || damagedOther !== undefined);
  const problem = error ?? plan?.blocker;
  const footer = (
    <>
      {plan && (view.format !== "nbt" || action.kind === "repair") && <Consequences {...plan} />}
      {view.format === "nbt" &&
        action.kind !== "repair" &&
        plan?.losses.map((text) => <Caution key={text}>{text}</Caution>)}
      {problem && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {problem}
        </p>
      )}
      {needsConsent && (
        <label>
          <input type="checkbox" checked={accepted} onChange={() => setAccepted(!accepted)} />
          <b>{view.writable ? "Go on without repairing, and lose this for good" : "Convert only what can be read"}</b>
        </label>
      )}
      <div class="finish">
        {outcome && files.length > 0 ? <PutBack>{placing(action, outcome)}</PutBack> : <span />}
        {fraction !== undefined && <progress value={fraction} aria-label="Writing and checking the result" />}
        <button
          type="button"
          class="primary"
          disabled={files.length === 0 || (needsConsent && !accepted)}
          onClick={() => download().catch(showFailure)}
        >
          {files.length > 1
            ? `Download ${count(files.length, "file")} as a zip`
            : `Download ${fileName(files[0]?.path ?? "")}`}
        </button>
      </div>
    </>
  );
  return (
    <Dialog title={titleOf(action, view)} footer={footer} onClose={close}>
      {cautions.map((text) => (
        <Caution key={text}>{text}</Caution>
      ))}
      {rival && <Caution>{`${shortPath(rival)} is the same region. Check which of the two is current.`}</Caution>}
      {damagedOther && (
        <Caution>{`${shortPath(damagedOther)} goes into it too, and is damaged. Repair it first.`}</Caution>
      )}
      {view.writable && rewrites && (isDamaged || view.deleted > 0) && (
        <Caution onRecover={() => onChange({ kind: "repair" })}>
          This erases deleted and unreadable chunks for good.
        </Caution>
      )}
      <div class="plan">
        <div>
          {action.kind === "convert" && !view.writable && <FormatChoice action={action} onChange={onChange} />}
          {rewrites && (
            <CodecChoice
              action={action}
              format={action.kind === "convert" ? action.to : view.format}
              onChange={onChange}
            />
          )}
          {joins && (
            <p class="muted">
              {others.length > 0
                ? `The region's other ${count(others.length, "layer")} that you opened go into the same file.`
                : "A SectorFile holds terrain, entities and poi together. Open the region's other files too, and they go into it."}
            </p>
          )}
          <ol>
            {plan?.steps.map((step) => (
              <Step
                key={step.kind}
                step={step}
                choices={choices}
                onChoose={(choice) => setChoices([...choices, choice])}
                {...(action.kind === "repair" && { onInspect: look })}
              />
            ))}
          </ol>
          {plan?.steps.length === 0 && (
            <Empty>
              {rewrites && loses
                ? "No chunk goes into the result."
                : `Nothing in this file can be improved${action.kind === "repair" ? " from its own data" : ""}.`}
            </Empty>
          )}
          {action.kind === "repair" && view.writable && <BackupChoice backups={backups} onChange={setBackups} />}
        </div>
        <BeforeAfter view={view} outcome={outcome} loses={loses} />
      </div>
    </Dialog>
  );
}
