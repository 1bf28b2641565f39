import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { number } from "../core/format";
import type { FindingView, GroupView, Overview } from "../core/types";
import { viewer } from "../state/open-file";
import { select, selection } from "../state/selection";
import { Empty, StatusMark } from "../ui/controls";
import { GuideLink } from "../ui/GuideLink";
import { useAnswer } from "../ui/hooks";

const PAGE = 6;

export function FindingsTab({ view }: { view: Overview }): VNode {
  if (view.groups.length === 0) {
    return (
      <Empty>
        Nothing is wrong.{" "}
        {view.records.live > 0 &&
          `Every ${view.noun} was decompressed and read to its end. Select one on the map or the grid to look inside.`}
      </Empty>
    );
  }
  return (
    <div class="groups">
      {view.groups.map((group, index) => (
        <Group key={group.code} group={group} index={index} />
      ))}
    </div>
  );
}

function Group({ group, index }: { group: GroupView; index: number }): VNode {
  const [start, setStart] = useState(0);
  const findings = useAnswer(() => viewer.call("findings", index, start, PAGE), [group, start]);
  return (
    <details class="group" open={index === 0 || (group.severity !== "note" && index < 4)}>
      <summary>
        <StatusMark status={group.severity} />
        <h3>{group.headline}</h3>
        <code>{group.code}</code>
      </summary>
      <p>{group.happened}</p>
      <p class="muted">{group.consequence}</p>
      <p>
        <b>What to do:</b> {group.remedy} <GuideLink page={group.topic}>Open the guide</GuideLink>
      </p>
      <ul>
        {findings?.map((finding) => (
          <FindState key={`${finding.code} ${finding.record} ${finding.start}`} finding={finding} />
        ))}
      </ul>
      {group.count > PAGE && (
        <div class="pager">
          <span class="muted">
            {number(start + 1)}–{number(Math.min(group.count, start + PAGE))} of {number(group.count)}
          </span>
          <span class="segments">
            <button type="button" disabled={start === 0} onClick={() => setStart(start - PAGE)}>
              Previous
            </button>
            <button type="button" disabled={start + PAGE >= group.count} onClick={() => setStart(start + PAGE)}>
              Next
            </button>
          </span>
        </div>
      )}
    </details>
  );
}

function FindState({ finding }: { finding: FindingView }): VNode {
  const { record, start, end } = finding;
  const isSelected = record === undefined ? selection.value.bytes?.start === start : selection.value.record === record;
  return (
    <li>
      <button
        type="button"
        class="finding"
        aria-pressed={isSelected}
        onClick={() => select({ record, bytes: { start, end } })}
      >
        <span>
          {finding.subject && <b>{finding.subject} </b>}
          {finding.message}
        </span>
        <small>{finding.place}</small>
      </button>
    </li>
  );
}
