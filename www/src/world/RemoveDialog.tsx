import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { count } from "../core/format";
import { asResult, pool } from "../core/pool";
import type { ChunkSelection, ModCounts, Operation, RemovalTarget } from "../core/types";
import { FixDialog } from "../plan/FixDialog";
import { type Dimension, entriesOfWorld, titleOf, type World } from "../state/model";
import { addSkips, describeSkips, type Skips } from "../state/skips";
import { Empty, ProgressBar, Segments, Select } from "../ui/controls";
import { useWork } from "../ui/hooks";

type Kind = "entity" | "block" | "mod";

const KINDS = [
  ["entity", "Entities"],
  ["block", "Blocks"],
  ["mod", "A mod"],
] as const;
const EXAMPLES: Record<Kind, string> = { entity: "minecraft:item", block: "minecraft:tnt", mod: "examplemod" };

function targetOf(kind: Kind, id: string): RemovalTarget {
  return kind === "entity" ? { entity: id } : kind === "block" ? { block: id } : { mod: id };
}

function contentsOf(inFiles: ModCounts[]): string {
  const sum = (field: keyof ModCounts): number => inFiles.reduce((sum, counts) => sum + counts[field], 0);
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
  const [mods, setMods] = useState<[string, ModCounts[]][] | undefined>(undefined);
  const [skipped, setSkipped] = useState<string[]>([]);
  useEffect(() => {
    start("Looking for mods", async ({ signal, report }) => {
      const [entries, found] = [entriesOfWorld(world), new Map<string, ModCounts[]>()];
      const skips: Skips = new Map();
      let [done, failed] = [0, 0];
      await pool.each(
        entries,
        async (entry, core) => {
          const own = await core.call("modsOf", entry.source).catch(asResult);
          if (own instanceof Error) failed++;
          else {
            addSkips(skips, own.skipped);
            for (const { namespace, counts } of own.mods)
              found.set(namespace, [...(found.get(namespace) ?? []), counts]);
          }
          report(++done / entries.length);
        },
        signal,
      );
      setSkipped([...describeSkips(skips), ...(failed > 0 ? [`${count(failed, "file")} could not be read`] : [])]);
      setMods([...found].sort(([a], [b]) => a.localeCompare(b)));
    });
  }, [world]);
  if (activity)
    return (
      <p class="toolbar">
        <ProgressBar activity={activity} />
      </p>
    );
  if (!mods) return error ? <Empty>{error}</Empty> : null;
  if (mods.length + skipped.length === 0) return <Empty>No chunk names anything of a mod.</Empty>;
  return (
    <ul class="mods" aria-label="Mods">
      {mods.map(([namespace, inFiles]) => (
        <li key={namespace}>
          <button type="button" class="link" onClick={() => onChoose(namespace)}>
            {namespace}
          </button>{" "}
          <span class="muted">{contentsOf(inFiles)}</span>
        </li>
      ))}
      {skipped.map((line) => (
        <li key={line} class="muted">
          {line}.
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
  const [takesProtected, setTakesProtected] = useState(false);
  const operation = useMemo((): Operation | undefined => {
    const place = isEverywhere ? {} : { dimension: dimension.id, ...(selection && { selection }) };
    const sweep = { world: world.folder, target: targetOf(kind, id), takesProtected, ...place };
    return id.trim() ? { kind: "remove", scope: { sweep } } : undefined;
  }, [kind, id, isEverywhere, takesProtected]);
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
            <input type="checkbox" checked={takesProtected} onChange={() => setTakesProtected(!takesProtected)} />
            also named, tamed and leashed mobs
          </label>
        )}
      </div>
      {kind === "mod" && <Mods world={world} onChoose={(namespace) => setIds([namespace, namespace])} />}
    </FixDialog>
  );
}
