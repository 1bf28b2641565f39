/** A module that uses one SIMD instruction. */
const SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

const NEEDS: [name: string, test: () => unknown][] = [
  ["WebAssembly with SIMD", () => WebAssembly.validate(new Uint8Array(SIMD))],
  ["workers", () => Worker],
  ["offscreen canvases", () => OffscreenCanvas],
  ["decompression streams", () => DecompressionStream],
  ["popovers", () => "popover" in HTMLElement.prototype],
  ["combined abort signals", () => AbortSignal.any],
  ["nested style sheets", () => CSS.supports("selector(&)")],
];

/** What this browser lacks. */
export function missingFeatures(): string[] {
  const passes = (test: () => unknown): boolean => {
    try {
      return Boolean(test());
    } catch {
      return false;
    }
  };
  return NEEDS.filter(([, test]) => !passes(test)).map(([name]) => name);
}
