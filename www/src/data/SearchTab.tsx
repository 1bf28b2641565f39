import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count, fileName, number } from "../core/format";
import { changeCount } from "../state/changes";
import { showFailure } from "../state/job";
import { type Entry, entriesOfWorld, type World } from "../state/model";
import { openEntry, showSlot } from "../state/navigation";
import { clearSearch, type Hit, type Search, search, startSearch } from "../state/search";
import { describeSkips } from "../state/skips";
import { Select, StatusMark } from "../ui/controls";
import { VirtualList } from "../ui/VirtualList";
import { RemoveHits } from "./RemoveHits";
import { seekTag } from "./seek";

export interface Scope {
  name: string;
  entries: Entry[];
  /** The key of one slot. */
  only?: number;
}

export function worldScope(world: World): Scope {
  return { name: "the world", entries: [...entriesOfWorld(world), ...world.data] };
}

const EXAMPLES = [
  ["diamond", "any name or value that contains it"],
  ["block_entities[].id = minecraft:mob_spawner", "a path; [] is any index, * any name, ** any depth"],
  ["InhabitedTime > 72000", "a comparison"],
  ["/^mod:.*_ore$/", "a regular expression"],
];

async function openHit(hit: Hit): Promise<void> {
  const record = await openEntry(hit.entry, hit);
  if (record !== undefined) await seekTag(record, { node: hit.node });
}

function summaryOf({ total, hits, places, skips, failed, stopped }: Search): string {
  const chunks = [...places.values()].reduce((sum, { keys }) => sum + keys.length, 0);
  const parts = [
    `${count(total, "hit")} in ${count(chunks, "record")}`,
    total > hits.length && `the first ${number(hits.length)} listed`,
  ];
  return [
    ...parts,
    ...describeSkips(skips),
    failed > 0 && `${count(failed, "file")} unreadable`,
    stopped && "stopped early",
  ]
    .filter(Boolean)
    .join(", ");
}

function HitRow({ hit, isChosen, onToggle }: { hit: Hit; isChosen: boolean; onToggle(): void }): VNode {
  const { label, path, value, entry } = hit;
  // The keyboard chooses with the space bar, so this is for the pointer only.
  const handle = {
    onClick: (event: MouseEvent) => {
      event.stopPropagation();
      onToggle();
    },
  };
  return (
    <>
      <span
        class={isChosen ? "tick on" : "tick"}
        role="img"
        aria-label={isChosen ? "Chosen" : "Not chosen"}
        {...handle}
      />
      <span class="about">
        <code>{value}</code>
        <span class="muted">
          {label}, {entry.dimension?.name ?? fileName(entry.source.item.path)} · {path}
        </span>
      </span>
    </>
  );
}

/** The first scope is the default. */
export function SearchTab({ scopes, isBesideMap }: { scopes: Scope[]; isBesideMap?: boolean }): VNode {
  const current = search.value;
  const [text, setText] = useState(current?.query ?? "");
  const [name, setName] = useState<string | undefined>(undefined);
  const [cursor, setCursor] = useState<number | undefined>(undefined);
  // Hits number tags as they were at the search, so no choice outlives it.
  const chosen = useMemo(() => signal<ReadonlySet<Hit>>(new Set()), [current?.hits]);
  const [isRemoving, setRemoving] = useState(false);
  const [first] = chosen.value;
  // One change is of one working copy.
  const removable = useMemo(
    () => [...chosen.value].filter(({ entry }) => entry.collection === first?.entry.collection),
    [chosen.value],
  );
  const toggle = (hit: Hit | undefined): void => {
    const next = new Set(chosen.value);
    if (hit && !next.delete(hit)) next.add(hit);
    chosen.value = next;
  };
  const toggleAll = (): void => {
    chosen.value = new Set(chosen.value.size > 0 ? [] : current?.hits);
  };
  const scope = scopes.find((scope) => scope.name === name) ?? scopes[0];
  const submit = (event: Event): void => {
    event.preventDefault();
    setCursor(undefined);
    if (scope && text.trim()) void startSearch(text, scope.entries, scope.only);
    else clearSearch();
  };
  const open = (hit: Hit | undefined): void => {
    if (hit?.entry.dimension && isBesideMap)
      showSlot(hit.entry, hit, {
        note: `${hit.path} = ${hit.value}`,
        tag: { node: hit.node, asOf: changeCount.value },
      });
    else if (hit) openHit(hit).catch(showFailure);
  };
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (key === "Enter") open(current?.hits[cursor ?? -1]);
    if (key === " ") toggle(current?.hits[cursor ?? -1]);
    return key === "Enter" || key === " ";
  };
  return (
    <>
      <form class="toolbar" onSubmit={submit}>
        <input
          class="grow"
          type="search"
          aria-label="Search for"
          placeholder="Text, a path or /regex/"
          spellcheck={false}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        {scopes.length > 1 && (
          <Select
            label="Search in"
            value={scope?.name}
            options={scopes.map(({ name }) => [name, name] as const)}
            onChange={setName}
          />
        )}
        <button type="submit">Search</button>
      </form>
      {!current && (
        <dl class="examples-list">
          {EXAMPLES.map(([query, about]) => (
            <div key={query}>
              <dt>
                <code>{query}</code>
              </dt>
              <dd class="muted">{about}</dd>
            </div>
          ))}
        </dl>
      )}
      {current?.error && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {current.error}
        </p>
      )}
      {current && !current.error && (
        <>
          <div class="toolbar">
            <output class="grow muted">{summaryOf(current)}</output>
            {current.running && <progress value={current.running.fraction} aria-label="Searching" />}
            <button type="button" onClick={current.running?.cancel ?? clearSearch}>
              {current.running ? "Cancel" : "Clear"}
            </button>
          </div>
          {current.hits.length > 0 && (
            <VirtualList<Hit>
              label="Hits"
              class="hits"
              count={current.hits.length}
              rowHeight={40}
              load={(start, length) => current.hits.slice(start, start + length)}
              inputs={[current.hits]}
              active={cursor}
              onActivate={setCursor}
              onClick={open}
              onKey={onKey}
            >
              {(hit) => <HitRow hit={hit} isChosen={chosen.value.has(hit)} onToggle={() => toggle(hit)} />}
            </VirtualList>
          )}
          {current.hits.length > 0 && !current.running && (
            <div class="toolbar">
              <button type="button" class="link" onClick={toggleAll}>
                {chosen.value.size > 0 ? "Choose none" : "Choose all"}
              </button>
              <button type="button" class="at-end" disabled={chosen.value.size === 0} onClick={() => setRemoving(true)}>
                Remove {number(removable.length)} chosen…
              </button>
            </div>
          )}
        </>
      )}
      {first && isRemoving && (
        <RemoveHits collection={first.entry.collection} hits={removable} onClose={() => setRemoving(false)} />
      )}
    </>
  );
}
