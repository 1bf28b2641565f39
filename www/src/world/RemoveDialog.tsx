import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { count } from "../core/format";
import { asResult, pool } from "../core/pool";
import type { ChunkSelection, Haul, Operation, Quarry } from "../core/types";
import { FixDialog } from "../plan/FixDialog";
import { type Dimension, entriesOfWorld, titleOf, type World } from "../state/model";
import { Empty, ProgressBar, Segments, Select } from "../ui/controls";
import { useWork } from "../ui/hooks";

type Kind = "entity" | "block" | "mod";

const KINDS = [
  ["entity", "Entities"],
  ["block", "Blocks"],
  ["mod", "A mod"],
] as const;
const EXAMPLES: Record<Kind, string> = { entity: "minecraft:item", block: "minecraft:tnt", mod: "examplemod" };

function quarryOf(kind: Kind, id: string): Quarry {
  return kind === "entity" ? { entity: id } : kind === "block" ? { block: id } : { mod: id };
}

function contentsOf(hauls: Haul[]): string {
  const sum = (field: keyof Haul): number => hauls.reduce((sum, haul) => sum + haul[field], 0);
  const parts = [
    sum("blocks") > 0 && count(sum("blocks"), "block"),
    sum("blockEntities") > 0 && count(sum("blockEntities"), "block entity"),
    sum("entities") > 0 && count(sum("entities"), "entity"),
  ];
  return parts.filter(Boolean).join(", ");
}

/** The mods of which a world's chunks hold anything. */
function Mods({ world, onChoose }: { world: World; onChoose(namespace: string): void }): VNode | null {
  const { activity, error, start } = useWork();
  const [mods, setMods] = useState<[string, Haul[]][] | undefined>(undefined);
  useEffect(() => {
    start("Looking for mods", async ({ signal, report }) => {
      const [entries, found] = [entriesOfWorld(world), new Map<string, Haul[]>()];
      let done = 0;
      await pool.each(
        entries,
        async (entry, core) => {
          const own = await core.call("modsOf", entry.source).catch(asResult);
          // A file that cannot be read is named by the plan.
          for (const { namespace, haul } of own instanceof Error ? [] : own)
            found.set(namespace, [...(found.get(namespace) ?? []), haul]);
          report(++done / entries.length);
        },
        signal,
      );
      setMods([...found].sort(([a], [b]) => a.localeCompare(b)));
    });
  }, [world]);
  if (activity)
    return (
      <p class="toolbar">
        <ProgressBar activity={activity} />
      </p>
    );
  if (!mods?.length) return mods || error ? <Empty>{error ?? "No chunk names anything of a mod."}</Empty> : null;
  return (
    <ul class="mods" aria-label="Mods">
      {mods.map(([namespace, hauls]) => (
        <li key={namespace}>
          <button type="button" class="link" onClick={() => onChoose(namespace)}>
            {namespace}
          </button>{" "}
          <span class="muted">{contentsOf(hauls)}</span>
        </li>
      ))}
    </ul>
  );
}

interface Props {
  dimension: Dimension;
  /** Without one, the user chooses between the dimension and the world. */
  selection: ChunkSelection | undefined;
  onSelect(): void;
  onClose(): void;
}

/** Removes every entity or block of an id, or all that a mod left. */
export function RemoveDialog({ dimension, selection, onSelect, onClose }: Props): VNode {
  const { world } = dimension;
  const [kind, setKind] = useState<Kind>("entity");
  const [[typed, id], setIds] = useState(["", ""]);
  const [isEverywhere, setEverywhere] = useState(selection === undefined);
  const [takesCherished, setTakesCherished] = useState(false);
  const operation = useMemo((): Operation | undefined => {
    const place = isEverywhere ? {} : { dimension: dimension.id, ...(selection && { selection }) };
    const sweep = { world: world.folder, action: { take: quarryOf(kind, id) }, takesCherished, ...place };
    return id.trim() ? { kind: "remove", removal: { sweep } } : undefined;
  }, [kind, id, isEverywhere, takesCherished]);
  const submit = (event: Event): void => {
    event.preventDefault();
    setIds([typed, typed]);
  };
  const chooseKind = (kind: Kind): void => {
    setKind(kind);
    setIds(["", ""]);
  };
  const title = `Remove from ${selection ? "the selection" : titleOf(world)}`;
  return (
    <FixDialog
      collection={world.collection}
      title={title}
      guide="crash-at-one-spot"
      operation={operation}
      onClose={onClose}
    >
      <form class="toolbar wraps" onSubmit={submit}>
        <Segments label="What to remove" value={kind} options={KINDS} onChange={chooseKind} />
        <input
          class="fills"
          type="text"
          aria-label={kind === "mod" ? "Namespace" : "Id"}
          placeholder={`such as ${EXAMPLES[kind]}`}
          spellcheck={false}
          value={typed}
          onInput={(event) => setIds([event.currentTarget.value, ""])}
        />
        <button type="submit">Find</button>
      </form>
      <div class="toolbar wraps">
        {!selection && (
          <>
            <Select
              label="Where"
              value={isEverywhere}
              options={[
                [true, "in every dimension"],
                [false, `in ${dimension.name} only`],
              ]}
              onChange={setEverywhere}
            />
            <button type="button" onClick={onSelect}>
              Select chunks instead
            </button>
          </>
        )}
        {kind !== "block" && (
          <label>
            <input type="checkbox" checked={takesCherished} onChange={() => setTakesCherished(!takesCherished)} />
            also named, tamed and leashed mobs
          </label>
        )}
      </div>
      {kind === "mod" && <Mods world={world} onChoose={(namespace) => setIds([namespace, namespace])} />}
    </FixDialog>
  );
}
