import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { be, bytes, chunk, mca, nbt } from "./build";
import { button, dialog, drop, expect, test } from "./page";

/** Filled from y 64 to 79. */
function land(x, block) {
  const entry = [nbt.string("Name", `minecraft:${block}`), nbt.compound("Properties", nbt.string("axis", "x"))];
  return chunk(
    x,
    0,
    nbt.list("sections", [[nbt.byte("Y", 4), nbt.compound("block_states", nbt.list("palette", [entry]))]]),
  );
}

const WORLD = {
  "w/region/r.0.0.mca": mca([
    [0, land(0, "oak_log")],
    [1, land(1, "stone")],
  ]),
  "w/poi/r.0.0.mca": bytes(),
};
const stage = (page) => page.locator(".stage canvas");
const named = (page) => page.locator(".solid output");

async function openChunk(page) {
  await drop(page, { "w.zip": zipSync(WORLD) });
  await page.waitForFunction(() => performance.getEntriesByName("world-drawn").length > 0);
  await page.getByLabel("Go to").fill("chunk 0 0");
  await page.getByLabel("Go to").press("Enter");
  await button(page, "3D").click();
}

async function isBuilt(page) {
  await expect(page.locator(".stage")).toHaveAttribute("aria-busy", "false");
}

test("a click names a block, follows the cut, and leads to its tags", async ({ page }) => {
  await openChunk(page);
  await isBuilt(page);
  const before = await stage(page).screenshot();
  for (let step = 0; step < 8; step++) await stage(page).press("ArrowUp");
  await expect.poll(async () => before.equals(await stage(page).screenshot())).toBe(false);
  await stage(page).click();
  await expect(named(page)).toHaveText("oak_log at x 8, y 79, z 8 · axis=x");
  await page.getByLabel("Height cut in 3D").fill("70");
  await stage(page).press("Enter");
  await expect(named(page)).toContainText("y 70");
  await button(page, "Show its tags").click();
  await expect(page.locator(".tag-bar > code")).toHaveText("sections[0]");
});

test("an old copy is shown beside the one in use, with what differs", async ({ page }) => {
  const file = mca([
    [0, land(0, "stone")],
    [1, land(0, "sand")],
  ]).fill(0, 4, 8);
  await drop(page, { "r.0.0.mca": file });
  await expect(page.locator(".verdict")).toContainText("healthy");
  await page.getByLabel("Go to").fill("chunk 0 0");
  await page.getByLabel("Go to").press("Enter");
  await button(page, "More").click();
  await button(page, "Compare with its old copy").click();
  await button(page, "Both in 3D").click();
  await expect(page.locator(".solid")).toContainText("4,096 blocks different");
  const { width, height } = await stage(page).boundingBox();
  for (const [quarter, name] of [
    [1, "stone"],
    [3, "sand"],
  ]) {
    await stage(page).click({ position: { x: (quarter * width) / 4, y: height / 2 } });
    await expect(named(page)).toContainText(name);
  }
  await page.keyboard.press("Escape");
  await expect(dialog(page)).toHaveCount(1);
});

test("a schematic opens in 3D with its materials @both-builds @quick", async ({ page }) => {
  const short = (name, value) => bytes([2], be(2, name.length), name, be(2, value));
  const blocks = nbt.bytes("Blocks", bytes([1, 1, 0, 20]));
  await drop(page, {
    "hut.schematic": gzipSync(
      nbt.compound("Schematic", short("Width", 2), short("Height", 2), short("Length", 1), blocks),
    ),
  });
  await expect(page.getByRole("listbox", { name: "Materials" }).getByRole("option")).toHaveText(["stone2", "glass1"]);
  await isBuilt(page);
});

test("a lost context is explained, and the map goes on working", async ({ page }) => {
  await openChunk(page);
  await isBuilt(page);
  await stage(page).evaluate((canvas) => canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext());
  await expect(dialog(page).getByRole("alert")).toContainText("graphics context");
  await button(dialog(page), "Close").click();
  await button(page, "3D").click();
  await isBuilt(page);
});

test("without WebGL the view says so", async ({ page }) => {
  await page.evaluate(() => {
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind) {
      return kind === "webgl2" ? null : getContext.call(this, kind);
    };
  });
  await openChunk(page);
  await expect(dialog(page).getByRole("alert")).toContainText("no WebGL 2");
  await button(dialog(page), "Close").click();
  await button(page, "Tree").click();
  await expect(page.locator(".record-card h2")).toHaveText("Chunk (0, 0)");
});
