import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { count, size } from "../core/format";
import type { Operation, SelectionView } from "../core/types";
import { Beside } from "../explore/Beside";
import { compareWorld, worldComparison } from "../map/comparison";
import { markersOf } from "../map/markers";
import { AddBackup } from "../plan/Backups";
import { BatchDialog } from "../plan/BatchDialog";
import { adjust, NOTHING, selectionOf } from "../state/area";
import { changeCount } from "../state/changes";
import { closeCollection } from "../state/files";
import { showFailure } from "../state/job";
import { mapDataRevision } from "../state/map-data";
import { type Dimension, dimensionRefOf, entriesOfWorld, nounOf, titleOf, type World } from "../state/model";
import { fulfil, UNWATCHED } from "../state/operations";
import { placesOf } from "../state/people";
import { scan, scanning, showVerdicts } from "../state/scan";
import { statusOf } from "../state/status";
import { revision, workspaceWorker } from "../state/workers";
import { StatusMark } from "../ui/controls";
import { useAnswer, useRemembered, useWork } from "../ui/hooks";
import { useFocusMemory } from "./focus";
import { RemoveDialog } from "./RemoveDialog";
import { type Purpose, Selecting } from "./Selecting";
import { listTab, WorldLists } from "./WorldLists";
import { WorldMap } from "./WorldMap";

/** What the selection holds, once the core knows where spawn and the players are. */
function useArea(
  dimension: Dimension,
  purpose: Purpose | undefined,
): { shown: SelectionView | undefined; isCurrent: boolean } {
  const { collection } = dimension.world;
  const isSelecting = purpose !== undefined;
  const [selection, changes] = [selectionOf(dimension).value, changeCount.value];
  const read = useMemo(
    () => (isSelecting ? fulfil(collection, { selecting: dimensionRefOf(dimension) }, UNWATCHED) : undefined),
    [dimension, isSelecting, changes],
  );
  // Only a trim spares anything.
  const drawn = purpose === "trim" ? selection : { ...selection, includesLandmarks: true };
  const select = async () => ({
    selection,
    dimension,
    area: await workspaceWorker.call("select", collection.id, dimensionRefOf(dimension), drawn),
  });
  const answer = useAnswer(() => read?.then(select), [read, selection, purpose, collection.backups]);
  return {
    shown: answer?.dimension === dimension ? answer.area : undefined,
    isCurrent: answer?.selection === selection,
  };
}

/** Keeps the overlay of changes true to the working copy and its backups, and shows a backup that was just added. */
function useBackups({ world }: Dimension): void {
  const { backups } = world.collection;
  useEffect(() => {
    const shown = worldComparison.peek();
    if (shown?.world === world) void compareWorld(world, backups.find(({ id }) => id === shown.backup)?.id);
  }, [changeCount.value, backups]);
  const added = backups.filter(({ name }) => name !== undefined).length;
  const [before, setBefore] = useState(added);
  useEffect(() => {
    // A backup that was added for a broken level.dat or player shows in the check-up.
    const awaitsCopy = world.status.checkUp.findings.some(
      ({ severity, fixes }) =>
        severity !== "note" && (fixes[0]?.operation.kind === "fix" || world.status.totals.chunks === 0),
    );
    if (added > before && !awaitsCopy) listTab.value = "backups";
    setBefore(added);
  }, [added]);
}

/** Reads a world's files besides its regions, and again after whatever may have changed them or their copies. */
function useDocuments({ collection, status }: World): { isReading: boolean; readAgain(): void } {
  const { activity, start } = useWork();
  const read = (): void =>
    start("Reading level.dat, players and data", async (running) => {
      await fulfil(collection, "documents", running);
      await showVerdicts(scanning.peek() !== undefined);
    });
  // What a backup has and the world lacks is known only when every region is.
  const canCompare = collection.backups.length > 0 && status.totals.checked === status.totals.files;
  useLayoutEffect(read, [changeCount.value, collection.backups, canCompare]);
  return { isReading: activity !== undefined, readAgain: read };
}

export function WorldView({ dimension }: { dimension: Dimension }): VNode {
  const { world } = dimension;
  const { vital, collection, status } = world;
  const { totals, spawn } = status;
  const [operation, setOperation] = useState<Operation | undefined>(undefined);
  const [purpose, setPurpose] = useRemembered<Purpose | undefined>(world, "purpose", undefined);
  const entries = useMemo(() => entriesOfWorld(world), [world.dimensions]);
  const isChecked = totals.checked === totals.files;
  const hasFailures = status.checkUp.unchecked.length > 0;
  const isWritable = isChecked && totals.writable > 0;
  const canSelect = isWritable && !dimension.isLeftover && nounOf(world) === "chunk";
  const isSelecting = purpose !== undefined && !dimension.isLeftover;
  const area = useArea(dimension, isSelecting ? purpose : undefined);
  const [isRemoving, setRemoving] = useState(false);
  const documents = useDocuments(world);
  useBackups(dimension);
  const root = useRef<HTMLDivElement>(null);
  useFocusMemory(root, world);
  const places = placesOf(world).value;
  const markers = useMemo(
    () => markersOf(dimension, places),
    [dimension.entries, places, mapDataRevision.value, String(spawn?.block)],
  );

  const checkRest = (): void => {
    void scan(
      [...entries, ...(vital ? [vital] : [])].filter((entry) => entry.isUnchecked || statusOf(entry) === "waiting"),
    );
    workspaceWorker.call("forgetFailures", collection.id).then(documents.readAgain, showFailure);
  };
  const selectForRemoval = (): void => {
    setRemoving(false);
    setPurpose("remove");
  };
  const stopSelecting = (): void => {
    adjust(dimension, { rule: NOTHING.rule, strokes: NOTHING.strokes });
    setPurpose(undefined);
  };
  const onApplied = (): void => {
    if (operation?.kind === "trim" || operation?.kind === "rollback") stopSelecting();
    setOperation(undefined);
  };
  const about = [
    status.version,
    count(totals.chunks, nounOf(world)),
    size(totals.size),
    spawn && `spawn x ${spawn.block[0]}, z ${spawn.block[1]}`,
  ];
  const [reach, to] = [
    { world: world.folder },
    entries[0]?.summary?.format === "anvil" ? "sectorfile" : "anvil",
  ] as const;
  const offer = (label: string, next: Operation, primary = false): VNode => (
    <button type="button" class={primary ? "primary" : ""} onClick={() => setOperation(next)}>
      {label}
    </button>
  );
  const select = (label: string, next: Purpose): VNode => (
    <button type="button" aria-pressed={isSelecting && purpose === next} onClick={() => setPurpose(next)}>
      {label}
    </button>
  );
  const tools = isSelecting ? (
    <Selecting
      dimension={dimension}
      purpose={purpose}
      area={area.isCurrent ? area.shown : undefined}
      onPlan={setOperation}
      onRemove={() => setRemoving(true)}
      onDone={stopSelecting}
    />
  ) : undefined;
  return (
    <div ref={root} class="region world" data-revision={revision.value}>
      <header class="summary">
        <div class="title">
          <h1 title={world.folder}>{titleOf(world)}</h1>
          <span class="muted">{about.filter(Boolean).join(" · ")}</span>
          <button type="button" class="link at-end" onClick={() => closeCollection(collection)}>
            Close world
          </button>
        </div>
        <div class="verdict">
          <StatusMark status={status.condition} />
          <p role="status" data-status={status.condition}>
            {status.verdict}
          </p>
          <div class="actions">
            {(!isChecked || status.condition === "waiting" || hasFailures) && !documents.isReading && (
              <CheckRest label={hasFailures ? "Try again" : "Check the rest"} onClick={checkRest} />
            )}
            {isWritable &&
              totals.damaged + totals.warned + totals.deleted > 0 &&
              offer(
                totals.damaged + totals.warned > 0 ? "Repair all…" : "Restore all…",
                { kind: "repair", reach },
                totals.damaged > 0,
              )}
            {canSelect && select("Roll back…", "restore")}
            {canSelect && select("Trim…", "trim")}
            {canSelect && totals.convertible > 0 && (
              <button type="button" onClick={() => setRemoving(true)}>
                Remove…
              </button>
            )}
            {isWritable && offer("Compact all…", { kind: "compact", reach })}
            {isChecked && totals.convertible > 0 && offer("Convert all…", { kind: "convert", reach, to })}
            {(isWritable || (isChecked && status.condition !== "healthy" && status.checkUp.total > 0)) && (
              <AddBackup collection={collection} />
            )}
          </div>
        </div>
      </header>
      <WorldMap
        key={dimension}
        dimension={dimension}
        markers={markers}
        selecting={tools}
        area={isSelecting ? area.shown : undefined}
      />
      <div class="world-side">
        <WorldLists dimension={dimension} entries={entries} markers={markers} />
        <Beside world={world} />
      </div>
      {isRemoving && (
        <RemoveDialog
          dimension={dimension}
          selection={purpose === "remove" ? { ...selectionOf(dimension).value, includesLandmarks: true } : undefined}
          onSelect={selectForRemoval}
          onClose={() => setRemoving(false)}
        />
      )}
      {operation && (
        <BatchDialog
          key={operation.kind}
          dimension={dimension}
          operation={operation}
          area={area.shown}
          onChange={setOperation}
          onApplied={onApplied}
        />
      )}
    </div>
  );
}

/** A component of its own, so that the scan's progress does not redraw the world. */
function CheckRest({ label, onClick }: { label: string; onClick(): void }): VNode | null {
  if (scanning.value) return null;
  return (
    <button type="button" onClick={onClick}>
      {label}
    </button>
  );
}
