import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../core/format";
import type { CheckFindingView, FixView, Item, Operation, Question } from "../core/types";
import { FixDialog } from "../plan/FixDialog";
import { pageAbout } from "../state/guide";
import { followLog } from "../state/logs";
import { type Collection, type Entry, entriesOf, titleOf, type World } from "../state/model";
import { showChunk } from "../state/navigation";
import { revision } from "../state/workers";
import { Empty, Select, StatusMark } from "../ui/controls";
import { GuideLink } from "../ui/GuideLink";

/** A field's label and its hint. */
const QUESTIONS: Record<Question, [string, string]> = {
  seed: [
    "Seed",
    "As /seed, server.properties or an old log gives it. With another seed, new land will not fit the old.",
  ],
  place: ["Place", "x, y and z in the overworld, such as 100 70 -250."],
};

export interface Chosen {
  fix: FixView;
  finding?: CheckFindingView;
}

export function FixPlan({
  collection,
  fix,
  finding,
  onClose,
}: Chosen & { collection: Collection; onClose(): void }): VNode {
  const [operation, setOperation] = useState<Operation | undefined>(fix.asks ? undefined : fix.operation);
  const answer = (text: string): void =>
    setOperation(text.trim() && fix.operation.kind === "fix" ? { ...fix.operation, answer: text } : undefined);
  const [label, hint] = fix.asks ? QUESTIONS[fix.asks] : [];
  return (
    <FixDialog
      collection={collection}
      title={fix.label}
      guide={finding?.topic ?? pageAbout(fix.operation)}
      operation={operation}
      firstChoices={fix.choices}
      onClose={onClose}
    >
      {finding && (
        <p class="notice">
          <b>{finding.path}</b> {finding.message}
        </p>
      )}
      {label && (
        <label class="question">
          <b>{label}</b>
          <input type="text" spellcheck={false} onInput={(event) => answer(event.currentTarget.value)} />
          <span class="muted">{hint}</span>
        </label>
      )}
    </FixDialog>
  );
}

interface CheckUpRowProps {
  finding: CheckFindingView;
  /** Its file, if that can be opened. */
  entry: Entry | undefined;
  onFix(fix: FixView): void;
}

export function CheckUpRow({
  finding: { severity, path, message, topic, chunk, fixes },
  entry,
  onFix,
}: CheckUpRowProps): VNode {
  return (
    <li class="with-mark">
      <StatusMark status={severity} />
      <div>
        {entry ? (
          <button type="button" class="link" onClick={() => showChunk(entry, chunk, entry.layer)}>
            {path}
          </button>
        ) : (
          <b>{path}</b>
        )}
        <p>{message}</p>
        <div class="toolbar wraps">
          {fixes.map((fix) => (
            <button key={fix.label} type="button" onClick={() => onFix(fix)}>
              {fix.label}…
            </button>
          ))}
          <GuideLink page={topic}>What to do</GuideLink>
        </div>
      </div>
    </li>
  );
}

function LogChoice({ logs }: { logs: Item[] }): VNode {
  const newestFirst = logs.toSorted((a, b) => b.path.localeCompare(a.path));
  const isReport = ({ path }: Item): boolean => path.includes("crash-reports/");
  const options = [...newestFirst.filter(isReport), ...newestFirst.filter((log) => !isReport(log))].map(
    (log) => [log, log.path.split("/").slice(-2).join("/")] as const,
  );
  return (
    <Select<Item | undefined>
      label="Read a log"
      value={undefined}
      options={[[undefined, `Read one of ${count(logs.length, "log")} in this folder…`], ...options]}
      onChange={(log) => log && void followLog(log)}
    />
  );
}

/** Everything that is wrong with a world, the worst first, each with its fix. */
export function CheckUpTab({ world }: { world: World }): VNode {
  const { collection, status } = world;
  // A world changes in place.
  void revision.value;
  const entries = useMemo(() => new Map(entriesOf(collection).map((entry) => [entry.file, entry])), [world.dimensions]);
  const { findings, total, coverage, fixAll } = status.checkUp;
  const unread = [...status.checkUp.unread, ...status.checkUp.unchecked];
  const [chosen, setChosen] = useState<Chosen | undefined>(undefined);
  const chooseAll = (operation: Operation): void =>
    setChosen({ fix: { label: `Fix ${titleOf(world)}`, operation, choices: [], asks: undefined, together: false } });
  return (
    <>
      {fixAll && (
        <div class="toolbar">
          <span class="fills muted">
            Takes each fix that needs no decision. Some put back an older file, which the plan shows first.
          </span>
          <button type="button" class="primary" onClick={() => chooseAll(fixAll)}>
            Fix all…
          </button>
        </div>
      )}
      {total + unread.length > 0 ? (
        <ul class="check-up" aria-label="Check-up">
          {unread.map((text) => (
            <li key={text} class="with-mark">
              <StatusMark status="skipped" />
              <p>{text}</p>
            </li>
          ))}
          {findings.map((finding, at) => (
            <CheckUpRow
              key={at}
              entry={entries.get(finding.file ?? -1)}
              finding={finding}
              onFix={(fix) => (fix.together ? fixAll && chooseAll(fixAll) : setChosen({ fix, finding }))}
            />
          ))}
          {total > findings.length && (
            <li class="muted">And {count(total - findings.length, "other")}, listed as these are fixed.</li>
          )}
        </ul>
      ) : (
        <Empty>
          {status.condition === "waiting"
            ? "Nothing is wrong so far."
            : "Nothing is wrong in its files. If the game still crashes, drop or paste its crash report here."}
        </Empty>
      )}
      {coverage && <p class="muted">{coverage}</p>}
      {collection.backups.length === 0 && findings.some(({ severity }) => severity !== "note") && (
        <p class="muted">Add a backup, and whatever it can bring back is offered here.</p>
      )}
      {collection.logs.length > 0 && <LogChoice logs={collection.logs} />}
      {chosen && <FixPlan collection={collection} {...chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}
