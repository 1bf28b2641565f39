import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ProgressBar, StatusMark } from "../ui/controls";
import { Consequences, sizeChange } from "./Consequences";
import type { Planning } from "./use-plan";

interface Props {
  planning: Planning;
  /** What the user must agree to, if the plan loses what a repair might have saved. */
  consent?: string;
  /** The plan is of one file, so its size and any refusal are the plan's own. */
  isOneFile?: boolean;
  /** A fix that happens to shrink a file is no saving. */
  hidesSize?: boolean;
}

/** What a plan costs, and the button that applies it. */
export function PlanFooter({ planning, consent, isOneFile = false, hidesSize = isOneFile }: Props): VNode {
  const { summary, ran, activity, error, wasCancelled, retry, apply } = planning;
  const [agreed, setAgreed] = useState(false);
  const refusal = error ?? (isOneFile ? summary?.skipped[0] : undefined);
  const needsConsent = consent !== undefined && summary?.needsConsent;
  const isReady = ran && !activity && Boolean(summary?.changed) && (agreed || !needsConsent);
  return (
    <>
      {summary && refusal === undefined && <Consequences summary={summary} />}
      {refusal !== undefined && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {refusal}
        </p>
      )}
      {needsConsent && (
        <label>
          <input type="checkbox" checked={agreed} onChange={() => setAgreed(!agreed)} />
          <b>{consent}</b>
        </label>
      )}
      <div class="finish">
        {activity ? (
          <span class="toolbar">
            <ProgressBar activity={activity} />
          </span>
        ) : wasCancelled ? (
          <p class="toolbar" role="status">
            Cancelled. Nothing was changed.
            {!ran && (
              <button type="button" onClick={retry}>
                Plan again
              </button>
            )}
          </p>
        ) : (
          <p class="put-back">
            {!hidesSize && summary?.sizes && summary.changed > 0 && (
              <b class="saving">In the files that change: {sizeChange(summary.sizes)} </b>
            )}
            This changes only the working copy in this tab. You can undo it, and download when you are done.
          </p>
        )}
        <button type="button" class="primary" disabled={!isReady} onClick={apply}>
          Apply
        </button>
      </div>
    </>
  );
}
