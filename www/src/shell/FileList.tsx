import type { VNode } from "preact";
import type { Summary } from "../core/types";
import { entries, openEntry, summaries } from "../state/files";
import { opened } from "../state/open-file";
import { type Status, StatusMark } from "../ui/controls";
import { fileName, size } from "../ui/format";
import { VirtualList } from "../ui/VirtualList";

function statusOf(summary: Summary | Error | undefined): Status {
  if (!summary) return "waiting";
  return summary instanceof Error ? "skipped" : (summary.verdict.severity ?? "healthy");
}

export function FileList(): VNode | null {
  const [all, known] = [entries.value, summaries.value];
  if (all.length < 2) return null;
  return (
    <nav class="file-list" aria-label="Files">
      <VirtualList
        label="Files"
        count={all.length}
        rowHeight={28}
        load={(start, count) => all.slice(start, start + count)}
        inputs={[all]}
        active={all.findIndex(({ id }) => id === opened.value?.id)}
        onActivate={(_, entry) => openEntry(entry)}
      >
        {({ id, source: { item } }) => (
          <>
            <StatusMark status={statusOf(known.get(id))} />
            <span class="grow" title={item.path}>
              {fileName(item.path)}
            </span>
            <small class="muted">{size(item.blob.size)}</small>
          </>
        )}
      </VirtualList>
    </nav>
  );
}
