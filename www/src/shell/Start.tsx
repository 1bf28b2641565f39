import type { VNode } from "preact";
import { kindKey } from "../canvas/colouring";
import { Swatch } from "../canvas/Legend";
import { palette } from "../canvas/palette";
import { isSingleFile } from "../core/boot";
import type { Example, Kind } from "../core/types";
import { openExample } from "../state/files";
import { pickFiles, pickFolder } from "../ui/Pickers";

const LETTERS: Record<string, Kind> = { h: "header", d: "payload", p: "padding", o: "orphan", f: "free", x: "damaged" };

/** The last string is an emblem: a strip of sectors, one letter each. */
const EXAMPLES: [Example, string, string, string][] = [
  ["world", "A whole world", "A map, and one bad file to find.", "dddpddxdpddd"],
  ["healthy", "Healthy", "A freshly explored region.", "hddpddpdddpd"],
  ["fragmented", "Fragmented", "Holes, old copies and deleted chunks.", "hdpoofddpfod"],
  ["damaged", "Damaged", "Swapped, overlapping and broken chunks.", "hddxxpdfodxp"],
  ["sectorfile", "SectorFile", "Three layers in 512-byte sectors.", "hhddddddpddd"],
];

export function Start(): VNode {
  return (
    <main class="start">
      <h1>See inside your Minecraft world</h1>
      <p class="lead">Learn why it will not load, see where every byte went, and download the world repaired.</p>
      <div class="drop-target">
        <p>Drop a world folder, an archive, region files or a crash report anywhere on this page</p>
        <div class="actions">
          <button type="button" class="primary" onClick={() => pickFiles()}>
            Open files
          </button>
          <button type="button" onClick={() => pickFolder()}>
            Open folder
          </button>
        </div>
        <p class="stop-first">
          <b>Stop the server or close the game first.</b> A world that is being saved cannot be read safely.
        </p>
        <small>
          Java .mca and .mcr · SectorFile · Linear · libclod · Legacy Console saves · Godot Voxel · NBT files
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
      {!isSingleFile && (
        <p class="promise">
          This page works offline after one visit. You can also{" "}
          <a href="sectorscope.html" download>
            keep it as one file
          </a>
          .
        </p>
      )}
    </main>
  );
}
