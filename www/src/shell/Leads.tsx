import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { count, fileName } from "../core/format";
import type { FixView, LeadView } from "../core/types";
import { seekTag } from "../data/seek";
import { FixDialog } from "../plan/FixDialog";
import { changeCount } from "../state/changes";
import { showFailure } from "../state/job";
import { causesIn, followedLog, followLog, followPasted, type Log, leadsIn } from "../state/logs";
import { type Collection, type Entry, entriesOf } from "../state/model";
import { openEntry, showChunk } from "../state/navigation";
import { revision } from "../state/workers";
import { useAnswer } from "../ui/hooks";
import { FixPlan } from "../world/CheckUpTab";

/** Takes text of several lines for a log, unless it is pasted into a field that has its own use for it. */
export function usePastedLogs(): void {
  useEffect(() => {
    const listener = (event: ClipboardEvent): void => {
      const text = event.clipboardData?.getData("text") ?? "";
      const field = event.target instanceof Element && event.target.closest("dialog:modal, textarea, input");
      if ((field && !field.closest(".go-to")) || !text.trim().includes("\n")) return;
      event.preventDefault();
      void followPasted(text);
    };
    addEventListener("paste", listener);
    return () => removeEventListener("paste", listener);
  }, []);
}

function entryOf(collection: Collection, { file }: LeadView): Entry | undefined {
  return entriesOf(collection).find((entry) => entry.file === file);
}

async function show(entry: Entry, { culprit, chunk, layer }: LeadView): Promise<void> {
  if (!culprit) return showChunk(entry, chunk, layer);
  const record = await openEntry(entry, culprit);
  if (record !== undefined) await seekTag(record, { node: culprit.node });
}

function Places({ collection, log }: { collection: Collection; log: Log }): VNode | null {
  const leads = useAnswer(() => leadsIn(collection, log), [changeCount.value, collection.worlds.length]);
  const [removed, setRemoved] = useState<LeadView | undefined>(undefined);
  const hasShownOne = useRef(false);
  const go = (lead: LeadView): void => {
    const entry = entryOf(collection, lead);
    if (entry) show(entry, lead).catch(showFailure);
  };
  useEffect(() => {
    const first = leads?.find(({ culprit }) => culprit);
    if (first && !hasShownOne.current) go(first);
    hasShownOne.current ||= first !== undefined;
  }, [leads]);
  if (!leads) return null;
  const remarkOn = ({ doubt, file }: LeadView): string | undefined =>
    doubt ?? (file === undefined ? "Its file is not among those that are open." : undefined);
  return (
    <>
      <ul>
        {leads.map((lead) => (
          <li key={lead.label} class="toolbar wraps">
            <span class="fills">
              {lead.label} <span class="muted">{[lead.reason, remarkOn(lead)].filter(Boolean).join(" ")}</span>
            </span>
            {lead.file !== undefined && (
              <button type="button" onClick={() => go(lead)}>
                Show
              </button>
            )}
            {lead.culprit && (
              <button type="button" class="primary" onClick={() => setRemoved(lead)}>
                Remove it…
              </button>
            )}
          </li>
        ))}
        {log.total > leads.length && <li class="muted">And {count(log.total - leads.length, "less likely place")}.</li>}
      </ul>
      {removed && (
        <FixDialog
          collection={collection}
          title="Remove what the log blames"
          guide="crash-at-one-spot"
          operation={removed.culprit?.removal}
          onClose={() => setRemoved(undefined)}
        >
          <p class="notice">
            {removed.label} <b>{removed.doubt}</b>
          </p>
        </FixDialog>
      )}
    </>
  );
}

/** What a log blames besides places, each with what to do next. */
function Causes({ collection, log }: { collection: Collection | undefined; log: Log }): VNode {
  const verdicts = revision.value && collection?.worlds.map(({ status }) => status.verdict).join();
  const causes = useAnswer(
    () => collection && causesIn(collection, log),
    [collection, log, changeCount.value, verdicts],
  );
  const [chosen, setChosen] = useState<FixView | undefined>(undefined);
  return (
    <ul>
      {(causes ?? log.advice.map((advice) => ({ advice, fixes: [] }))).map(({ advice, fixes }) => (
        <li key={advice} class="toolbar wraps">
          <span class="fills">{advice}</span>
          {fixes.map((fix) => (
            <button key={fix.label} type="button" onClick={() => setChosen(fix)}>
              {fix.label}…
            </button>
          ))}
        </li>
      ))}
      {chosen && collection && <FixPlan collection={collection} fix={chosen} onClose={() => setChosen(undefined)} />}
    </ul>
  );
}

function headline({ name, total, advice }: Log): string {
  if (total > 0) return `${name} blames ${count(total, "place")}.`;
  return advice.length > 0 ? name : `${name} blames no place in a world.`;
}

/** What a log or a crash report blames. It stays above whatever is opened from it. */
export function Leads({ collection }: { collection: Collection | undefined }): VNode | null {
  const log = followedLog.value;
  if (!log) return null;
  const report = collection?.logs.find(({ path }) => fileName(path) === log.report);
  const close = (): void => {
    followedLog.value = undefined;
  };
  return (
    <section class="leads" aria-label="Log">
      <div class="toolbar">
        <h2 class="fills">
          {headline(log)}
          {log.total > 0 && !collection && " Now drop the world."}
        </h2>
        {report && (
          <button type="button" onClick={() => void followLog(report)}>
            Read the crash report
          </button>
        )}
        <button type="button" class="link" onClick={close}>
          Close log
        </button>
      </div>
      {log.crash && <p class="muted">{log.crash}</p>}
      {log.advice.length > 0 && <Causes collection={collection} log={log} />}
      {collection && log.total > 0 && (
        <Places key={`${collection.id} ${log.leads}`} collection={collection} log={log} />
      )}
    </section>
  );
}
