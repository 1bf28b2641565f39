import { gunzipSync, gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { be, bytes, chunk, mca, nbt, row } from "./build";
import { apply, button, dialog, downloaded, drop, expect, test, verdict, workingCopy } from "./page";

const UUID = "00000000-0000-4000-8000-000000000001";
const PLAYER = `server/world/playerdata/${UUID}.dat`;

const at = (x, y, z) => [nbt.int("x", x), nbt.int("y", y), nbt.int("z", z)];
const item = (id, ...tags) => [nbt.string("id", `minecraft:${id}`), nbt.byte("Count", 1), ...tags];
const sword = item("diamond_sword", nbt.compound("tag", nbt.compound("display", nbt.string("Name", '"Old <b>Bess"'))));
const shulker = item("shulker_box", nbt.compound("tag", nbt.compound("BlockEntityTag", nbt.list("Items", [sword]))));

/** Filled from y 64 to 79. */
function land(x, block, ...tags) {
  const palette = nbt.list("palette", [[nbt.string("Name", `minecraft:${block}`)]]);
  const biomes = nbt.compound("biomes", bytes([9], be(2, 7), "palette", [8], be(4, 1), be(2, 16), "minecraft:desert"));
  return chunk(
    x,
    0,
    nbt.list("sections", [[nbt.byte("Y", 4), nbt.compound("block_states", palette), biomes]]),
    ...tags,
  );
}

const chest = [nbt.string("id", "minecraft:chest"), ...at(20, 70, 5), nbt.list("Items", [shulker])];
const sign = [nbt.string("id", "minecraft:sign"), ...at(30, 70, 14), nbt.string("Text1", '"Keep out"')];
const SERVER = {
  "server/usercache.json": bytes(JSON.stringify([{ name: "Alex", uuid: UUID }])),
  "server/world/level.dat": gzipSync(nbt.compound("", nbt.compound("Data", nbt.string("LevelName", "Home")))),
  [PLAYER]: gzipSync(nbt.compound("", nbt.doubles("Pos", [2.5, 80, 3.5]), nbt.list("Inventory", [item("apple")]))),
  "server/world/region/r.0.0.mca": mca([
    [0, land(0, "sand")],
    [1, land(1, "stone", nbt.long("InhabitedTime", 72_000), nbt.list("block_entities", [chest, sign]))],
    [2, land(2, "sand")],
    [1023, chunk(31, 31)],
  ]),
};

const map = (page) => page.locator(".world-canvas canvas");
const card = (page) => page.locator(".beside");
const readout = (page) => page.locator(".world-map output");

async function open(page, files = SERVER) {
  await drop(page, { "server.zip": zipSync(files) });
  await page.waitForFunction(() => performance.getEntriesByName("world-drawn").length > 0);
}

async function goTo(page, text) {
  await page.getByLabel("Go to").fill(text);
  await page.getByLabel("Go to").press("Enter");
}

test("a named item is found in a shulker box in a chest, and leads to its tag @quick", async ({ page }) => {
  await open(page);
  await page.evaluate(() => {
    navigator.clipboard.writeText = async (text) => Object.assign(window, { copied: text });
  });
  await goTo(page, "bess");
  await expect(page.locator(".hits .row")).toHaveText([
    "Diamond sword “Old <b>Bess”20 70 5 · in shulker box, in chest",
  ]);
  await page.locator(".hits .row").click();
  await button(card(page), "Copy /tp").click();
  expect(await page.evaluate(() => window.copied)).toBe("/tp @s 20 70 5");
  await map(page).hover();
  await expect(readout(page)).toHaveText("Diamond sword “Old <b>Bess”");
  await button(card(page), "Tree").click();
  await expect(page.locator(".record-card h2")).toHaveText("Chunk (1, 0)");
  await expect(page.getByRole("treeitem", { selected: true })).toHaveAttribute("aria-level", "9");
});

test("too many hits are counted on the map", async ({ page }) => {
  await open(page, {
    "w/region/r.0.0.mca": mca([0, 1, 2, 3, 4, 5].map((x) => [x, land(x, "sand")])),
    "w/poi/r.0.0.mca": bytes(),
  });
  await goTo(page, "sand");
  await expect(page.getByRole("tabpanel")).toContainText("24,576 hits, counted on the map, the first 20,000 listed");
});

test("a player is reached by name, and is moved to a place on the map @quick", async ({ page }) => {
  await open(page);
  await goTo(page, "alex");
  await expect(card(page)).toContainText("Alexoverworld, x 2, y 80, z 3");
  await expect(page.getByRole("list", { name: "Inventory" })).toHaveText("apple");
  await button(page, "Move…").click();
  await button(page, "Pick a place on the map").click();
  for (const key of ["ArrowRight", "ArrowRight", "Enter"]) await map(page).press(key);
  await expect(dialog(page).getByRole("textbox")).toHaveValue("34 80 3");
  await apply(page);
  await expect(card(page)).toContainText("x 34, y 80, z 3");
  const changed = unzipSync((await workingCopy(page, "Only the changes")).bytes);
  expect(Object.keys(changed)).toEqual([PLAYER]);
  expect(gunzipSync(changed[PLAYER])).toEqual(
    nbt.compound("", nbt.doubles("Pos", [34.5, 80, 3.5]), nbt.list("Inventory", [item("apple")])),
  );
});

test("Back returns from a chunk to the map as it was, and then to the start, with the world still open", async ({
  page,
}) => {
  await open(page);
  await page.getByLabel("Map overlay").selectOption("Biomes");
  await page.getByLabel("Height cut").fill("100");
  await page.getByLabel("Opacity").fill("30");
  for (const key of ["+", "ArrowLeft", "Enter"]) await map(page).press(key);
  await expect(readout(page)).toContainText("x 8, y 79, z 8 · sand · desert");
  await expect(card(page)).toContainText("Chunk (0, 0)");
  const scale = await page.locator(".scale-bar").textContent();
  await page.waitForTimeout(300);
  await button(card(page), "Sector map").press("Enter");
  await expect(page.locator(".sector-map")).toBeVisible();
  await page.goBack();
  await expect(button(card(page), "Sector map")).toBeFocused();
  await expect(page.getByLabel("Height cut")).toHaveValue("100");
  await expect(page.getByLabel("Opacity")).toHaveValue("30");
  await expect(page.locator(".scale-bar")).toHaveText(scale);
  await page.goForward();
  await expect(page.locator(".record-card h2")).toHaveText("Chunk (0, 0)");
  for (const shown of [".beside", ".world-map", ".start"]) {
    await page.goBack();
    await expect(page.locator(shown)).toBeVisible();
  }
  await button(page, "Back to Home").click();
  await expect(page.locator(".title h1")).toHaveText("Home");
});

test("a picture is saved of the chunks that show something, or of the view at a scale that fits", async ({ page }) => {
  await open(page);
  await button(page, "Save as picture…").click();
  await button(page, "All of overworld").click();
  await expect(dialog(page)).toContainText("48 by 16 pixels");
  const { name, bytes: png } = await downloaded(page, button(page, "Save PNG"));
  expect([name, png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["Home overworld.png", 48, 16]);
  await button(page, "Close").click();
  for (let step = 0; step < 8; step++) await map(page).press("-");
  await button(page, "Save as picture…").click();
  await expect(button(page, "Save PNG")).toBeEnabled();
  await page.getByLabel("Scale").selectOption("1 block per pixel");
  await expect(dialog(page).getByRole("alert")).toContainText(/It fits at \d blocks per pixel/);
  await expect(button(page, "Save PNG")).toBeDisabled();
});

test("places are listed, their layers switch off, and the base is where the chest is", async ({ page }) => {
  await open(page);
  await page.getByRole("tab", { name: "Places" }).click();
  const rows = page.getByRole("listbox", { name: "Players and pins" }).getByRole("option");
  await expect(rows).toHaveText(["Alex2, 3", "Keep out30, 14"]);
  await button(page, /^Signs/).click();
  await expect(rows).toHaveCount(1);
  await button(page, "Find my base").click();
  await expect(page.getByRole("list", { name: "Bases" })).toContainText(
    "1. overworld, x 20, z 5players were near for 60 min; 2 things",
  );
});

test("the map says where it cannot decode blocks", async ({ page }) => {
  const strange = chunk(0, 0, nbt.list("sections", [[nbt.byte("Y", 0), nbt.bytes("PackedBlocks", bytes([1]))]]));
  await open(page, { "w/region/r.0.0.mca": mca([[0, strange]]), "w/poi/r.0.0.mca": bytes() });
  await expect(page.locator(".world-map")).toContainText("The blocks of 1 chunk are stored in a way");
});

test("a lone file says what compacting would save, and can be closed; the logo leads to the start", async ({
  page,
}) => {
  await drop(page, { "r.0.0.mca": bytes(mca(row(2)), Buffer.alloc(81_920)) });
  await expect(verdict(page)).toContainText("Compacting would save 81.9 kB (83%).");
  await button(page, "Compact…").click();
  await expect(button(dialog(page), "Apply")).toBeEnabled();
  await page.keyboard.press("Tab");
  await expect(button(dialog(page), "Apply")).toBeFocused();
  await page.keyboard.press("Escape");
  await button(page, "Sectorscope").click();
  await button(page, "Back to r.0.0.mca").click();
  await button(page, "Close file").click();
  await expect(page.getByRole("img", { name: "An example of a map" })).toBeVisible();
  await expect(button(page, /^Back to/)).toHaveCount(0);
});
