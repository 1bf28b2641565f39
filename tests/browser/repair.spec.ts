import { unzipSync } from "fflate";
import { bytes, chunk, mca, nbt, noise, row, sf, swapEntries } from "./build";
import { apply, button, drop, expect, test, verdict, workingCopy } from "./page";

async function result(page) {
  await apply(page);
  return workingCopy(page);
}

test("a repaired file downloads under its right name and opens healthy @both-builds @quick", async ({ page }) => {
  await drop(page, { "r.0.1 (1).mca": swapEntries(mca(row(4, 0, 1)), 1, 2) });
  await button(page, "Repair…").click();
  await expect(page.getByLabel("Put 2 chunks back in their place")).toBeChecked();
  await expect(page.getByRole("dialog")).toContainText("Nothing is lost.");
  const file = await result(page);
  expect(file).toEqual({ name: "r.0.1.mca", bytes: mca(row(4, 0, 1)) });
  await expect(verdict(page)).toHaveText("This file is healthy: all 4 chunks read correctly.");
});

test("compacting without the side file keeps its stub", async ({ page }) => {
  await drop(page, { "r.0.0.mca": bytes(mca([...row(1), [1]]), Buffer.alloc(8192)) });
  await button(page, "Compact…").click();
  await expect(page.locator(".result")).toContainText("8.2 kB saved");
  expect((await result(page)).bytes).toEqual(mca([...row(1), [1]]));
  await expect(page.locator(".title")).toContainText("16.4 kB");
  await expect(page.locator(".finding")).toContainText("c.1.0.mcc");
});

test("compacting away chunks that a repair would save takes a tick", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(3)).fill(0, 0, 8192) });
  await button(page, "Compact…").click();
  await expect(page.getByRole("dialog")).toContainText("The only copy of 3 chunks that were deleted or damaged");
  await expect(button(page, "Apply")).toBeDisabled();
  await page.getByLabel("Go on without repairing").check();
  await expect(button(page, "Apply")).toBeEnabled();
});

test("a repair keeps its backup while a chunk is inspected, and a wrong backup can be removed", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(3)).fill(255, 8199, 8210) });
  await button(page, "Repair…").click();
  await expect(page.getByRole("dialog")).toContainText("Chunk (0, 0) is lost.");
  await drop(page, { "r.1.0.mca": mca(row(3, 1)) });
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("is of region (1, 0), not (0, 0)");
  await button(page, "Remove r.1.0.mca").click();
  await expect(page.getByRole("dialog")).toContainText("Chunk (0, 0) is lost.");
  await drop(page, { "r.0.0.mca": mca(row(3)) });
  await expect(page.getByLabel("Use an intact copy of 1 chunk")).toBeChecked();
  await button(page, "Inspect Chunk (0, 0)").click();
  await button(page, "Repair…").click();
  await expect(page.getByLabel("Use an intact copy of 1 chunk")).toBeChecked();
});

test("only the deleted chunks that are ticked come back", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(4)).fill(0, 4, 12) });
  await button(page, "Restore…").click();
  await expect(page.getByRole("dialog")).toContainText("Do not open the world in the game first");
  await page.getByRole("checkbox", { name: "Chunk (2, 0)" }).check();
  expect((await result(page)).bytes).toEqual(mca(row(4)).fill(0, 4, 8));
});

test("a loss is stated before the button, until a dropped backup covers it @quick", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(3)).fill(255, 8199, 8210) });
  await button(page, "Repair…").click();
  await expect(page.getByRole("list", { name: "What is lost" })).toContainText("Chunk (0, 0) is lost.");
  await drop(page, {
    "0.0.sf": sf([
      [0, chunk(0, 0)],
      [1, chunk(1, 0, nbt.string("old", "house"))],
    ]),
  });
  await expect(page.getByLabel("Use an intact copy of 1 chunk")).toBeChecked();
  await page.getByLabel("Replace 1 chunk with the backup's version").check();
  await result(page);
  await expect(verdict(page)).toContainText("healthy: all 3 chunks");
  await page.locator(".chunk-grid canvas").click({ position: { x: 15, y: 5 } });
  await expect(page.getByRole("treeitem").last()).toContainText("house");
});

test("a renamed file can get its name back, or new tags", async ({ page }) => {
  await drop(page, { "r.5.5.mca": mca(row(2)) });
  await button(page, "Repair…").click();
  await page.getByLabel("Give the file its right name, r.0.0.mca").check();
  expect(await result(page)).toEqual({ name: "r.0.0.mca", bytes: mca(row(2)) });
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("r.0.0.mca");
  await button(page, "Undo").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("r.5.5.mca");
  await button(page, "Repair…").click();
  await page.getByLabel("Rewrite the position tags of 2 chunks").check();
  expect((await result(page)).name).toBe("r.5.5.mca");
  await expect(verdict(page)).toContainText("This file is healthy");
});

test("layers dropped one by one join in one SectorFile, whose side file comes in a zip", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca([[0, nbt.compound("", nbt.ints("Position", [0, 0]))]]) });
  await expect(verdict(page)).toContainText("its one chunk");
  await drop(page, { "r.0.0.mca": mca([...row(1), [1, chunk(1, 0, nbt.bytes("noise", noise(1, 600_000)))]]) });
  await expect(verdict(page)).toContainText("all 2 chunks");
  await button(page, "Convert…").click();
  await expect(page.locator(".result")).toContainText("all 3 chunks");
  expect(Object.keys(unzipSync((await result(page)).bytes))).toEqual([
    "sectors/0.0.sf",
    "sectors/1.0-0.sfe",
    "FILES-TO-REMOVE.txt",
  ]);
});

test("a lone file is repaired, compacted and downloaded once, with both changes in it", async ({ page }) => {
  await drop(page, { "r.0.0.mca": bytes(swapEntries(mca(row(4)), 1, 2), Buffer.alloc(8192)) });
  await button(page, "Repair…").click();
  await apply(page);
  await button(page, "Compact…").click();
  await expect(page.locator(".result")).toContainText("8.2 kB saved");
  expect(await result(page)).toEqual({ name: "r.0.0.mca", bytes: mca(row(4)) });
});

test("Paper's .backup file beside a region serves its repair", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(3)).fill(255, 8199, 8210), "r.0.0.mca.-48151.backup": mca(row(3)) });
  await button(page, "Repair…").click();
  await expect(page.getByRole("list", { name: "Backups" })).toContainText("Paper's .backup files of 2023-11-14 22:13");
  await expect(page.getByLabel("Use an intact copy of 1 chunk")).toBeChecked();
});
