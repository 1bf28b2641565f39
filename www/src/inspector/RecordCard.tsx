import type { VNode } from "preact";
import type { RecordDetail } from "../core/types";
import { Facts, StatusMark } from "../ui/controls";

export function RecordCard({ detail }: { detail: RecordDetail }): VNode {
  return (
    <div class="record-card">
      <h2>
        {detail.title} {detail.orphan && <span class="badge">orphan</span>}
      </h2>
      {detail.findings.map(({ code, severity, message }) => (
        <p key={code} class="with-mark">
          <StatusMark status={severity} />
          {message}
        </p>
      ))}
      <Facts facts={detail.facts} />
    </div>
  );
}
