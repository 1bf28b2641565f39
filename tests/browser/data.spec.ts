import { gunzipSync, gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { chunk, chunksIn, mca, nbt, noise, row, sf } from "./build";
import { button, changes, downloaded, drop, expect, test, workingCopy } from "./page";

const tag = (page, text) => page.getByRole("treeitem").filter({ hasText: text });
const selected = (page) => page.getByRole("treeitem", { selected: true });
const selectFirst = (page) => page.locator(".chunk-grid canvas").press("ArrowRight");
const chest = (...items) =>
  nbt.list("block_entities", [[nbt.string("id", "minecraft:chest"), nbt.list("Items", items)]]);
const item = (id, ...extra) => [nbt.string("id", id), ...extra];

async function choose(page, menu, entry) {
  await button(page, menu).click();
  await button(page, entry).click();
}

const saved = async (page) => (await workingCopy(page)).bytes;
const chunkAt = (file, index) => chunksIn(file).get(index);

test("the heavy item is found, deleted and gone from the download, with the rest intact @quick", async ({ page }) => {
  const pages = Array.from({ length: 50 }, (_, index) => nbt.bytes(`page${index}`, noise(index, 2000)));
  const file = mca([
    [0, chunk(0, 0, chest(item("apple"), item("written_book", ...pages), item("stick")))],
    ...row(3).slice(1),
  ]);
  await drop(page, { "r.0.0.mca": file });
  await selectFirst(page);
  await button(page, "Heaviest").click();
  await expect(page.locator(".tag-bar > code")).toHaveText("block_entities[0].Items[1]");
  await expect(selected(page)).toContainText(/written_book.*101 kB 100%/);
  await choose(page, "Edit", "Delete");
  await expect(tag(page, "written_book")).toHaveCount(0);
  await button(page, "Undo").click();
  await expect(tag(page, "written_book")).toHaveCount(1);
  await expect(changes(page)).toHaveAttribute("aria-busy", "false");
  await button(page, "Redo").click();
  const result = await saved(page);
  expect(chunkAt(result, 0)).toEqual(chunk(0, 0, chest(item("apple"), item("stick"))));
  expect(result.subarray(file.length - 8192, file.length).equals(file.subarray(-8192))).toBe(true);
  expect([chunkAt(result, 1), chunkAt(result, 2)]).toEqual([chunk(1, 0), chunk(2, 0)]);
});

test("a bad value is refused with its reason, and leaving with an edit asks first", async ({ page }) => {
  await drop(page, { "level.dat": gzipSync(nbt.compound("", nbt.byte("hardcore", 1))) });
  await tag(page, "hardcore").click();
  await choose(page, "Edit", "Change the value");
  await page.getByLabel("Value").fill("300");
  await button(page, "Apply").click();
  await expect(page.locator(".edit-form")).toContainText("300 does not fit a byte, which holds -128 to 127.");
  await page.getByLabel("Value").fill("0");
  await button(page, "Apply").click();
  await expect(selected(page)).toContainText("hardcore0");
  await expect(page.getByRole("tree")).toBeFocused();
  const asked = page.waitForEvent("dialog");
  await page.evaluate(() => setTimeout(() => location.reload()));
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
  expect(gunzipSync(await saved(page))).toEqual(nbt.compound("", nbt.byte("hardcore", 0)));
});

test("a search of the world opens at the tag", async ({ page }) => {
  const spawner = nbt.list("block_entities", [item("minecraft:chest"), item("minecraft:spawner")]);
  await drop(page, {
    "w.zip": zipSync({ "region/r.0.0.mca": mca(row(3)), "region/r.1.0.mca": mca([[2, chunk(34, 0, spawner)]]) }),
  });
  await page.getByRole("tab", { name: "Find" }).click();
  await button(page, /^Advanced/).click();
  await page.getByLabel("Search for").fill("block_entities[].id = minecraft:spawner");
  await page.getByLabel("Search for").press("Enter");
  await expect(page.locator(".inspector output")).toHaveText("1 hit in 1 record");
  await expect(page.locator(".world-map .legend")).toContainText("search hit");
  await page.getByRole("option", { name: "Chunk (34, 0)" }).click();
  await button(page, "Tree").click();
  await expect(page.locator(".tag-bar > code")).toHaveText("block_entities[1].id");
  await expect(page.locator(".chunk-grid .legend")).toContainText("search hit");
});

test("a tag and a region are exported", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(2)) });
  await selectFirst(page);
  await tag(page, "LastUpdate").click();
  await button(page, "Copy").click();
  expect(String((await downloaded(page, button(page, "Download as SNBT"))).bytes)).toBe("9007199254740993L\n");
  await button(page, "Export").click();
  const files = unzipSync((await downloaded(page, button(page, "Every record as JSON"))).bytes);
  expect(JSON.parse(Buffer.from(files["block.1.0.json"])).value.xPos).toEqual({ type: "int", value: 1 });
});

test("an export holds what lies in free space, and lists what cannot be read", async ({ page }) => {
  await drop(page, {
    "r.0.0.mca": mca(row(3))
      .fill(0, 4, 8)
      .fill(0xff, 4 * 4096 + 7, 4 * 4096 + 20),
  });
  await button(page, "Export").click();
  const files = unzipSync((await downloaded(page, button(page, "Every record as binary NBT"))).bytes);
  expect(Object.keys(files)).toEqual(["block.0.0.bin", "free-space/block.1.0.sector-3.bin", "UNREADABLE.txt"]);
  expect(Buffer.from(files["free-space/block.1.0.sector-3.bin"])).toEqual(chunk(1, 0));
  expect(String(Buffer.from(files["UNREADABLE.txt"]))).toBe("block.2.0: damaged\n");
});

test("a backup in another format is compared, and one chunk is taken from it @quick", async ({ page }) => {
  const old = chunk(1, 0, nbt.string("sign", "home"));
  await drop(page, {
    "r.0.0.mca": mca([...row(1), [1, chunk(1, 0, nbt.string("sign", "griefed"))], [2, chunk(2, 0)]]),
  });
  await button(page, "Compare…").click();
  await expect(page.getByRole("dialog")).toBeVisible();
  await drop(page, { "0.0.sf": sf([...row(1), [1, old], [3, chunk(3, 0)]]) });
  await expect(page.getByRole("listbox", { name: "Chunks that differ" }).getByRole("option")).toHaveText([
    /1, 0\)changed/,
    /2, 0\)added/,
    /3, 0\)removed/,
  ]);
  await expect(page.locator(".differences .changed")).toHaveText('~sign"home" "griefed"');
  await button(page, "Take this one from the backup").click();
  await expect(page.getByRole("dialog")).toContainText("2 chunks different");
  await button(page, "Close").click();
  expect(chunkAt(await saved(page), 1)).toEqual(old);
});

test("a file of another layer or region is not compared, and a damaged chunk is named so", async ({ page }) => {
  await drop(page, { "r.0.0.mca": mca(row(2)) });
  await button(page, "Compare…").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toBeVisible();
  await drop(page, { "r.0.0.mca": mca([[0, nbt.compound("", nbt.ints("Position", [0, 0]))]]) });
  await expect(dialog.getByRole("alert")).toContainText("holds entity data");
  await drop(page, { "r.1.0.mca": mca(row(2, 1)) });
  await expect(dialog.getByRole("alert")).toContainText("is of region (1, 0)");
  await drop(page, { "r.0.0.mca": mca(row(2)).fill(255, 8199, 8210) });
  await expect(dialog.getByRole("listbox", { name: "Chunks that differ" })).toContainText("damaged in the backup");
  await expect(button(page, "Take this one from the backup")).toBeDisabled();
});

test("a chunk with 200,000 entities is counted, and its last one reached", async ({ page }) => {
  const entity = nbt.string("id", "minecraft:item");
  const crowd = Array.from({ length: 200_000 }, () => [entity]);
  await drop(page, {
    "r.0.0.mca": mca([[0, nbt.compound("", nbt.ints("Position", [0, 0]), nbt.list("Entities", crowd))]]),
  });
  await selectFirst(page);
  await tag(page, "Entities").locator(".handle").click();
  await expect(tag(page, "minecraft:item").first()).toBeVisible();
  await page.getByRole("tree").press("End");
  await expect(page.locator(".tag-bar > code")).toHaveText("Entities[199999]");
  await expect(selected(page)).toBeInViewport();
  expect(await page.getByRole("treeitem").count()).toBeLessThan(100);
  await page.getByRole("tab", { name: "Contents" }).click();
  await expect(page.locator(".population summary")).toContainText("200,000 ×minecraft:item");
});
