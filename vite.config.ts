import { defineConfig } from "vite";
import { offline } from "./www/tooling/offline.ts";
import { contentSecurityPolicy } from "./www/tooling/policy.ts";
import { singleFile } from "./www/tooling/single-file.ts";

export default defineConfig(({ mode }) => ({
  root: "www",
  // Relative links let the site live under any path.
  base: "./",
  appType: "mpa",
  clearScreen: false,
  // From file://, Chromium refuses a module worker.
  worker: { format: "iife" },
  build: { outDir: "../dist", emptyOutDir: true, target: "es2022", modulePreload: false },
  plugins: mode === "single-file" ? [singleFile("sectorscope.html")] : [contentSecurityPolicy(), offline()],
}));
