import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Legend } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { messageOf } from "../core/client";
import type { Action, Choice, Item, Kind, Overview, Source } from "../core/types";
import { kindKey } from "../region/colouring";
import { takeFiles } from "../shell/Pickers";
import { changesInForce, markSaved } from "../state/edits";
import { addFiles, dropTaker, otherLayersOf } from "../state/files";
import { inspect } from "../state/selection";
import { Empty, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { count, fileName, folderOf } from "../ui/format";
import type { Outcome } from "../worker/tasks";
import { Consequences, PutBack, sizeChange } from "./Consequences";
import { MiniMap } from "./MiniMap";
import { CodecChoice, FormatChoice } from "./Options";
import { Step } from "./Steps";
import { save } from "./save";
import { useCore, usePlan } from "./use-plan";

const KINDS: Kind[] = ["payload", "padding", "header", "free", "orphan", "damaged", "overlap"];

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

function placing(action: Action, { files }: Outcome): string {
  if (files.length > 1)
    return "Unpack the zip so that each file lands in the folder of the same name, or beside the original.";
  const folder = fileName(folderOf(files[0]?.path ?? "").slice(0, -1));
  return action.kind === "convert"
    ? `Put the download in the dimension's ${folder} folder.`
    : "Put the download in its place.";
}

export function PlanDialog({ view, source, action, onChange }: Props): VNode {
  const core = useCore();
  const picker = useRef<HTMLInputElement>(null);
  const [choices, setChoices] = useState<Choice[]>([]);
  const [backups, setBackups] = useState<Source[]>([]);
  const [failure, setFailure] = useState<string | undefined>(undefined);
  const joins = action.kind === "convert" && action.to === "sectorfile";
  const sources = useMemo(() => [source, ...(joins ? otherLayersOf(source) : [])], [source, joins]);
  const request = useMemo(
    () => ({ action, choices, changes: changesInForce.peek(), properName: true }),
    [action, choices],
  );
  const { plan, outcome, error, fraction } = usePlan(core, request, sources, backups);

  useLayoutEffect(() => {
    // In a repair a dropped region is a backup. Side files belong to the open file, as always.
    const take = (items: Item[]): void => {
      const regions = items.filter(({ path }) => !/\.(mcc|sfe)$/i.test(path));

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
    onChange(undefined);
    inspect(view, record);
  };
  const recoverable =
    view.writable &&
    (action.kind === "compact" || action.kind === "convert") &&
    (view.verdict?.severity === "error" || view.deleted > 0);
  const after = outcome?.regions[0];
  const scale = Math.max(view.size, (after?.cells.kind.length ?? 0) * (after?.cells.size ?? 0));
  const files = outcome?.files ?? [];
  const problem = error ?? plan?.blocker ?? failure;
  const footer = (
    <>
      {plan && <Consequences losses={plan.losses} warnings={plan.warnings} />}
      {problem && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {problem}
        </p>
      )}
      <div class="finish">
        {outcome && files.length > 0 ? <PutBack what={placing(action, outcome)} remove={outcome.remove} /> : <span />}
        {fraction !== undefined && <progress value={fraction} aria-label="Writing and checking the result" />}
        <button
          type="button"
          class="primary"
          disabled={files.length === 0}
          onClick={() =>
            save(core, files, outcome?.remove ?? []).then(
              () => action.kind === "save" && markSaved(),
              (reason: unknown) => setFailure(messageOf(reason)),
            )
          }
        >
          {files.length > 1
            ? `Download ${count(files.length, "file")} as a zip`
            : `Download ${fileName(files[0]?.path ?? "")}`}
        </button>
      </div>
    </>
  );
  return (
    <Dialog title={titleOf(action, view)} footer={footer} onClose={() => onChange(undefined)}>
      <div class="plan">
        <div>
          {recoverable && (
            <p class="notice toolbar wraps">
              <StatusMark status="warning" />
              <span class="fills">This erases deleted and unreadable chunks for good.</span>
              <button type="button" onClick={() => onChange({ kind: "repair" })}>
                Recover them first
              </button>
            </p>
          )}
          {action.kind === "convert" && !view.writable && <FormatChoice action={action} onChange={onChange} />}
          {(action.kind === "compact" || action.kind === "convert") && (
            <CodecChoice
              action={action}
              format={action.kind === "convert" ? action.to : view.format}
              onChange={onChange}
            />
          )}
          {joins && (
            <p class="muted">
              {sources.length > 1
                ? `The region's other ${count(sources.length - 1, "layer")} that you opened go into the same file.`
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
                onInspect={look}
              />
            ))}
          </ol>
          {plan?.steps.length === 0 && (
            <Empty>Nothing in this file can be improved{action.kind === "repair" && " from its own data"}.</Empty>
          )}
          {action.kind === "repair" && (
            <p class="toolbar wraps">
              <input
                ref={picker}
                type="file"
                multiple
                hidden
                onChange={(event) => dropTaker.value?.(takeFiles(event))}
              />
              <button type="button" onClick={() => picker.current?.click()}>
                {backups.length > 0 ? "Use another backup" : "Add a backup"}
              </button>
              <span class="fills muted">
                {backups.length > 0
                  ? backups.map(({ item }) => item.path).join(", ")
                  : "Or drop one here: the same region, as .mca or .sf."}
              </span>
            </p>
          )}
        </div>
        <div>
          <MiniMap title="Before" cells={view.cells} scale={scale} />
          <MiniMap
            title={outcome && outcome.regions.length > 1 ? `After: ${after?.path}` : "After"}
            cells={after?.cells}
            scale={scale}
          />
          <Legend keys={KINDS.map((kind) => kindKey(kind, palette.value))} />
          {outcome && after && (
            <p class="with-mark result">
              <StatusMark
                status={outcome.regions.find(({ verdict }) => verdict.severity)?.verdict.severity ?? "healthy"}
              />
              <span>
                <b>{files.length > 0 ? sizeChange(outcome.bytesBefore, outcome.bytesAfter) : "Nothing changes."}</b> The
                result was opened and checked again.{" "}
                {(outcome.regions.find(({ verdict }) => verdict.severity) ?? after).verdict.text}
              </span>
            </p>
          )}
        </div>
      </div>
    </Dialog>
  );
}
