import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { capitalised, hex, number } from "../core/format";
import type { HeaderField, HeaderFilter, HeaderSummary, Overview } from "../core/types";
import { viewer } from "../state/open-file";
import { inspectTree, select, selection } from "../state/selection";
import { Empty, Segments, Select, StatusMark } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";

interface Props {
  view: Overview;
  /** The offset of the selected record's table entry. */
  entry: number | undefined;
}

export function HeaderTab(props: Props): VNode | null {
  const sections = useAnswer(() => viewer.call("headerSections"), [props.view]);
  return sections ? <Fields sections={sections} {...props} /> : null;
}

function Fields({ view, sections, entry }: Props & { sections: HeaderSummary[] }): VNode {
  const [section, setSection] = useState(
    Math.max(
      0,
      sections.findIndex(({ faulty }) => faulty > 0),
    ),
  );
  const [filter, setFilter] = useState<HeaderFilter>(view.tableLost && sections[section]?.found ? "found" : "used");
  const { bytes } = selection.value;
  const found = useAnswer(async () => {
    // A selected field wins; a selected sector or chunk leads to its table entry.
    const isField = bytes && (entry === undefined || bytes.end - bytes.start <= 8);
    const own = isField ? await viewer.call("headerFind", filter, bytes.start) : undefined;
    return own ?? (entry === undefined ? undefined : viewer.call("headerFind", filter, entry));
  }, [filter, bytes, entry]);
  useLayoutEffect(() => setSection((last) => found?.[0] ?? last), [found]);
  const cause = useAnswer(() => (view.tableLost ? viewer.call("findings", 0, 0, 1) : undefined), [view]);
  const summary = sections[section];
  if (!summary) return <Empty>This file has no header.</Empty>;
  const titles = sections.map(
    ({ title, faulty }, index) => [index, faulty > 0 ? `${title} (${number(faulty)} faulty)` : title] as const,
  );
  const filters = (["used", "faulty", "found", "all"] as const)
    .filter((name) => name === filter || name === "used" || summary[name] > 0)
    .map((name) => [name, `${capitalised(name)} ${number(summary[name])}`] as const);
  return (
    <>
      {cause?.[0] && (
        <p class="notice with-mark">
          <StatusMark status="error" />
          {cause[0].message}
        </p>
      )}
      <div class="toolbar wraps">
        <Select label="Part of the header" value={section} options={titles} onChange={setSection} />
        {view.headerTree !== undefined && (
          <button type="button" onClick={() => inspectTree(view.headerTree)}>
            Show NBT
          </button>
        )}
        <span class="grow" />
        <Segments label="Fields to show" value={filter} options={filters} onChange={setFilter} />
      </div>
      {summary[filter] === 0 ? (
        <Empty>No field here is {filter}.</Empty>
      ) : (
        <VirtualList
          key={`${section} ${filter}`}
          label="Header fields"
          class={summary.wide ? "fields wide" : "fields"}
          count={summary[filter]}
          rowHeight={
            (summary.wide ? 58 : 42) +
            (summary.faulty > 0 ? 16 : 0) +
            (summary.found > 0 && summary.faulty > 0 ? 16 : 0)
          }
          load={(start, count) => viewer.call("headerFields", section, filter, start, count)}
          inputs={[view]}
          active={found?.[0] === section ? found[1] : undefined}
          onActivate={(_, field) => select({ record: field.record, bytes: field })}
        >
          {(field) => <Field field={field} />}
        </VirtualList>
      )}
    </>
  );
}

function Field({ field }: { field: HeaderField }): VNode {
  return (
    <>
      <code class="raw">
        {field.hex}
        <small>
          {hex(field.start, 6)} {field.text}
        </small>
      </code>
      <span class="about">
        <b>{field.label}</b>
        <span class="muted">{field.meaning.replace(", computed", "\ncomputed")}</span>
        {field.fault && (
          <span class="fault" title={field.fault}>
            <StatusMark status="error" /> {field.fault}
          </span>
        )}
        {field.found && <span class="found">{field.found}</span>}
      </span>
    </>
  );
}
