import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { number } from "../core/format";
import type { Operation, Person, Place, StackView } from "../core/types";
import { openTags } from "../data/seek";
import { PinIcon } from "../map/MapLegend";
import { spotAt } from "../map/place-lookup";
import { placeTaker } from "../map/settings";
import { FixDialog } from "../plan/FixDialog";
import { SolidButton } from "../solid/Solid";
import { ofPlace } from "../solid/subject";
import { dimensionIn, type World } from "../state/model";
import { openEntry, pick, picked, shownDimension } from "../state/navigation";
import { utilityWorker } from "../state/workers";
import { useAnswer } from "../ui/hooks";
import { CloseCard } from "./PlaceCard";
import { spelled, Teleport } from "./Teleport";

const OVERWORLD = "minecraft:overworld";

function Stacks({ title, stacks }: { title: string; stacks: StackView[] }): VNode {
  const outermost = stacks.filter(({ depth }) => depth === 0).length;
  return (
    <details open={title === "Inventory" && outermost > 0}>
      <summary>
        <b>{title}</b> <span class="muted">{outermost > 0 ? number(outermost) : "empty"}</span>
      </summary>
      <ul aria-label={title}>
        {stacks.map(({ what, depth }, at) => (
          <li key={at} style={{ paddingLeft: `${14 * Math.min(depth + 1, 6)}px` }}>
            {what}
          </li>
        ))}
      </ul>
    </details>
  );
}

interface MoveProps {
  world: World;
  person: Person;
  place: string;
  onPick(): void;
  onClose(): void;
}

function MoveDialog({ world, person, place, onPick, onClose }: MoveProps): VNode {
  const [text, setText] = useState(place);
  const [operation, setOperation] = useState<Operation | undefined>(undefined);
  useLayoutEffect(() => {
    const fileFixes = person.files.map(({ id, path }) => ({ path, file: id, action: { setPlayerRight: {} } }));
    setOperation(text.trim() ? { kind: "fix", world: world.folder, fileFixes, answer: text } : undefined);
  }, [text]);
  const [home, { spawn }] = [dimensionIn(world, OVERWORLD), world.status];
  const toSpawn = async (x: number, z: number): Promise<void> => {
    const spot = home && (await spotAt(home, x, z));
    setText(`${x} ${spot ? spot.y + 1 : "64"} ${z}`);
  };
  return (
    <FixDialog
      collection={world.collection}
      title={`Move ${person.name}`}
      guide="find-my-base"
      operation={operation}
      onClose={onClose}
    >
      <label class="question">
        <b>Place</b>
        <input type="text" spellcheck={false} value={text} onInput={(event) => setText(event.currentTarget.value)} />
        <span class="muted">x, y and z in the overworld, such as 100 70 -250.</span>
      </label>
      <div class="toolbar wraps">
        {home && (
          <button type="button" onClick={onPick}>
            Pick a place on the map
          </button>
        )}
        {spawn?.dimension === OVERWORLD && (
          <button type="button" onClick={() => toSpawn(...spawn.block)}>
            To spawn
          </button>
        )}
        {person.bed?.dimension === OVERWORLD && (
          <button
            type="button"
            onClick={() => setText(person.bed?.position.map((axis, at) => axis + Number(at === 1)).join(" ") ?? "")}
          >
            To their bed
          </button>
        )}
      </div>
    </FixDialog>
  );
}

export function PlayerCard({ world, person }: { world: World; person: Person }): VNode {
  const { name, place, bed, death, health, level, files } = person;
  const home = place && dimensionIn(world, place.dimension);
  const entry = world.data.find(({ file }) => file === files[0]?.id);
  const items = useAnswer(
    () => entry && utilityWorker.call("possessionsOf", { ...entry.source, level: world.vital?.source.item }),
    [entry],
  );
  /** Present while the dialog is open. */
  const [target, setTarget] = useState<string | undefined>(undefined);
  const stopPicking = (): void => {
    placeTaker.value = undefined;
  };
  useLayoutEffect(() => stopPicking, []);
  const pickOnMap = (): void => {
    const [overworld, current] = [dimensionIn(world, OVERWORLD), picked.value];
    if (!overworld || !current) return;
    setTarget(undefined);
    if (shownDimension.value !== overworld) pick({ ...current, dimension: overworld, position: undefined });
    const take = async (x: number, z: number): Promise<void> => {
      const spot = await spotAt(overworld, x, z);
      // Where no ground is known, they might end up inside a hill.
      if (!spot) return;
      stopPicking();
      setTarget(`${x} ${spot.y + 1} ${z}`);
    };
    placeTaker.value = { hint: `Click the ground on which ${name} should stand.`, take };
  };
  const placeOf = ({ dimension, position }: Place): string =>
    `${dimensionIn(world, dimension)?.name ?? dimension.replace("minecraft:", "")}, ${spelled(position)}`;
  const link = (label: string, place: Place | undefined): VNode | undefined => {
    const dimension = place && dimensionIn(world, place.dimension);
    return (
      place && (
        <p>
          <span class="muted">{label} </span>
          <button
            type="button"
            class="link"
            disabled={!dimension}
            onClick={() =>
              dimension && pick({ dimension, title: `${label} of ${name}`, position: place.position, flies: true })
            }
          >
            {placeOf(place)}
          </button>
        </p>
      )
    );
  };
  return (
    <section class="beside player" aria-label="Player">
      <div class="toolbar">
        <PinIcon layer="player" />
        <div class="fills">
          <h2 title={person.uuid}>{name}</h2>
          <p class="muted">
            {[
              place ? placeOf(place) : "Their place is no number",
              health !== undefined && `health ${Math.round(10 * health) / 10}`,
              level && `level ${level}`,
            ]
              .filter(Boolean)
              .join(" · ")}
          </p>
        </div>
        <CloseCard />
      </div>
      <div class="toolbar wraps">
        <button
          type="button"
          aria-pressed={placeTaker.value !== undefined}
          onClick={() => (placeTaker.value ? stopPicking() : setTarget(""))}
        >
          {placeTaker.value ? "Stop moving" : "Move…"}
        </button>
        {entry && (
          <button type="button" onClick={() => openEntry(entry)}>
            Tree
          </button>
        )}
        {place && home && (
          <SolidButton title={`Where ${name} stands`} subject={() => ofPlace(home, place.position)} onTags={openTags} />
        )}
        {place && <Teleport {...place} />}
      </div>
      <div class="possessions">
        {link("Bed", bed) ?? <p class="muted">No bed is set.</p>}
        {link("Last death", death)}
        {items && <Stacks title="Inventory" stacks={items.inventory} />}
        {items && <Stacks title="Ender chest" stacks={items.enderChest} />}
      </div>
      {target !== undefined && (
        <MoveDialog
          world={world}
          person={person}
          place={target}
          onPick={pickOnMap}
          onClose={() => setTarget(undefined)}
        />
      )}
    </section>
  );
}
