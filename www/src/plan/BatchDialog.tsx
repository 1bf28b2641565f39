import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Cancelled, messageOf } from "../core/client";
import { count, number } from "../core/format";
import type { Action, Choice } from "../core/types";
import { type Activity, pace } from "../state/job";
import { type Dimension, type Entry, entriesOfWorld, titleOf } from "../state/model";
import { totalsOf } from "../state/status";
import { Empty, ProgressBar, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import {
  type Batch,
  type BatchPlan,
  batchFor,
  bytesOf,
  planBatch,
  type Running,
  type Written,
  writeBatch,
} from "./batch";
import { Caution, Consequences, PutBack, sizeChange } from "./Consequences";
import { deletionCautions, noteDownload, undoneWork } from "./cautions";
import { CodecChoice, FormatChoice } from "./Options";
import { Step } from "./Steps";
import { sinkFor } from "./save";

const WORDS: Record<Action["kind"], [title: string, done: string]> = {
  save: ["Save", "edited"],
  repair: ["Repair", "repaired"],
  compact: ["Compact", "compacted"],
  convert: ["Convert", "converted"],
  delete: ["Delete chunks from", "trimmed"],
};

function titleFor({ world, name }: Dimension, { kind }: Action): string {
  const { damaged, warned } = totalsOf(entriesOfWorld(world));
  const verb = kind === "repair" && damaged + warned === 0 ? "Restore chunks of" : WORDS[kind][0];
  return `${verb} ${titleOf(world)}${kind === "delete" ? `, ${name}` : ""}`;
}

function cautionsOf(dimension: Dimension, action: Action, { skipped }: Batch, files: Entry[]): string[] {
  const isPartial = action.kind === "convert" && skipped.length > 0 && files.length > 0;
  return [
    ...undoneWork(files, action),
    ...(action.kind === "delete" ? deletionCautions(dimension) : []),
    ...(isPartial
      ? [
          `The world ends up in two formats, because ${count(skipped.length, "file")} cannot be converted yet. A server reads only one format.`,
        ]
      : []),
  ];
}

interface Props {
  dimension: Dimension;
  action: Action;
  onChange(action: Action | undefined): void;
}

export function BatchDialog({ dimension, action, onChange }: Props): VNode {
  const { world } = dimension;
  const batch = useMemo(() => batchFor(dimension, action), [dimension, action]);
  const [choices, setChoices] = useState<Choice[]>([]);
  const [planned, setPlanned] = useState<{ plan: BatchPlan; batch: unknown; choices: Choice[] } | undefined>(undefined);
  const [written, setWritten] = useState<Written | undefined>(undefined);
  const [activity, setActivity] = useState<Activity | undefined>(undefined);
  const [error, setError] = useState<string | undefined>(undefined);
  const [cancelled, setCancelled] = useState(false);
  const current = useRef(new AbortController());

  const run = async (label: string, work: (running: Running) => Promise<void>): Promise<void> => {
    current.current.abort();
    const stop = new AbortController();
    current.current = stop;
    const timed = pace();
    const report = (fraction: number): void =>
      void (stop.signal.aborted || setActivity({ label, ...timed(fraction), cancel: () => stop.abort() }));
    report(0);
    setError(undefined);
    setCancelled(false);
    setWritten(undefined);
    await work({ signal: stop.signal, report }).catch((reason: unknown) => {
      const isChosen = reason instanceof Cancelled || (reason instanceof DOMException && reason.name === "AbortError");
      if (!isChosen) setError(`Nothing was saved. ${messageOf(reason)}`);
      else if (current.current === stop) setCancelled(true);
    });
    if (current.current === stop) setActivity(undefined);
  };
  useEffect(() => {
    void run("Planning", async (running) =>
      setPlanned({ plan: await planBatch(batch, choices, running), batch, choices }),
    );
    return () => current.current.abort();
  }, [batch, choices]);

  const plan = planned?.plan;
  const files = useMemo(() => plan?.tasks.flatMap(({ entries }) => entries) ?? [], [plan]);
  const cautions = useMemo(() => cautionsOf(dimension, action, batch, files), [dimension, action, batch, files]);
  const restorable = action.kind === "compact" || action.kind === "convert" ? totalsOf(files).deleted : 0;
  const isFresh = planned?.batch === batch && planned.choices === choices;
  const name = `${world.name.replace(/\.zip$/i, "")}-${WORDS[action.kind][1]}.zip`;
  const write = (): Promise<void> =>
    run("Writing and checking", async (running) => {
      setWritten(await writeBatch(plan?.tasks ?? [], choices, await sinkFor(name, bytesOf(batch)), running));
      noteDownload(files, action);
    });
  const deleted = plan?.steps.find(({ kind }) => kind === "delete")?.chosen;
  const share = `${number(deleted ?? 0)} of the ${count(totalsOf(dimension.entries).chunks, "chunk")} in ${dimension.name}`;
  const losses = [
    ...(written?.failures ?? []),
    ...(deleted ? [`${share} will be deleted for good, with everything built there.`] : []),
    ...(plan?.losses ?? []),
  ];
  const root = world.folder.includes("/")
    ? `the folder that holds “${world.folder.split("/")[0]}”`
    : "the folder that the files came from";
  const footer = (
    <>
      {plan && <Consequences losses={losses} warnings={plan.warnings} lossless={plan.lossless} />}
      {(error ?? written) && (
        <p class="with-mark result" role={error ? "alert" : "status"}>
          <StatusMark status={error || written?.failures.length ? "error" : "healthy"} />
          {error ??
            (written &&
              `${count(written.files, "file")} written and checked again, ${written.remove.length} to remove. ${sizeChange(written.bytesBefore, written.bytesAfter)}`)}
        </p>
      )}
      {cancelled && (
        <p class="toolbar" role="status">
          Cancelled. Nothing was saved.
          {!isFresh && (
            <button type="button" onClick={() => setChoices([...choices])}>
              Plan again
            </button>
          )}
        </p>
      )}
      <div class="finish">
        {activity ? (
          <span class="toolbar">
            <ProgressBar activity={activity} />
          </span>
        ) : (
          <PutBack>
            {`The zip holds only the changed files. Unpack it in ${root}, and move out any files that FILES-TO-REMOVE.txt lists.`}
          </PutBack>
        )}
        <button
          type="button"
          class="primary"
          disabled={!isFresh || activity !== undefined || !plan?.tasks.length}
          onClick={write}
        >
          Download {name}
        </button>
      </div>
    </>
  );
  const format = dimension.entries[0]?.summary?.format ?? "anvil";
  return (
    <Dialog title={titleFor(dimension, action)} footer={footer} onClose={() => onChange(undefined)}>
      {cautions.map((text) => (
        <Caution key={text}>{text}</Caution>
      ))}
      {restorable > 0 && (
        <Caution onRecover={() => onChange({ kind: "repair" })}>
          {`This erases for good ${count(restorable, "deleted chunk")} that can still be restored.`}
        </Caution>
      )}
      {(action.kind === "compact" || action.kind === "convert") && (
        <div class="toolbar wraps">
          {action.kind === "convert" && <FormatChoice action={action} onChange={onChange} />}
          <CodecChoice action={action} format={action.kind === "convert" ? action.to : format} onChange={onChange} />
        </div>
      )}
      {plan && plan.steps.length > 0 && (
        <p class="muted">
          This plan covers {count(batch.tasks.flatMap(({ entries }) => entries).length, "file")}.{" "}
          {action.kind === "repair"
            ? "Open a single file to choose chunk by chunk."
            : "Where chunks are copied, their entities and poi count as chunks too."}
        </p>
      )}
      <ol>
        {plan?.steps.map((step) => (
          <Step key={step.kind} step={step} choices={choices} onChoose={(choice) => setChoices([...choices, choice])} />
        ))}
      </ol>
      {isFresh && plan?.steps.length === 0 && <Empty>There is nothing to change.</Empty>}
    </Dialog>
  );
}
