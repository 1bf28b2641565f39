import { readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { zipSync } from "fflate";
import puppeteer from "puppeteer-core";
import { findFirefox } from "../../www/tooling/browsers.js";
import { bytes, chunk, mca, nbt, row, swapEntries } from "./build";
import { apply, button, drop, expect, test, verdict } from "./page";

test("a browser that lacks something is told so", async ({ page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(globalThis, "WebAssembly"));
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("lacks WebAssembly with SIMD");
});

test("the page works in Firefox @both-builds", async ({ baseURL }, info) => {
  test.skip(!findFirefox(), "Firefox is not installed: install it, or set SECTORSCOPE_FIREFOX");
  await writeFile(info.outputPath("r.0.0.mca"), swapEntries(mca(row(4)), 1, 2));
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: findFirefox() });
  try {
    const tab = await browser.newPage();
    await tab.goto(baseURL);
    await (await tab.waitForSelector("input[type=file]")).uploadFile(info.outputPath("r.0.0.mca"));
    await (await tab.waitForSelector(".verdict .primary")).click();
    const result = await (await tab.waitForSelector(".result")).evaluate((element) => element.textContent);
    expect(result).toContain("all 4 chunks read correctly");
  } finally {
    await browser.close();
  }
});

test("in Firefox, a file that the server saves after it was opened is refused", async ({ baseURL }, info) => {
  test.skip(!findFirefox(), "Firefox is not installed: install it, or set SECTORSCOPE_FIREFOX");
  const regions = [0, 1, 2, 3].map((x) => info.outputPath(`r.${x}.0.mca`));
  for (const [x, path] of regions.entries()) await writeFile(path, bytes(mca(row(8, x)), Buffer.alloc(8192)));
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: findFirefox() });
  try {
    const tab = await browser.newPage();
    const textOf = async (selector) => (await tab.waitForSelector(selector)).evaluate((element) => element.textContent);
    await tab.goto(baseURL);
    await (await tab.waitForSelector("input[type=file]")).uploadFile(...regions);
    await tab.waitForSelector("[data-status=healthy]");
    // The server moves three chunks past the old end of the file, where Firefox stops reading.
    const saved = mca([...row(8), [20, chunk(20, 0)], [21, chunk(21, 0)], ...row(3)]);
    await writeFile(regions[0], saved);
    await (await tab.waitForSelector("::-p-text(Compact all…)")).click();
    expect(await textOf("dialog [role=alert]")).toContain("r.0.0.mca has changed since it was opened");
    expect(await textOf("dialog")).not.toContain("Nothing is lost");
    expect(await tab.$eval("dialog .primary", (apply) => apply.disabled)).toBe(true);
    expect(await textOf(".changed-on-disk button")).toBe("Read the world again…");
  } finally {
    await browser.close();
  }
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious on the main screens, in the ${colorScheme} scheme`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(await readFile(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
    const check = async (screen) => {
      const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect
        .soft(serious.flatMap(({ id, nodes }) => `${screen}: ${id} ${nodes[0].html} ${nodes[0].failureSummary}`))
        .toEqual([]);
    };
    await check("start");
    const chest = chunk(0, 0, nbt.list("block_entities", [[nbt.string("id", "minecraft:chest")]]));
    await drop(page, {
      "w.zip": zipSync({
        "region/r.0.0.mca": swapEntries(mca([[0, chest], ...row(4).slice(1)]), 1, 2),
        "region/r.1.0.mca": mca(row(1, 1)),
      }),
    });
    await expect(verdict(page)).toContainText("1 of 2");
    await check("world");
    await page.getByRole("tab", { name: "Files" }).click();
    await check("regions");
    await page.locator(".sorted .row").first().click();
    await expect(page.locator(".finding").first()).toBeVisible();
    await check("findings");
    await page.locator(".chunk-grid canvas").press("ArrowRight");
    await button(page, "Heaviest").click();
    for (const name of ["Data", "Contents", "Bytes", "Header", "Search"]) {
      await page.getByRole("tab", { name }).click();
      await expect(page.locator(".tab-content :is(.row, summary, dl)").first()).toBeVisible();
      await check(name);
    }
    await button(page, "Repair…").click();
    await expect(page.locator(".result")).toBeVisible();
    await check("plan");
    await apply(page);
    await button(page, /^‹ /).click();
    await button(page, "Trim…").click();
    await expect(page.getByRole("region", { name: "Selection" })).toContainText("0 of 5 chunks");
    await check("selection");
    await button(page, "Download…").click();
    await expect(page.getByRole("list", { name: "What is lost" })).toBeVisible();
    await check("download");
  });
}
