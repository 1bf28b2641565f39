import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { LogPlace, Person } from "../core/types";
import { isAdvanced } from "../explore/FindTab";
import { allEntries } from "../state/files";
import { startFinding } from "../state/find";
import { showFailure } from "../state/job";
import { type Entry, layerOf, nounOf, type World } from "../state/model";
import { openEntry, showChunk, shownDimension, shownEntry, showWorld } from "../state/navigation";
import { readPeople, showPerson } from "../state/people";
import { utilityWorker } from "../state/workers";
import { useAnswer } from "../ui/hooks";
import { listTab } from "../world/WorldLists";

interface Reading {
  place: LogPlace;
  entry: Entry | undefined;
}

const spanFor = (entry: Entry): number => entry.summary?.span ?? entry.dimension?.span ?? 32;

/** The open file that best fits a place. A log line rarely names the dimension, but does mean damage. */
function entryFor({ region, height, chunk, layer, dimension, world }: LogPlace): Entry | undefined {
  const scored = allEntries().flatMap((entry) => {
    const [at, span] = [entry.dimension ? entry.region : (entry.summary?.region ?? entry.region), spanFor(entry)];
    const [x = 0, z = 0] = chunk ? chunk.map((axis) => Math.floor(axis / span)) : region;
    if (
      at?.[0] !== x ||
      at[2] !== z ||
      (height !== undefined && at[1] !== height) ||
      (dimension && entry.dimension && entry.dimension.name.split(" ")[0] !== dimension)
    )
      return [];
    if (layer !== undefined && entry.summary?.format !== "sectorfile" && layerOf(entry) !== layer) return [];
    const column = chunk && chunk[0] - x * span + span * (chunk[1] - z * span);
    const evidence = [
      entry.dimension?.world.name.toLowerCase() === world,
      column === undefined ? entry.summary?.verdict.severity === "error" : entry.summary?.damaged.includes(column),
      entry.dimension === shownDimension.peek(),
      layerOf(entry) === 0,
    ];
    return [{ entry, score: evidence.reduce((score: number, fits) => 2 * score + Number(fits === true), 0) }];
  });
  return scored.sort((a, b) => b.score - a.score)[0]?.entry;
}

/** With a Godot file or world in view, three numbers are one of its blocks. */
function inView(place: LogPlace): LogPlace {
  const shown = shownEntry.peek() ?? shownDimension.peek()?.entries[0];
  if (!place.point || shown?.summary?.format !== "vxr") return place;
  const [x = 0, y = 0, z = 0] = place.point.map((axis) => Math.floor(axis / spanFor(shown)));
  const [label, file] = [`Block (${place.point.join(", ")})`, `r.${x}.${y}.${z}.vxr`];
  return { ...place, label, file, region: [x, z], height: y, chunk: [place.point[0], place.point[2]] };
}

async function read(text: string): Promise<Reading[]> {
  return (await utilityWorker.call("places", text)).map(inView).map((place) => ({ place, entry: entryFor(place) }));
}

const LISTED_PLAYERS = 5;

/** The players whose name has the text, the one whose name it is first. */
async function playersNamed(world: World | undefined, text: string): Promise<Person[]> {
  const typed = text.trim().toLowerCase();
  const people = world && /\p{L}/u.test(typed) ? await readPeople(world) : [];
  const alike = people.filter(
    ({ name, uuid }) => uuid === typed || (name !== uuid && name.toLowerCase().includes(typed)),
  );
  return alike.sort((a, b) => a.name.length - b.name.length).slice(0, LISTED_PLAYERS);
}

function findIn(world: World, text: string): void {
  const dimension = shownDimension.peek();
  if (dimension) showWorld(dimension);
  [listTab.value, isAdvanced.value] = ["find", false];
  void startFinding(world, text);
}

export function GoTo(): VNode {
  const shown = shownDimension.value?.world;
  const world = shown && nounOf(shown) === "chunk" ? shown : undefined;
  const [text, setText] = useState("");
  const [open, setOpen] = useState(false);
  const readings = useAnswer(() => (open && text.trim() ? read(text) : undefined), [text, open]);
  const players = useAnswer(() => (open && text.trim() ? playersNamed(world, text) : undefined), [text, open]);
  const go = ({ place: { chunk, point, height, layer }, entry }: Reading): void => {
    if (!entry) return;
    const local = (axis: number): number => axis - spanFor(entry) * Math.floor(axis / spanFor(entry));
    const y = point && height !== undefined ? local(point[1]) : undefined;
    setOpen(false);
    const position: [number, number, number] | undefined = point && [...point];
    if (entry.dimension && chunk && y === undefined && !shownEntry.peek())
      showChunk(entry, chunk, layer, position && { position });
    else void openEntry(entry, chunk && { x: local(chunk[0]), y, z: local(chunk[1]), layer });
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    setOpen(true);
    Promise.all([read(text), playersNamed(world, text)]).then(([all, [player]]) => {
      const reading = all.find(({ entry }) => entry);
      if (reading) return go(reading);
      if (all.length > 0 || !world || !text.trim()) return;
      setOpen(false);
      if (player?.name.toLowerCase() === text.trim().toLowerCase()) showPerson(world, player);
      else findIn(world, text);
    }, showFailure);
  };
  const choice = (label: string, about: string, act: () => void): VNode => (
    <button
      key={label + about}
      type="button"
      onPointerDown={(event) => event.preventDefault()}
      onClick={() => {
        setOpen(false);
        act();
      }}
    >
      <b>{label}</b> <span class="muted">{about}</span>
    </button>
  );
  const onInput = (event: Event): void => {
    setText((event.currentTarget as HTMLInputElement).value);
    setOpen(true);
  };
  const onFocusOut = (event: FocusEvent): void =>
    setOpen(open && (event.currentTarget as HTMLElement).contains(event.relatedTarget as Node | null));
  return (
    <form
      class="go-to"
      onSubmit={submit}
      onFocusOut={onFocusOut}
      onKeyDown={({ key }) => key === "Escape" && setOpen(false)}
    >
      <input
        type="text"
        aria-label="Go to"
        placeholder={world ? "Go to a place or a player, or find anything" : "Go to a chunk, or paste a log"}
        spellcheck={false}
        value={text}
        onInput={onInput}
      />
      {readings && (
        <div class="readings" aria-live="polite">
          {world && players?.map((player) => choice(player.name, "player", () => showPerson(world, player)))}
          {world &&
            readings.length === 0 &&
            choice(`Find “${text.trim()}”`, "in the whole world", () => findIn(world, text))}
          {readings.length === 0 && (
            <p class="muted">
              Type a chunk (12, -34), a block (200 64 -540) or a file name, or paste a line of the server log.
            </p>
          )}
          {readings.map((reading) => (
            <Choice key={reading.place.label} reading={reading} onGo={() => go(reading)} />
          ))}
        </div>
      )}
    </form>
  );
}

function Choice({ reading: { place, entry }, onGo }: { reading: Reading; onGo(): void }): VNode {
  if (!entry) {
    return (
      <p>
        <b>{place.label}</b> is in <code>{place.file}</code>
        {place.world && ` of the world “${place.world}”`}
        {place.dimension || place.height !== undefined ? "" : " (in the overworld; each dimension has its own)"}. Drop
        that file here.
      </p>
    );
  }
  // Safari does not focus a clicked button, and the list would close before the click lands.
  return (
    <button type="button" onPointerDown={(event) => event.preventDefault()} onClick={onGo}>
      <b>{place.label}</b> <span class="muted">{entry.source.item.path}</span>
    </button>
  );
}
