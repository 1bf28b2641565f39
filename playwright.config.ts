import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { defineConfig } from "@playwright/test";
import { findChromium, QUIET_CHROMIUM } from "./www/tooling/browsers.js";

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "localhost");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

// Each test process reads this file again, and inherits the first one's choice.
process.env.SECTORSCOPE_TEST_PORT ??= String(await freePort());
const port = process.env.SECTORSCOPE_TEST_PORT;
// Not the root, so that an absolute link in the build fails the tests.
const subPath = "/tools/sectorscope/";
const site = `http://localhost:${port}${subPath}`;

export default defineConfig({
  testDir: "tests/browser",
  testMatch: "*.spec.ts",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  fullyParallel: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findChromium(),
      args: QUIET_CHROMIUM,
    },
  },
  projects: [
    { name: "served", use: { baseURL: site } },
    {
      name: "single-file",
      // Both builds are of the same code, so this one runs only the tests that could tell them apart.
      grep: /@both-builds/,
      use: { baseURL: new URL("dist/sectorscope.html", import.meta.url).href },
    },
  ],
  webServer: { command: `npm run preview -- --base ${subPath} --port ${port} --strictPort`, url: site },
});
