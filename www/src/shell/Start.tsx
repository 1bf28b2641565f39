import type { VNode } from "preact";
import { kindKey } from "../canvas/colouring";
import { Swatch } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { isSingleFile } from "../core/boot";
import { fileName } from "../core/format";
import type { ByteKind, Example } from "../core/types";
import { openExample } from "../state/files";
import type { GuidePage } from "../state/guide";
import { type Collection, titleOf } from "../state/model";
import { openEntry, showWorld } from "../state/navigation";
import { collections } from "../state/workers";
import { GuideLink } from "../ui/GuideLink";
import { pickFiles, pickFolder } from "../ui/Pickers";
import { Preview } from "./Preview";

const LETTERS: Record<string, ByteKind> = {
  h: "header",
  d: "payload",
  p: "padding",
  o: "orphan",
  f: "free",
  x: "damaged",
};

/** The last string is an emblem: a strip of sectors, one letter each. */
const EXAMPLES: [Example, string, string, string][] = [
  ["world", "A whole world", "A map, and one bad file to find.", "dddpddxdpddd"],
  ["healthy", "Healthy", "A freshly explored region.", "hddpddpdddpd"],
  ["fragmented", "Fragmented", "Free space, old copies and deleted chunks.", "hdpoofddpfod"],
  ["damaged", "Damaged", "Swapped, overlapping and broken chunks.", "hddxxpdfodxp"],
  ["sectorfile", "SectorFile", "Three layers in 512-byte sectors.", "hhddddddpddd"],
];

const TASKS: GuidePage[] = [
  "world-will-not-open",
  "crash-at-one-spot",
  "repair-chunks",
  "undo-griefing",
  "make-it-smaller",
  "get-chunks-back",
  "find-my-base",
  "read-a-sector-map",
  "put-it-back",
];

const SAVES = [
  ["Windows", "%APPDATA%\\.minecraft\\saves"],
  ["macOS", "~/Library/Application Support/minecraft/saves"],
  ["Linux", "~/.minecraft/saves"],
];

/** Leads back to what is open behind the start page. */
function StillOpen({ collection: { worlds, others } }: { collection: Collection }): VNode | null {
  const [dimension, entry] = [worlds[0]?.dimensions[0], others[0]];
  const name = dimension ? titleOf(dimension.world) : entry && fileName(entry.source.item.path);
  if (!name) return null;
  return (
    <button type="button" onClick={() => (dimension ? showWorld(dimension) : entry && openEntry(entry))}>
      Back to {name}
    </button>
  );
}

export function Start(): VNode {
  return (
    <main class="start">
      <h1>See inside your Minecraft world</h1>
      <p class="lead">Explore its map, find anything in it, learn why it will not load, and download it repaired.</p>
      {collections.value.length > 0 && (
        <div class="actions still-open">
          {collections.value.map((collection) => (
            <StillOpen key={collection.id} collection={collection} />
          ))}
        </div>
      )}
      <Preview />
      <div class="drop-target">
        <p>Drop your world's folder, or a zip of it, anywhere on this page</p>
        <div class="actions">
          <button type="button" class="primary" onClick={() => pickFolder()}>
            Open folder
          </button>
          <button type="button" onClick={() => pickFiles()}>
            Open files
          </button>
        </div>
        <p class="stop-first">
          <b>Stop the server or close the game first.</b> A world that is being saved cannot be read safely.
        </p>
        <small>
          Also crash reports · .mca and .mcr · SectorFile · Linear · libclod · Legacy Console saves · Godot Voxel · NBT
          files
        </small>
      </div>
      <p class="promise">
        <b>Your files never leave this machine.</b> They are read here in the browser, and never changed.
      </p>
      <h2>Or try an example</h2>
      <div class="examples">
        {EXAMPLES.map(([which, title, about, emblem]) => (
          <button key={which} type="button" onClick={() => openExample(which)}>
            <span class="emblem">
              {[...emblem].map((letter, index) => (
                <Swatch key={index} {...kindKey(LETTERS[letter] ?? "free", palette.value)} />
              ))}
            </span>
            <b>{title}</b>
            <span class="muted">{about}</span>
          </button>
        ))}
      </div>
      <h2>What do you need?</h2>
      <div class="tasks">
        {TASKS.map((page) => (
          <GuideLink key={page} page={page} />
        ))}
      </div>
      <h2>Where is my world?</h2>
      <dl class="saves">
        {SAVES.flatMap(([system, folder]) => [
          <dt key={system}>{system}</dt>,
          <dd key={folder}>
            <code>{folder}</code>
          </dd>,
        ])}
        <dt>A server</dt>
        <dd>The folder that holds server.properties. It also has the players' names.</dd>
      </dl>
      {!isSingleFile && (
        <p class="promise">
          This page works offline after one visit. You can also{" "}
          <a href="sectorscope.html" download>
            keep it as one file
          </a>
          .
        </p>
      )}
      <p class="promise">Sectorscope {SECTORSCOPE_VERSION}</p>
    </main>
  );
}
