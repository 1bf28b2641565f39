// The kinds of pin. Each has a shape as well as a colour, and lies on terrain, so neither follows the theme.

import type { PinKind } from "../core/types";

export type PinLayer = PinKind | "player" | "bed" | "death" | "spawn" | "hit";

/** The path is filled, in a box of 16 by 16. */
export const PIN_LAYERS: Record<PinLayer, { name: string; one: string; colour: string; path: string }> = {
  player: {
    name: "Players",
    one: "Player",
    colour: "#1565c0",
    path: "M8 3.2a2.2 2.2 0 1 0 0 4.4 2.2 2.2 0 0 0 0-4.4zM4 12.2c0-2.4 1.7-3.7 4-3.7s4 1.3 4 3.7z",
  },
  bed: {
    name: "Beds",
    one: "Bed",
    colour: "#b3261e",
    path: "M3.5 5h1.3v3h7.7v3.5h-1.3v-1.2H4.8v1.2H3.5zM5.5 6h2v1.4h-2zM8 6h3.5l1 1.4H8z",
  },
  death: { name: "Deaths", one: "Last death", colour: "#30343b", path: "M7.2 3.5h1.6V6h2.2v1.6H8.8v5H7.2v-5H5V6h2.2z" },
  spawn: {
    name: "Spawn",
    one: "Spawn",
    colour: "#00796b",
    path: "M8 3l1.4 3.3 3.5.3-2.7 2.3.8 3.5L8 10.5l-3 1.9.8-3.5L3.1 6.6l3.5-.3z",
  },
  structure: {
    name: "Structures",
    one: "Structure",
    colour: "#8a5a19",
    path: "M8 3.3l4.7 4.3h-1.3V12H9V9.3H7V12H4.6V7.6H3.3z",
  },
  portal: { name: "Portals", one: "Portal", colour: "#6a1fb0", path: "M4.8 3.5h6.4v9H4.8zM6.5 5.2v5.6h3V5.2z" },
  sign: { name: "Signs", one: "Sign", colour: "#6b6b1e", path: "M4 4.3h8v4.7H8.7v3.5H7.3V9H4z" },
  mob: {
    name: "Named mobs",
    one: "Named mob",
    colour: "#b34d00",
    path: "M4.2 4l2.3 1.8h3L11.8 4v5.3L9.3 12H6.7L4.2 9.3z",
  },
  hit: { name: "Hits", one: "Hit", colour: "#c2107f", path: "M8 4l4 4-4 4-4-4z" },
};
