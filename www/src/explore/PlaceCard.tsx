import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { squareImage } from "../canvas/Thumbnail";
import { messageOf } from "../core/client";
import { fileName } from "../core/format";
import { openTags, seekTag } from "../data/seek";
import { entryAt, locate, lookout, spotAt } from "../map/place-lookup";
import { SolidButton } from "../solid/Solid";
import { ofPlace } from "../solid/subject";
import { changeCount } from "../state/changes";
import { showFailure } from "../state/job";
import { entriesOf, nounOf, spanOf } from "../state/model";
import { openEntry, type Picked, type Position, picked } from "../state/navigation";
import { showTab } from "../state/selection";
import { Facts, StatusMark } from "../ui/controls";
import { useAnswer } from "../ui/hooks";
import { spelled, Teleport } from "./Teleport";

/** Of a record's facts, those that a person on the map cares for. The rest are beside its tree. */
const LISTED_FACTS = ["Stored", "Written", "Version", "Status"];

export function CloseCard(): VNode {
  const close = (): void => {
    picked.value = undefined;
    document.querySelector<HTMLElement>(".world-canvas canvas")?.focus({ preventScroll: true });
  };
  return (
    <button type="button" class="close-card" aria-label="Close the card" onClick={close}>
      ×
    </button>
  );
}

/** A chunk, or a thing in it, beside the map. */
export function PlaceCard({ pick, position }: { pick: Picked; position: Position }): VNode {
  const { dimension, tag } = pick;
  const [blockX, y, blockZ] = position;
  const [located, noun] = [locate(dimension, blockX, blockZ), nounOf(dimension.world)];
  const own =
    pick.file === undefined ? undefined : entriesOf(dimension.world.collection).find(({ file }) => file === pick.file);
  const entry = (own?.dimension && own) ?? entryAt(dimension, located, pick.layer);
  const ask = async () => {
    const column = located.x + spanOf(dimension) * located.z;
    const [card, spot] = await Promise.all([
      entry && lookout.call("cardAt", entry.source, column, pick.layer ?? 0).catch(messageOf),
      y === undefined ? spotAt(dimension, blockX, blockZ) : undefined,
    ]);
    return { pick, spot, ...(typeof card === "string" ? { error: card } : { card }) };
  };
  const answer = useAnswer(ask, [pick, entry]);
  const [isCurrent, canvas] = [answer?.pick === pick, useRef<HTMLCanvasElement>(null)];
  const card = isCurrent && answer && "card" in answer ? answer.card : undefined;
  const spot = isCurrent ? answer?.spot : undefined;
  useLayoutEffect(() => {
    if (card?.thumbnail) canvas.current?.getContext("2d")?.putImageData(squareImage(card.thumbnail), 0, 0);
  }, [card]);
  const open = async (view: "sectors" | "tree"): Promise<void> => {
    const holder = view === "tree" && own && !own.dimension ? own : entry;
    if (!holder) return;
    const aim = holder.dimension && { x: located.x, z: located.z, layer: pick.layer ?? 0 };
    const record = (await openEntry(holder, isCurrent && !card ? undefined : aim)) ?? (aim ? undefined : 0);
    // A change numbers the tags anew.
    if (view === "tree" && record !== undefined && tag?.asOf === changeCount.value)
      await seekTag(record, { node: tag.node });
    else if (view === "sectors" && card?.detail.findings.length) showTab("findings");
  };
  const chunkName = card?.detail.title ?? `${noun === "chunk" ? "Chunk" : "Blocks at"} (${located.chunk.join(", ")})`;
  const missing = answer && "error" in answer ? answer.error : `There is no ${noun} here.`;
  const surface: Position = [blockX, spot ? spot.y + 1 : y, blockZ];
  return (
    <section class="beside" aria-label="Place">
      <div class="toolbar">
        {card?.thumbnail && <canvas ref={canvas} class="thumbnail" width={16} height={16} />}
        <div class="fills">
          <h2>{pick.title ?? chunkName}</h2>
          {noun === "chunk" && (
            <p class="muted">
              {[spelled([blockX, spot?.y ?? y, blockZ]), spot?.block, spot?.biome, pick.title && chunkName]
                .filter(Boolean)
                .join(" · ")}
            </p>
          )}
        </div>
        <CloseCard />
      </div>
      {pick.note && <p>{pick.note}</p>}
      {card?.detail.findings.map(({ code, severity, message }) => (
        <p key={code} class="with-mark">
          <StatusMark status={severity} />
          {message}
        </p>
      ))}
      {card && entry && !pick.title && (
        <Facts
          facts={[
            ["File", fileName(entry.source.item.path)],
            ...card.detail.facts.filter(([label]) => LISTED_FACTS.includes(label)),
          ]}
        />
      )}
      {isCurrent && !card && <p class="muted">{missing}</p>}
      <div class="toolbar wraps">
        {entry && (
          <button type="button" onClick={() => open("sectors").catch(showFailure)}>
            Sector map
          </button>
        )}
        {(own ?? (entry && (card || !isCurrent))) && (
          <button type="button" onClick={() => open("tree").catch(showFailure)}>
            Tree
          </button>
        )}
        {entry && (
          <SolidButton title={pick.title ?? chunkName} subject={() => ofPlace(dimension, position)} onTags={openTags} />
        )}
        {noun === "chunk" && <Teleport dimension={dimension.id} position={surface} />}
      </div>
    </section>
  );
}
