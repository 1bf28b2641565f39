import { computed, signal } from "@preact/signals";
import { clamp } from "../core/format";

/** Packed as a canvas stores it: red in the low byte. */
export type Colour = number;

const NAMES = [
  "surface",
  "ink",
  "muted",
  "line",
  "header",
  "payload",
  "framing",
  "padding",
  "free",
  "orphan",
  "damaged",
  "overlap",
  "warning",
  "unknown",
  "hit",
] as const;
export type Palette = Record<(typeof NAMES)[number], Colour>;

const scheme = matchMedia("(prefers-color-scheme: dark)");
const isDark = signal(scheme.matches);
scheme.addEventListener("change", () => {
  isDark.value = scheme.matches;
});

function parse(hex: string): Colour {
  const value = Number.parseInt(hex.trim().slice(1), 16);
  return (0xff000000 | ((value & 0xff) << 16) | (value & 0xff00) | (value >> 16)) >>> 0;
}

export function css(colour: Colour): string {
  return `rgb(${colour & 0xff} ${(colour >> 8) & 0xff} ${(colour >> 16) & 0xff} / ${(colour >>> 24) / 255})`;
}

/** The same colour, mostly transparent. */
export function faint(colour: Colour): Colour {
  return ((colour & 0xffffff) | 0x60000000) >>> 0;
}

/** The stylesheet's colours, read again when the scheme changes. */
export const palette = computed<Palette>(() => {
  void isDark.value;
  const style = getComputedStyle(document.documentElement);
  // The minifier may shorten #ffffff to #fff.
  const read = (name: string): Colour =>
    parse(
      style
        .getPropertyValue(`--${name}`)
        .trim()
        .replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3"),
    );
  return Object.fromEntries(NAMES.map((name) => [name, read(name)])) as Palette;
});

export function mix(from: Colour, to: Colour, share: number): Colour {
  const channel = (shift: number): number =>
    Math.round(((from >> shift) & 0xff) * (1 - share) + ((to >> shift) & 0xff) * share) << shift;
  return (0xff000000 | channel(0) | channel(8) | channel(16)) >>> 0;
}

/** Dark to light through blue and green, so that it reads without colour vision. */
const STOPS = ["#4b3b8f", "#33689c", "#23958f", "#66c46a", "#f0dc3c"].map(parse);
const RAMP = Array.from({ length: 256 }, (_, step) => {
  const at = (step / 256) * (STOPS.length - 1);
  return mix(STOPS[Math.floor(at)] ?? 0, STOPS[Math.floor(at) + 1] ?? 0, at % 1);
});

export const RAMP_GRADIENT = `linear-gradient(90deg, ${STOPS.map(css).join(", ")})`;

export function ramp(fraction: number): Colour {
  return RAMP[clamp(Math.round(fraction * 255), 0, 255)] ?? 0;
}

/** Okabe and Ito's colours, without the two that mean damage and orphans. */
const CATEGORIES = ["#3d7fc4", "#009e73", "#cc79a7", "#56b4e9", "#d9cd3a", "#7a6fd0", "#8c8c8c"].map(parse);

export function category(index: number): Colour {
  return CATEGORIES[index % CATEGORIES.length] ?? 0;
}
