// Takes every picture in `docs/images/`, by the steps that the guide gives.

import { writeFileSync } from "node:fs";
import { expect, type Locator, type Page, test } from "@playwright/test";
import type { Example } from "../pkg/sectorscope.js";
import { type Files, generated, withEmptyLevel, withoutChunks, write } from "./worlds.ts";

const QUALITY = 62;
/** Finer tiles and thumbnails arrive after the page says that it is ready. */
const SETTLING_MILLISECONDS = 2500;
const WORLD = generated("world");
const CRASH_REPORT = `---- Minecraft Crash Report ----
-- Entity being ticked --
\tEntity Type: minecraft:item (net.minecraft.world.entity.item.ItemEntity)
\tEntity's Exact location: 247.50, 69.00, 167.50
`;

function press(page: Page, name: string | RegExp): Promise<void> {
  return page.getByRole("button", { name, exact: true }).first().click();
}

async function save(page: Page, name: string, part?: Locator): Promise<void> {
  await expect(page.locator("progress:visible")).toHaveCount(0);
  await page.mouse.move(0, 0);
  await page.waitForTimeout(SETTLING_MILLISECONDS);
  const box = await part?.boundingBox();
  // Playwright's own screenshots cannot be WebP, which keeps the single file small.
  const session = await page.context().newCDPSession(page);
  const clip = box ? { clip: { ...box, scale: 1 } } : {};
  const { data } = await session.send("Page.captureScreenshot", { format: "webp", quality: QUALITY, ...clip });
  writeFileSync(new URL(`../../docs/images/${name}.webp`, import.meta.url), data, "base64");
}

function pick(page: Page, name: string, buffer: Buffer): Promise<void> {
  return page.locator("input[type=file]").first().setInputFiles({ name, mimeType: "", buffer });
}

async function open(page: Page, files: Files): Promise<void> {
  await page.locator("input[webkitdirectory]").setInputFiles(write(test.info().outputPath("opened"), files));
  await expect(page.getByRole("button", { name: "Compact all…" })).toBeVisible();
}

async function openRegion(page: Page, which: Example): Promise<void> {
  const [bytes = []] = generated(which).values();
  await pick(page, "r.0.0.mca", Buffer.from(bytes));
  await expect(page.getByRole("button", { name: "Compact…" })).toBeVisible();
}

async function apply(page: Page): Promise<void> {
  await press(page, "Apply");
  await expect(page.getByRole("dialog")).toHaveCount(0);
}

async function savePlan(page: Page, name: string): Promise<void> {
  await expect(page.getByRole("button", { name: "Apply" })).toBeEnabled();
  await save(page, name, page.getByRole("dialog"));
}

test.beforeEach(({ page, baseURL }) => page.goto(baseURL ?? ""));

test("the map", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 780 });
  await open(page, WORLD);
  await save(page, "map");
});

test("the sector map, and its repair", async ({ page }) => {
  await page.setViewportSize({ width: 1400, height: 853 });
  await openRegion(page, "damaged");
  await save(page, "sector-map");
  await press(page, "Repair…");
  await savePlan(page, "repair-chunks");
});

test("a world that will not open, and its download", async ({ page }) => {
  await open(page, withEmptyLevel(WORLD));
  await expect(page.getByRole("button", { name: /level\.dat_old/ })).toBeVisible();
  await save(page, "world-will-not-open");
  await press(page, "Fix all…");
  await apply(page);
  await press(page, "Download…");
  await save(page, "put-it-back", page.getByRole("dialog"));
});

test("a crash report", async ({ page }) => {
  await open(page, WORLD);
  await pick(page, "crash-server.txt", Buffer.from(CRASH_REPORT));
  await expect(page.getByRole("button", { name: "Remove it…" })).toBeVisible();
  await save(page, "crash-at-one-spot");
});

test("a rollback", async ({ page }) => {
  await open(page, withoutChunks(WORLD, [8, 9], [11, 12]));
  await press(page, "Add a backup");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "A folder…")]);
  await chooser.setFiles(write(test.info().outputPath("backup"), WORLD));
  await press(page, "Roll back…");
  await page.getByLabel("Corners in blocks").fill("112, 128, 207, 223");
  await page.keyboard.press("Enter");
  await press(page, "Roll back the selection…");
  await savePlan(page, "undo-griefing");
});

test("trimming", async ({ page }) => {
  await page.setViewportSize({ width: 1200, height: 780 });
  await open(page, WORLD);
  await press(page, "Trim…");
  await page.getByLabel("Inhabited time").selectOption("visited under 1 min");
  await save(page, "make-it-smaller");
});

test("deleted chunks", async ({ page }) => {
  await openRegion(page, "fragmented");
  await press(page, "Restore…");
  await page.getByRole("dialog").getByRole("checkbox").first().check();
  await savePlan(page, "get-chunks-back");
});

test("a base", async ({ page }) => {
  await open(page, WORLD);
  await page.getByRole("tab", { name: "Places" }).click();
  await page.getByText("Find my base").click();
  await expect(page.getByRole("list", { name: "Bases" })).toBeVisible();
  await save(page, "find-my-base");
});
