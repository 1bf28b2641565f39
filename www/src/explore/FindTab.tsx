import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { count, number } from "../core/format";
import { SearchTab, worldScope } from "../data/SearchTab";
import { clearFinding, type Find, type FindState, findState, startFinding } from "../state/find";
import { dimensionIn, nounOf, type World } from "../state/model";
import { describeSkips } from "../state/skips";
import { StatusMark } from "../ui/controls";
import { useRemembered } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { showFind } from "./Beside";

const EXAMPLES = ["diamond sword", "spawner", "villager", "shulker box", "elytra", "diamond ore"];

export const isAdvanced = signal(false);

function summaryOf({ total, hits, skips, failed, stopped, running }: FindState): string {
  return [
    total > 0 || running ? count(total, "hit") : "Nothing was found",
    total > hits.length && `counted on the map, the first ${number(hits.length)} listed`,
    ...describeSkips(skips),
    failed > 0 && `${count(failed, "file")} could not be read`,
    stopped && "stopped early",
  ]
    .filter(Boolean)
    .join(", ");
}

function Hits({ world, current }: { world: World; current: FindState }): VNode {
  const [cursor, setCursor] = useRemembered<number | undefined>(current.squares, "cursor", undefined);
  const show = (index: number, hit: Find): void => {
    setCursor(index);
    showFind(world, hit, true);
  };
  const placeOf = ({ dimension, position }: Find): string =>
    `${world.dimensions.length > 1 ? `${dimensionIn(world, dimension)?.name ?? dimension} ` : ""}${position.join(" ")}`;
  return (
    <VirtualList<Find>
      label="Hits"
      class="hits"
      count={current.hits.length}
      rowHeight={42}
      load={(start, length) => current.hits.slice(start, start + length)}
      inputs={[current.hits]}
      active={cursor}
      onActivate={show}
    >
      {(hit) => (
        <span class="about">
          <b>{hit.what}</b>
          <span class="muted">{[placeOf(hit), hit.held].filter(Boolean).join(" · ")}</span>
        </span>
      )}
    </VirtualList>
  );
}

function PlainFind({ world }: { world: World }): VNode {
  const current = findState.value?.world === world ? findState.value : undefined;
  const [text, setText] = useState(current?.words ?? "");
  useLayoutEffect(() => void (current && setText(current.words)), [current?.squares]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (text.trim()) void startFinding(world, text);
    else clearFinding();
  };
  return (
    <>
      <form class="toolbar" onSubmit={submit}>
        <input
          class="grow"
          type="search"
          aria-label="Find"
          placeholder="A block, an item, a mob or a name"
          spellcheck={false}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <button type="submit">Find</button>
      </form>
      {!current && (
        <div class="find-help">
          <p class="muted">
            It looks inside chests, shulker boxes, bundles and inventories, and reads custom names, players' names and
            the words on signs. Try:
          </p>
          <div class="toolbar wraps">
            {EXAMPLES.map((words) => (
              <button key={words} type="button" onClick={() => startFinding(world, words)}>
                {words}
              </button>
            ))}
          </div>
        </div>
      )}
      {current?.error && (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {current.error}
        </p>
      )}
      {current && !current.error && (
        <div class="toolbar">
          <output class="fills muted">{summaryOf(current)}</output>
          {current.running && <progress value={current.running.fraction} aria-label="Finding" />}
          <button type="button" onClick={current.running?.cancel ?? clearFinding}>
            {current.running ? "Cancel" : "Clear"}
          </button>
        </div>
      )}
      {current && current.hits.length > 0 && <Hits key={current.squares} world={world} current={current} />}
    </>
  );
}

export function FindTab({ world }: { world: World }): VNode {
  if (nounOf(world) === "block") return <SearchTab scopes={[worldScope(world)]} />;
  const toggle = (): void => {
    isAdvanced.value = !isAdvanced.value;
  };
  return (
    <>
      {isAdvanced.value ? <SearchTab scopes={[worldScope(world)]} isBesideMap /> : <PlainFind world={world} />}
      <button type="button" class="link at-foot" onClick={toggle}>
        {isAdvanced.value ? "Find in plain words" : "Advanced: search tags by path"}
      </button>
    </>
  );
}
