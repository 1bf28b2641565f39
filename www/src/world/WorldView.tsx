import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count, fileName, size } from "../core/format";
import type { Action } from "../core/types";
import { BatchDialog } from "../plan/BatchDialog";
import { SpaceBar } from "../region/SpaceBar";
import { closeWorld } from "../state/files";
import { type Dimension, entriesOfWorld, nounOf, titleOf } from "../state/model";
import { openEntry } from "../state/navigation";
import { revision, scan, scanning } from "../state/scan";
import { statusOf, totalsOf, verdictOf } from "../state/status";
import { StatusMark } from "../ui/controls";
import { WorldLists } from "./WorldLists";
import { WorldMap } from "./WorldMap";

export function WorldView({ dimension }: { dimension: Dimension }): VNode {
  const { world } = dimension;
  const { vital } = world;
  const [action, setAction] = useState<Action | undefined>(undefined);
  const [trimming, setTrimming] = useState(false);
  const version = revision.value;
  const entries = useMemo(() => entriesOfWorld(world), [world]);
  const totals = useMemo(() => totalsOf(entries), [entries, version]);
  const running = scanning.peek() !== undefined;
  const [status, verdict] = verdictOf(totals, vital, running);
  const checkRest = (): Promise<boolean> =>
    scan([...entries, ...(vital ? [vital] : [])].filter((entry) => statusOf(entry) === "waiting"));
  const isFlawed = totals.damaged + totals.warned > 0;
  const isChecked = totals.checked === totals.files;
  const [writable, convertible] = [
    entries.some(({ summary }) => summary?.writable),
    entries.some(({ summary }) => summary?.convertible),
  ];
  const spawn = world.level?.spawn && `spawn x ${world.level.spawn[0]}, z ${world.level.spawn[1]}`;
  const about = [world.level?.version, count(totals.chunks, nounOf(world)), size(totals.size), spawn];
  const savings = [
    ["Compaction", totals.compactionSaves],
    ["SectorFile", totals.sectorFileSaves],
  ] as const;
  const to = entries[0]?.summary?.format === "anvil" ? "sectorfile" : "anvil";
  const offer = (label: string, next: Action, primary = false): VNode => (
    <button type="button" class={primary ? "primary" : ""} onClick={() => setAction(next)}>
      {label}
    </button>
  );
  return (
    <div class="region world">
      <header class="summary">
        <div class="title">
          <h1 title={world.folder}>{titleOf(world)}</h1>
          <span class="muted">{about.filter(Boolean).join(" · ")}</span>
          <span class="savings muted">
            {savings
              .flatMap(([name, bytes]) => (bytes > 0 ? `${name} would save ${size(bytes)}` : []))
              .join("\u00a0· ")}
          </span>
          <button type="button" class="link" onClick={() => closeWorld(world)}>
            Close world
          </button>
        </div>
        <div class="verdict">
          <StatusMark status={status} />
          <p role="status" data-status={status}>
            {verdict}
          </p>
          <div class="actions">
            {(!isChecked || status === "waiting") && !running && (
              <button type="button" onClick={checkRest}>
                Check the rest
              </button>
            )}
            {vital && statusOf(vital) === "error" && (
              <button type="button" onClick={() => openEntry(vital)}>
                Open {fileName(vital.source.item.path)}
              </button>
            )}
            {isChecked && writable && (
              <>
                {offer(isFlawed ? "Repair all…" : "Restore all…", { kind: "repair" }, totals.damaged > 0)}
                {offer("Compact all…", { kind: "compact" })}
              </>
            )}
            {isChecked && convertible && offer("Convert all…", { kind: "convert", to })}
            {isChecked && writable && (
              <button type="button" aria-pressed={trimming} onClick={() => setTrimming(true)}>
                Delete chunks…
              </button>
            )}
            {isChecked && !convertible && <span class="badge">Read-only</span>}
          </div>
        </div>
        <SpaceBar space={totals.space} />
      </header>
      <WorldMap
        key={dimension}
        dimension={dimension}
        trimming={
          trimming
            ? { onPlan: () => setAction({ kind: "delete", indexes: [] }), onDone: () => setTrimming(false) }
            : undefined
        }
      />
      <WorldLists world={world} entries={entries} />
      {action && <BatchDialog key={action.kind} dimension={dimension} action={action} onChange={setAction} />}
    </div>
  );
}
