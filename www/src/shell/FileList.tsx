import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { fileName, number, size } from "../core/format";
import { LAYER_NAMES } from "../state/export";
import { activate as activateFile } from "../state/files";
import {
  type Collection,
  type Dimension,
  type Entry,
  isChanged,
  layerOf,
  sizeOf,
  titleOf,
  type World,
} from "../state/model";
import { shownDimension, shownEntry, showWorld } from "../state/navigation";
import { statusOf, worstOf } from "../state/status";
import { collections, revision } from "../state/workers";
import { Path, StatusMark } from "../ui/controls";
import { VirtualList } from "../ui/VirtualList";

/** A longer group starts folded, unless it holds the open file. */
const UNFOLDED_UP_TO = 24;

type Group = Dimension | Collection;
type Row = { world: World } | { group: Group; open: boolean } | { entry: Entry; depth: number };

function rowsOf(all: Collection[], folds: ReadonlyMap<Group, boolean>, current: Entry | undefined): Row[] {
  const rowsOfGroup = (group: Group, entries: Entry[], unfolded: boolean): Row[] => {
    const open = folds.get(group) ?? (unfolded || (current !== undefined && entries.includes(current)));
    return [{ group, open }, ...(open ? entries.map((entry) => ({ entry, depth: 2 })) : [])];
  };
  return all.flatMap((collection): Row[] => {
    const { worlds, others } = collection;
    // Beside a map, the files are in its own list.
    if (!current && worlds.length > 0) return worlds.map((world) => ({ world }));
    if (worlds.length === 0) return others.map((entry) => ({ entry, depth: 0 }));
    const inWorlds = worlds.flatMap((world) => [
      { world },
      ...world.dimensions.flatMap((dimension) =>
        rowsOfGroup(dimension, dimension.entries, dimension.entries.length <= UNFOLDED_UP_TO),
      ),
    ]);
    return others.length > 0
      ? [...inWorlds, ...rowsOfGroup(collection, others, others.length <= UNFOLDED_UP_TO / 2)]
      : inWorlds;
  });
}

export function FileList(): VNode | null {
  const [folds, setFolds] = useState<ReadonlyMap<Group, boolean>>(new Map());
  const [cursor, setCursor] = useState<{ row: number; at: unknown } | undefined>(undefined);
  const [all, current, dimension] = [collections.value, shownEntry.value, shownDimension.value];
  const rows = useMemo(() => rowsOf(all, folds, current), [all, folds, current]);
  const shown = useMemo(
    () =>
      rows.findIndex((row) =>
        current ? "entry" in row && row.entry === current : "world" in row && row.world === dimension?.world,
      ),
    [rows, current, dimension],
  );
  if (rows.length < 2) return null;
  const at = current ?? dimension;
  const active = cursor && cursor.at === at ? cursor.row : shown;
  const fold = (group: Group, open: boolean): void => setFolds(new Map(folds).set(group, open));
  const activate = (index: number, row: Row): void => {
    if ("entry" in row) activateFile(row.entry);
    else if ("world" in row && row.world.dimensions[0]) showWorld(row.world.dimensions[0]);
    else if ("group" in row && "columns" in row.group) showWorld(row.group);
    else if ("group" in row) fold(row.group, true);
    setCursor({ row: index, at: shownEntry.peek() ?? shownDimension.peek() });
  };
  const onKey = ({ key }: KeyboardEvent): boolean => {
    const row = rows[active];
    const folds = row !== undefined && "group" in row && (key === "ArrowLeft" || key === "ArrowRight");
    if (folds) fold(row.group, key === "ArrowRight");
    return folds;
  };
  return (
    <nav class="file-list" aria-label="Files" data-revision={revision.value}>
      <VirtualList
        label="Files"
        count={rows.length}
        rowHeight={26}
        load={(start, count) => rows.slice(start, start + count)}
        inputs={[rows]}
        active={active < 0 ? undefined : active}
        onActivate={activate}
        onKey={onKey}
        attributes={(row) => ({ class: "entry" in row && row.depth > 0 ? "nested" : "" })}
      >
        {(row) =>
          "entry" in row ? fileRow(row.entry) : "world" in row ? worldRow(row.world, all) : groupRow(row, fold)
        }
      </VirtualList>
    </nav>
  );
}

/** Two worlds may have one title, and one folder name too. */
function worldRow(world: World, all: Collection[]): VNode {
  const namesakes = all.flatMap(({ worlds }) => worlds).filter((other) => titleOf(other) === titleOf(world));
  const collection = all.find(({ worlds }) => worlds.includes(world));
  const inOnePlace = namesakes.some((other) => other !== world && collection?.worlds.includes(other));
  const origin = inOnePlace
    ? world.folder.replace(/^[^/]*\/(?=.)/, "")
    : `${namesakes.indexOf(world) + 1}. ${collection?.name}`;
  return (
    <>
      <span class="grow" title={world.folder}>
        <b>{titleOf(world)}</b>
        {namesakes.length > 1 && <small class="muted"> {origin}</small>}
      </span>
      <StatusMark status={world.status.condition} />
    </>
  );
}

function groupRow(
  { group, open }: { group: Group; open: boolean },
  fold: (group: Group, open: boolean) => void,
): VNode {
  const entries = "columns" in group ? group.entries : group.others;
  const worst = worstOf(entries);
  // The keyboard folds with the arrow keys, so this is for the pointer only.
  const handle = {
    onClick: (event: MouseEvent) => {
      event.stopPropagation();
      fold(group, !open);
    },
  };
  return (
    <>
      <span class="fold" {...handle}>
        <i class={open ? "twisty open" : "twisty"} />
      </span>
      <span class="grow">{"columns" in group ? group.name : "other files"}</span>
      {(worst === "error" || worst === "warning") && <StatusMark status={worst} />}
      <small class="muted">{number(entries.length)}</small>
    </>
  );
}

function fileRow(entry: Entry): VNode {
  const { item } = entry.source;
  return (
    <>
      <StatusMark status={statusOf(entry)} />
      <Path title={item.path}>{fileName(item.path).replace(/^GAMEDATA_/i, "…_")}</Path>
      {isChanged(entry) && (
        <span class="changed-dot" role="img" aria-label="Changed" title="Changed in the working copy" />
      )}
      <small class="muted">{layerOf(entry) === 0 ? size(sizeOf(item)) : LAYER_NAMES[layerOf(entry)]}</small>
    </>
  );
}
