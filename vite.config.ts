import { readFileSync } from "node:fs";
import { defineConfig } from "vite";
import { guide } from "./www/tooling/guide.ts";
import { offline } from "./www/tooling/offline.ts";
import { contentSecurityPolicy } from "./www/tooling/policy.ts";
import { singleFile } from "./www/tooling/single-file.ts";

const version = /^version = "(.*)"/m.exec(readFileSync(new URL("Cargo.toml", import.meta.url), "utf8"))?.[1];

export default defineConfig(({ mode }) => ({
  root: "www",
  // Relative links let the site live under any path.
  base: "./",
  appType: "mpa",
  clearScreen: false,
  define: { SECTORSCOPE_VERSION: JSON.stringify(version) },
  // From file://, Chromium refuses a module worker.
  worker: { format: "iife" },
  build: { outDir: "../dist", emptyOutDir: true, target: "es2022", modulePreload: false },
  plugins: [guide(), mode === "single-file" ? singleFile("sectorscope.html") : [contentSecurityPolicy(), offline()]],
}));
