import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { count } from "../core/format";
import type { LeadView } from "../core/types";
import { seekTag } from "../data/seek";
import { FixDialog } from "../plan/FixDialog";
import { changeCount } from "../state/changes";
import { showFailure } from "../state/job";
import { followedLog, followPasted, type Log, leadsIn } from "../state/logs";
import { type Collection, type Entry, entriesOf } from "../state/model";
import { openEntry, showChunk } from "../state/navigation";
import { useAnswer } from "../ui/hooks";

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
  const answer = useAnswer(() => leadsIn(collection, log), [changeCount.value, collection.worlds.length]);
  const [removed, setRemoved] = useState<LeadView | undefined>(undefined);
  /** How sure each culprit was when it was first found. */
  const [firstDoubts] = useState(new Map<string, string | undefined>());
  // Once a culprit is removed, the next nearest of its kind is a bystander.
  const leads = answer?.map((lead) =>
    firstDoubts.has(lead.label) && firstDoubts.get(lead.label) !== lead.doubt
      ? { ...lead, culprit: undefined, doubt: "It is gone from the working copy. Download it when you are done." }
      : lead,
  );
  const go = (lead: LeadView): void => {
    const entry = entryOf(collection, lead);
    if (entry) show(entry, lead).catch(showFailure);
  };
  useEffect(() => {
    const found = leads?.filter(({ culprit }) => culprit) ?? [];
    if (found[0] && firstDoubts.size === 0) go(found[0]);
    for (const { label, doubt } of found) firstDoubts.set(label, doubt);
  }, [answer]);
  if (!leads) return null;
  const remarkOn = ({ doubt, file }: LeadView): string | undefined =>
    doubt ?? (file === undefined ? "Its file is not among those that are open." : undefined);
  return (
    <>
      <ul>
        {leads.map((lead) => (
          <li key={lead.label} class="toolbar wraps">
            <span class="fills">
              {lead.label} <span class="muted">{remarkOn(lead)}</span>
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

/** What a log or a crash report blames. It stays above whatever is opened from it. */
export function Leads({ collection }: { collection: Collection | undefined }): VNode | null {
  const log = followedLog.value;
  if (!log) return null;
  const close = (): void => {
    followedLog.value = undefined;
  };
  return (
    <section class="leads" aria-label="Log">
      <div class="toolbar">
        <h2 class="fills">
          {log.name} blames {log.total > 0 ? count(log.total, "place") : "no place in a world"}.
          {log.total > 0 && !collection && " Now drop the world."}
        </h2>
        <button type="button" class="link" onClick={close}>
          Close log
        </button>
      </div>
      {collection && log.total > 0 && (
        <Places key={`${collection.id} ${log.leads}`} collection={collection} log={log} />
      )}
    </section>
  );
}
