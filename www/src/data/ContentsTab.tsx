import type { VNode } from "preact";
import { number, size } from "../core/format";
import { showFailure } from "../state/job";
import { openView, viewer } from "../state/open-file";
import { Empty } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { seekTag } from "./seek";

export function ContentsTab({ record }: { record: number }): VNode | null {
  const populations = useAnswer(() => viewer.call("census", record), [record, openView.value]);
  if (!populations) return null;
  if (populations.length === 0) return <Empty>This record holds no entities or block entities.</Empty>;
  return (
    <div class="groups">
      {populations.map(({ id, blocks, count, bytes, members }) => (
        <details key={`${blocks} ${id}`} class="group population">
          <summary>
            <b class="figure">{number(count)} ×</b>
            <span class="grow">
              {id} {blocks && <span class="badge">block entity</span>}
            </span>
            {size(bytes)}
          </summary>
          <ul>
            {members.map(({ position, bytes, node }) => (
              <li key={node} class="toolbar">
                <button type="button" class="link" onClick={() => seekTag(record, { node }).catch(showFailure)}>
                  {position}
                </button>
                <span class="grow" />
                <span class="muted">{size(bytes)}</span>
              </li>
            ))}
            {count > members.length && <li class="muted">And {number(count - members.length)} lighter ones.</li>}
          </ul>
        </details>
      ))}
    </div>
  );
}
