import { writeFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { bytes, chunk, mca, nbt, noise, row, sf, swapEntries } from "./build";
import { button, clickSector, downloaded, drop, expect, test, verdict } from "./page";

for (const [name, file, sector] of [
  ["r.-1.2.mca", mca(row(3, -1, 2)), 3],
  ["-1.2.sf", sf(row(3, -1, 2)), 10],
]) {
  test(`${name} leads from a sector to a tag to its bytes, and back`, async ({ page }) => {
    await drop(page, { [name]: file });
    await expect(verdict(page)).toHaveText("This file is healthy: all 3 chunks read correctly.");
    await clickSector(page, sector);
    await expect(page.locator(".record-card h2")).toHaveText("Chunk (-31, 64)");
    await expect(page.locator(".chunk-grid output")).toHaveText("Chunk (-31, 64) · intact");
    const lastUpdate = page.getByRole("treeitem").filter({ hasText: "LastUpdate" });
    await expect(lastUpdate).toContainText("9007199254740993");
    await lastUpdate.click();
    await button(page, "Show bytes").click();
    await expect(page.locator(".codes .marked")).toHaveText(
      "04 00 0a 4c 61 73 74 55 70 64 61 74 65 00 20 00 00 00 00 00 01".split(" "),
    );
    await page.locator(".codes span").nth(30).click();
    await page.getByRole("tab", { name: "Data" }).click();
    await expect(page.getByRole("treeitem", { selected: true })).toHaveText(/xPos-31/);
    await page.getByRole("tab", { name: "Header" }).click();
    await expect(page.locator(".fields [aria-selected=true]")).toContainText(`sector ${sector}, 1 sector`);
    const marks = await page.evaluate(() => performance.getEntriesByType("mark").map(({ name }) => name));
    expect(marks.sort()).toEqual(["map-drawn", "opened", "verified"]);
  });
}

test("a damaged file says what happened and where, and exports it @quick", async ({ page }) => {
  await drop(page, { "r.0.1.mca": swapEntries(mca(row(4, 0, 1)), 1, 2) });
  await expect(verdict(page)).toContainText("2 chunks are in the wrong place");
  const finding = page.locator(".finding").first();
  await expect(finding).toContainText("Chunk (1, 32) The record there says that it is chunk (2, 32).");
  await expect(finding).toContainText("block x 16, z 512 · index 1 · byte 4");
  await finding.click();
  await page.getByRole("tab", { name: "Bytes" }).click();
  await expect(page.locator(".codes .marked")).toHaveText(["00", "00", "04", "01"]);
  await button(page, "Export report").click();
  const report = JSON.parse((await downloaded(page, button(page, /^JSON/))).bytes);
  expect(report.findings.map(({ code, x }) => [code, x])).toEqual([
    ["wrong-position", 1],
    ["wrong-position", 2],
  ]);
});

test("a garbage header is one headline, and each entry shows where its chunk really is", async ({ page }) => {
  await drop(page, { "r.0.0.mca": bytes(noise(1, 8192), mca(row(9)).subarray(8192)) });
  await expect(verdict(page)).toContainText("The header was overwritten");
  await expect(page.locator(".group")).toHaveCount(1);
  await expect(page.locator(".title")).toContainText("9 chunks found");
  await page.getByRole("tab", { name: "Header" }).click();
  await expect(page.locator(".fields .row").nth(1)).toContainText("Its data is at sector 3");
});

test("a side file can be added later", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca([...row(1), [1]]) });
  await expect(page.locator(".finding")).toContainText("c.1.0.mcc");
  await drop(page, { "c.1.0.mcc": deflateSync(chunk(1, 0)) });
  await expect(verdict(page)).toContainText("healthy: all 2 chunks");
});

test("a foreign file is explained and leaves the others usable", async ({ page }) => {
  await drop(page, { "a.png": bytes([0x89], "PNG\r\n"), "r.0.0.mca": [] });
  await expect(page.getByRole("alert")).toContainText("This seems to be a PNG image.");
  await page.getByRole("option", { name: "r.0.0.mca" }).click();
  await expect(verdict(page)).toHaveText("This is a healthy, empty region.");
});

test("markup in a file stays text, and the keyboard reaches it", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await drop(page, { "r.0.0.mca": mca([[0, chunk(0, 0, nbt.compound(markup, nbt.string("sign", markup)))]]) });
  await expect(verdict(page)).toContainText("healthy");
  await page.locator(".chunk-grid canvas").press("ArrowRight");
  await expect(page.getByRole("treeitem")).toHaveCount(6);
  await page.getByRole("tree").press("End");
  await expect(page.getByRole("treeitem", { selected: true })).toContainText(markup);
  await page.getByRole("tree").press("ArrowRight");
  await expect(page.getByRole("treeitem").last()).toContainText(`"${markup}"`);
});

test("an example opens with one click, and codecs are compared on request", async ({ page }) => {
  await button(page, /^Fragmented/).click();
  await expect(verdict(page)).toContainText("This file is healthy");
  await expect(page.locator(".sector-map canvas")).toBeVisible();
  await drop(page, { "r.0.0.mca": mca(row(2)) });
  await expect(verdict(page)).toContainText("all 2 chunks");
  await button(page, /Compare codecs/).click();
  await expect(page.getByRole("row", { name: /^none/ })).toHaveText(/16\.4 kB2%5\.6 kB13%/);
});

test("the last of 500,000 sectors can be reached on the map and in the bytes", async ({ page }, info) => {
  await writeFile(info.outputPath("0.0.sf"), Buffer.concat([sf(row(5))], 500_000 * 512));
  await page.locator("input[type=file]").first().setInputFiles(info.outputPath("0.0.sf"));
  await expect(verdict(page)).toContainText("healthy");
  await page.getByRole("tab", { name: "Bytes" }).click();
  await page.getByRole("listbox", { name: "File bytes" }).press("End");
  await expect(page.locator(".hex .row").last()).toHaveText(/^f423ff/);
  await expect(page.locator(".hex .row").last()).toBeInViewport();
  await expect(page.locator(".sector-map canvas")).toHaveAttribute("aria-label", /500,000 sectors/);
});
