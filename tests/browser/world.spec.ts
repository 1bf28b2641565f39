import { truncate } from "node:fs/promises";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { be, bytes, chunk, le, mca, nbt, row, sf, swapEntries } from "./build";
import { apply, button, downloaded, drop, expect, test, verdict, workingCopy, writeFolder } from "./page";

const level = gzipSync(
  nbt.compound(
    "",
    nbt.compound(
      "Data",
      nbt.string("LevelName", "§aHome"),
      nbt.int("DataVersion", 3465),
      nbt.int("SpawnX", 8),
      nbt.int("SpawnZ", -9),
    ),
  ),
);
const entities = (...xs) => mca(xs.map((x) => [x, nbt.compound("", nbt.ints("Position", [x, 0]))]));
const LOG_LINE =
  "[10:20:30] [Server thread/ERROR]: Chunk file at [-31, 0] is in the wrong location; relocating. (Expected [-31, 0], got [-30, 0])";

/** The same region is sound in the overworld and damaged in the nether. */
const WORLD = {
  "home/level.dat": level,
  "home/session.lock": bytes("lock"),
  "home/region/r.0.0.mca": bytes(mca(row(5)), Buffer.alloc(8192)),
  "home/region/r.-1.0.mca": mca(row(3, -1)),
  "home/entities/r.0.0.mca": entities(0, 4),
  "home/DIM-1/region/r.-1.0.mca": swapEntries(mca(row(3, -1)), 1, 2),
};

async function folderOf(info, files) {
  await writeFolder(info.outputDir, files);
  return join(info.outputDir, "home");
}

const dropZip = (page, files) => drop(page, { "home.zip": zipSync(files) });

async function batchResult(page) {
  await apply(page);
  return unzipSync((await workingCopy(page, "Only the changes")).bytes);
}

const OPENINGS = {
  "a picked folder": async (page, info) =>
    page.locator("input[webkitdirectory]").setInputFiles(await folderOf(info, WORLD)),
  "a dropped folder": async (page, info) => {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [await folderOf(info, WORLD)], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  },
  "a zip": (page) => dropZip(page, { ...WORLD, "__MACOSX/home/region/._r.0.0.mca": bytes("litter") }),
};

for (const [kind, open] of Object.entries(OPENINGS)) {
  test(`in ${kind}, a log line finds the damaged region, and repairing all makes the world healthy`, async ({
    page,
  }, info) => {
    await open(page, info);
    await expect(verdict(page)).toHaveText("1 of 4 region files is damaged.");
    await expect(page.locator(".title")).toContainText(/Home1\.20\.1 · 11 chunks · .* · spawn x 8, z -9/);
    await page.getByLabel("Go to").fill(LOG_LINE);
    await page.getByLabel("Go to").press("Enter");
    await button(page, "Sector map").click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("r.-1.0.mca");
    await expect(verdict(page)).toContainText("2 chunks are in the wrong place");
    await button(page, "‹ Home, nether").click();
    await button(page, "Repair all…").click();
    await expect(page.getByLabel("Put 2 chunks back in their place")).toBeChecked();
    const changed = await batchResult(page);
    expect(Object.keys(changed)).toEqual(["home/DIM-1/region/r.-1.0.mca"]);
    await expect(verdict(page)).toHaveText("This world is healthy: all 4 region files read correctly.");
  });
}

test("a world with sound regions is not healthy while its level.dat or its console save is broken", async ({
  page,
}) => {
  const region = { "home/region/r.0.0.mca": mca(row(2)), "home/region/r.1.0.mca": mca(row(2, 1)) };
  for (const broken of [level.subarray(0, 40), Buffer.alloc(900)]) {
    await dropZip(page, { ...region, "home/level.dat": broken });
    await expect(verdict(page)).toHaveText("level.dat cannot be read. No region file is damaged.");
    await expect(button(page, "Compact all…")).toBeVisible();
    await button(page, "Close world").click();
  }
  // A split region of 8,192 zeros, and a save whose stream stops at once.
  const split = bytes(le(4, 8192), [0, 0, 0x1f, 0]);
  await dropZip(page, {
    GAMEDATA_00000000: split,
    GAMEDATA_00000001: split,
    GAMEDATA: bytes(le(4, 0), le(4, 900), deflateSync(level).subarray(0, 30)),
  });
  await expect(verdict(page)).toHaveText("GAMEDATA cannot be read.");
  await page.getByRole("list", { name: "Check-up" }).getByRole("button").first().click();
  await expect(page.getByRole("alert")).toContainText("This console save is damaged");
});

test("a world's search reaches its NBT files, and names them", async ({ page }) => {
  const herd = bytes(be(4, 1), be(4, 2), be(4, 3), nbt.compound("", nbt.string("id", "Cow")));
  await dropZip(page, { ...WORLD, "home/entities.dat": herd });
  await page.getByRole("tab", { name: "Find" }).click();
  await button(page, /^Advanced/).click();
  await page.getByLabel("Search for").fill("cow");
  await page.getByLabel("Search for").press("Enter");
  await expect(page.locator(".hits .muted")).toHaveText('The file, entities.dat · "chunk (2, 3)".id');
  await page.locator(".hits .muted").click();
  await expect(page.getByRole("treeitem", { selected: true })).toContainText("Cow");
});

test("with nothing open, a log line names the file to drop", async ({ page }) => {
  await page
    .getByLabel("Go to")
    .fill("Region file ./world/DIM1/poi/r.-1.2.mca has invalid sector at index: 428; sector 1 overlaps with header");
  await expect(page.locator(".readings")).toHaveText(
    "Chunk (-20, 77) is in DIM1/poi/r.-1.2.mca of the world “world”. Drop that file here.",
  );
});

test("compacting and converting pass over the damaged region, and say so @quick", async ({ page }) => {
  await dropZip(page, WORLD);
  await button(page, "Compact all…").click();
  expect(await batchResult(page)).toEqual({ "home/region/r.0.0.mca": new Uint8Array(mca(row(5))) });
  await button(page, "Convert all…").click();
  await expect(page.getByRole("dialog")).toContainText("DIM-1/region/r.-1.0.mca is left as it is.");
  await expect(page.getByRole("dialog")).toContainText("The unmodified game does not.");
  await expect(page.getByRole("dialog")).toContainText("The world ends up in two formats");
  const converted = await batchResult(page);
  expect(Object.keys(converted).sort()).toEqual(["FILES-TO-REMOVE.txt", "home/sectors/-1.0.sf", "home/sectors/0.0.sf"]);
  expect(String(Buffer.from(converted["FILES-TO-REMOVE.txt"]))).toBe(
    "home/entities/r.0.0.mca\nhome/region/r.-1.0.mca\nhome/region/r.0.0.mca\n",
  );
});

test.describe("the zip of a world over 500 MB", () => {
  const REGIONS = { "home/region/r.0.0.mca": mca(row(5)), "home/region/r.1.0.mca": mca(row(2, 1)) };

  const LARGE = 501e6;

  /** The system's file dialog is out of a test's reach, so a file that holds `room` parts stands for the chosen one. */
  async function compactInto(page, info, room) {
    await page.evaluate((room) => {
      window.disk = { parts: [] };
      const write = async (part) => {
        if (disk.parts.length === room) throw new DOMException("No space is left.", "QuotaExceededError");
        disk.parts.push(new Uint8Array(await part.arrayBuffer()));
      };
      const end = (how) => async () => Object.assign(disk, { end: how });
      window.showSaveFilePicker = async ({ suggestedName }) => {
        disk.name = suggestedName;
        return { createWritable: async () => ({ write, close: end("closed"), abort: end("aborted") }) };
      };
    }, room);
    const folder = await folderOf(info, { ...REGIONS, "home/map.db": Buffer.from("not wiped") });
    await truncate(info.outputPath("home/map.db"), LARGE);
    for (const path of Object.keys(REGIONS)) await truncate(info.outputPath(path), 4096 * 20);
    await page.locator("input[webkitdirectory]").setInputFiles(folder);
    await expect(verdict(page)).toContainText("healthy");
    await button(page, "Compact all…").click();
    await apply(page);
    await button(page, "Download…").click();
    await button(page.getByRole("dialog"), /^Download/).click();
    await expect.poll(() => page.evaluate(() => disk.end), { timeout: 45_000 }).toBeDefined();
    return page.evaluate(() => disk);
  }

  test("goes straight to the chosen file", async ({ page }, info) => {
    const { name, end, parts } = await compactInto(page, info, 99);
    expect([name, end]).toEqual(["home-new.zip", "closed"]);
    const sizes = {};
    const isRegion = (file) => Object.assign(sizes, { [file.name]: file.originalSize }) && file.name in REGIONS;
    const files = Object.entries(unzipSync(bytes(...parts), { filter: isRegion }));
    expect(Object.fromEntries(files.map(([path, content]) => [path, Buffer.from(content)]))).toEqual(REGIONS);
    expect(sizes["home/map.db"]).toBe(LARGE);
  });

  test("is given up, with the reason, when the disk is full", async ({ page }, info) => {
    expect((await compactInto(page, info, 1)).end).toBe("aborted");
    await expect(page.locator(".result")).toHaveText("Nothing was saved. No space is left.");
  });
});

test("converting never overwrites a region that is there in both formats, and goes either way", async ({ page }) => {
  await dropZip(page, {
    "region/r.0.0.mca": mca(row(1)),
    "region/r.1.0.mca": mca(row(1, 1)),
    "sectors/0.0.sf": sf(row(3)),
    "sectors/2.0.sf": sf(row(1, 2)),
  });
  await button(page, "Convert all…").click();
  await expect(page.getByRole("dialog")).toContainText("sectors/0.0.sf is the same region");
  expect(Object.keys(await batchResult(page))).toEqual(["sectors/1.0.sf", "FILES-TO-REMOVE.txt"]);
  await button(page, "Undo").click();
  await expect(button(page, "Redo")).toBeEnabled();
  await button(page, "Convert all…").click();
  await page.getByLabel("Format").selectOption("Anvil (.mca)");
  await expect(page.getByRole("dialog")).toContainText("region/r.0.0.mca is the same region");
  expect(Object.keys(await batchResult(page))).toEqual(["region/r.2.0.mca", "FILES-TO-REMOVE.txt"]);
});

test("a world names its deleted chunks, and offers them before compacting", async ({ page }) => {
  await dropZip(page, {
    "region/r.0.0.mca": mca(row(4)).fill(0, 4, 12),
    "entities/r.0.0.mca": entities(0, 1).fill(0, 0, 4),
  });
  await expect(verdict(page)).toContainText("2 deleted chunks can still be restored.");
  await button(page, "Compact all…").click();
  await button(page, "Recover them first").click();
  await page.getByLabel("Restore 2 chunks that were deleted").check();
  expect(await batchResult(page)).toEqual({ "region/r.0.0.mca": new Uint8Array(mca(row(4))) });
});

test("a side file dropped later joins the world's region that lacks it", async ({ page }) => {
  await dropZip(page, { "region/r.0.0.mca": mca([...row(1), [1]]), "entities/r.0.0.mca": entities(0) });
  await expect(verdict(page)).toHaveText("1 of 2 region files is damaged.");
  await drop(page, { "c.1.0.mcc": deflateSync(chunk(1, 0)) });
  await expect(verdict(page)).toHaveText("This world is healthy: all 2 region files read correctly.");
});

test("an edit is a change of the world like any other, and closing the world asks first @quick", async ({ page }) => {
  await dropZip(page, WORLD);
  await page.getByLabel("Go to").fill("chunk 1 0");
  await expect(verdict(page)).toContainText("is damaged");
  await page.getByLabel("Go to").press("Enter");
  await button(page, "Tree").click();
  await button(page, "More").click();
  await button(page, "Delete this chunk").click();
  await expect(page.locator(".file-list").getByLabel("Changed")).toHaveCount(1);
  await button(page, "‹ Home, overworld").click();
  await expect(page.locator(".title")).toContainText("10 chunks");
  page.once("dialog", (question) => question.dismiss());
  await button(page, "Close world").click();
  await button(page, "Compact all…").click();
  expect(await batchResult(page)).toEqual({ "home/region/r.0.0.mca": new Uint8Array(mca(row(5).toSpliced(1, 1))) });
  await button(page, "Close world").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("See inside your Minecraft world");
});

test("the map names what is under the pointer, and chunks are chosen and opened on it", async ({ page }) => {
  await dropZip(page, { "region/r.0.0.mca": mca(row(96)), "poi/r.0.0.mca": bytes() });
  await expect(verdict(page)).toContainText("healthy");
  await page.getByLabel("Map overlay").selectOption("Data version");
  const map = page.locator(".world-canvas canvas");
  const { width, height } = await map.boundingBox();
  const position = { x: width / 2 + 5, y: height / 2 };
  await map.hover({ position });
  await expect(page.locator(".world-map output")).toContainText(/chunk \(16, 1\) · r\.0\.0\.mca · .*3465/);
  await button(page, "Trim…").click();
  await map.press("Enter");
  await expect(button(page, "Delete 1 chunk…")).toBeEnabled();
  await button(page, "Done").click();
  await map.click({ position });
  await expect(page.locator(".beside h2")).toHaveText("Chunk (16, 1)");
});

test("in the CSV, a name that looks like a formula stays text", async ({ page }) => {
  await dropZip(page, { '=cmd("x"),/region/r.0.0.mca': mca(row(1)) });
  await expect(verdict(page)).toContainText("healthy");
  await button(page, "Export report").click();
  const [, line] = String((await downloaded(page, button(page, /^CSV/))).bytes).split("\r\n");
  expect(line).toMatch(/^"'=cmd\(""x""\),\/region\/r\.0\.0\.mca","overworld","block",0,0,0,"anvil","healthy"/);
});

test("a worker that dies is replaced, and only its file is reported", async ({ page }) => {
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.method === "check" && message.args[0].item.path.endsWith("r.1.0.mca"))
        this.dispatchEvent(new ErrorEvent("error"));
      else post.call(this, message);
    };
  });
  await dropZip(
    page,
    Object.fromEntries([0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((x) => [`region/r.${x}.0.mca`, mca(row(1, x))])),
  );
  await expect(verdict(page)).toHaveText("1 file could not be checked. Nothing else is damaged.");
  await page.getByRole("tab", { name: "Files" }).click();
  await expect(
    page
      .locator(".sorted .row")
      .first()
      .getByTitle(/stopped unexpectedly/),
  ).toContainText("r.1.0.mca");
});
