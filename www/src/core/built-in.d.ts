// What the build adds to the source: see vite.config.ts.

declare const SECTORSCOPE_VERSION: string;

declare module "virtual:guide" {
  /** By the name of their file in `docs/guide/`. */
  export const pages: Record<string, { title: string; html: string }>;
}
