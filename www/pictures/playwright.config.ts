// `cargo xtask pictures` runs `pictures.ts` in the single file.

import { defineConfig } from "@playwright/test";
import { findChromium, QUIET_CHROMIUM } from "../tooling/browsers.js";

export default defineConfig({
  testMatch: "pictures.ts",
  outputDir: "../../test-results",
  reporter: "list",
  timeout: 60_000,
  expect: { timeout: 30_000 },
  use: {
    baseURL: new URL("../../dist/sectorscope.html", import.meta.url).href,
    viewport: { width: 1000, height: 660 },
    launchOptions: { executablePath: findChromium(), args: QUIET_CHROMIUM },
  },
});
