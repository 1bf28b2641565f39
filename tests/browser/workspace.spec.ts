// One working copy: changes that chain, backups, the selection, and the download.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readdir, readFile, truncate, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { be, bytes, chunk, chunksIn, mca, nbt, noise, row, sf, swapEntries } from "./build";
import { apply, button, changes, dialog, drop, expect, pick, test, verdict, workingCopy, writeFolder } from "./page";

const PROGRAM = resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug", "sectorscope");
const ORACLE = process.env.SECTORSCOPE_CORPUS && join(process.env.SECTORSCOPE_CORPUS, "..", "tools", "oracle.py");

const level = (seed, played) =>
  gzipSync(
    nbt.compound(
      "",
      nbt.compound(
        "Data",
        nbt.long("RandomSeed", seed),
        nbt.long("LastPlayed", played),
        nbt.int("SpawnX", 8),
        nbt.int("SpawnZ", 8),
      ),
    ),
  );
const sign = (text) => nbt.list("block_entities", [[nbt.string("text", text)]]);
const land = (x, z, ticks, text = "field") => [
  (x & 31) + 32 * (z & 31),
  chunk(x, z, nbt.long("InhabitedTime", ticks), sign(text)),
];
const herd = (x, ...uuids) => [
  x,
  nbt.compound(
    "",
    nbt.ints("Position", [x, 0]),
    nbt.list(
      "Entities",
      uuids.map((uuid) => [nbt.ints("UUID", [0, 0, 0, uuid])]),
    ),
  ),
];
const double = (value) => Buffer.from(new Float64Array([value]).buffer).reverse();
const playerAt = (x, z) =>
  gzipSync(nbt.compound("", bytes([9], be(2, 3), "Pos", [6], be(4, 3), double(x), double(64), double(z))));

const LIVED_IN = 90_000;
const BACKUP = {
  "monday/level.dat": level(7, 1_700_000_000_000),
  "monday/region/r.0.0.mca": mca([
    land(0, 0, 0),
    land(1, 0, LIVED_IN, "house"),
    land(2, 0, LIVED_IN, "barn"),
    land(5, 0, LIVED_IN, "hut"),
  ]),
  "monday/entities/r.0.0.mca": mca([herd(1, 11, 12)]),
};
/** The house is griefed, the barn is gone, a cow has left for the hut, and the nether is damaged. */
const WORLD = {
  "höme/level.dat": level(7, 1_800_000_000_000),
  "höme/datapacks/pack.txt": bytes("kept as it is"),
  "höme/playerdata/someone.dat": playerAt(9 * 16 + 0.5, 3),
  "höme/region/r.0.0.mca": mca([
    land(0, 0, 0),
    land(1, 0, LIVED_IN, "crater"),
    land(5, 0, LIVED_IN, "castle"),
    land(8, 0, 0),
    land(9, 0, 0),
  ]),
  "höme/region/r.3.0.mca": mca([land(96, 0, 0)]),
  "höme/entities/r.0.0.mca": mca([herd(5, 12), herd(8, 13)]),
  "höme/DIM-1/region/r.0.0.mca": bytes(swapEntries(mca(row(3)), 1, 2), Buffer.alloc(8192)),
};

async function openWorld(page, info) {
  await writeFolder(info.outputDir, { ...WORLD, ...BACKUP });
  await page.locator("input[webkitdirectory]").setInputFiles(info.outputPath("höme"));
  await expect(verdict(page)).toHaveText("1 of 4 region files is damaged.");
}

async function addBackup(page, kind, path) {
  await button(page.locator(".summary"), "Add a backup").click();
  await pick(page, button(page.locator(".summary"), kind), path);
}

async function type(page, shape) {
  await page.locator(".typed-shape input").fill(shape);
  await page.locator(".typed-shape input").press("Enter");
}

const selected = (page) => page.getByRole("region", { name: "Selection" }).locator("output");

async function filesUnder(root) {
  const found = (await readdir(root, { recursive: true, withFileTypes: true })).filter((entry) => entry.isFile());
  const paths = found.map((entry) =>
    join(entry.parentPath, entry.name)
      .slice(root.length + 1)
      .replaceAll("\\", "/"),
  );
  return Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await readFile(join(root, path))])));
}

/** Each region as its chunks, and every other file as its bytes. */
const contentOf = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, file]) => [path, path.endsWith(".mca") ? chunksIn(file) : file]),
  );

test("a world is repaired, rolled back, trimmed and compacted, as by the command line, and downloaded once @quick", async ({
  page,
}, info) => {
  await openWorld(page, info);
  await addBackup(page, "A folder…", info.outputPath("monday"));
  await expect(page.getByRole("list", { name: "Backups" })).toContainText("Backup of 2023-11-14 22:13 UTC");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("höme");

  await button(page, "Repair all…").click();
  await apply(page);
  await expect(verdict(page)).toContainText("This world is healthy");

  await button(page, "Roll back…").click();
  await type(page, "16, 0, 47, 15");
  await button(page, "Roll back the selection…").click();
  await expect(dialog(page)).toContainText("1 entity of the backup now lives elsewhere");
  await expect(page.getByLabel("Bring back 1 chunk that only the backup has")).toBeChecked();
  await apply(page);

  await button(page, "Trim…").click();
  await page.getByLabel("Margin around what is kept").selectOption("margin of 0 chunks");
  await page.getByLabel("Inhabited time").selectOption("visited under 5 min");
  await button(page, "Delete 2 chunks…").click();
  await expect(dialog(page)).toContainText("2 selected chunks at spawn or where players stand are spared.");
  await expect(page.locator(".saving")).toContainText("saved");
  await apply(page);

  await button(page, "Compact all…").click();
  await apply(page);
  await button(changes(page), /Roll back 2 chunks/).click();
  await expect(page.locator(".title")).toContainText("10 chunks");
  await expect(changes(page)).toHaveAttribute("aria-busy", "false");
  await page.keyboard.press("Control+y");
  await expect(page.locator(".title")).toContainText("8 chunks");
  await expect(changes(page)).toHaveAttribute("aria-busy", "false");
  await button(page, "Redo").click();

  await button(page, "Download…").click();
  await expect(dialog(page)).toContainText("1 chunk goes back to another save");
  await expect(dialog(page)).toContainText("2 of the 7 chunks in overworld are deleted");
  await button(page, "Close").click();
  const zip = await workingCopy(page);
  expect(zip.name).toBe("höme-new.zip");
  const unpacked = Object.entries(unzipSync(zip.bytes)).map(([path, file]) => [
    path.replace("höme/", ""),
    Buffer.from(file),
  ]);
  const result = Object.fromEntries(unpacked);
  expect(contentOf(result)).toEqual({
    "level.dat": WORLD["höme/level.dat"],
    "datapacks/pack.txt": WORLD["höme/datapacks/pack.txt"],
    "playerdata/someone.dat": WORLD["höme/playerdata/someone.dat"],
    "region/r.0.0.mca": new Map([
      land(0, 0, 0),
      land(1, 0, LIVED_IN, "house"),
      land(2, 0, LIVED_IN, "barn"),
      land(5, 0, LIVED_IN, "castle"),
      land(9, 0, 0),
    ]),
    "entities/r.0.0.mca": new Map([herd(1, 11), herd(5, 12)]),
    "DIM-1/region/r.0.0.mca": new Map(row(3)),
  });

  const lines = [
    "repair höme -o 1 --backup monday",
    "restore 1 -o 2 --backup monday --area 16,0,47,15",
    "trim 2 -o 3 --inhabited-under 5m",
    "compact 3 -o cli",
  ];
  for (const line of lines) execFileSync(PROGRAM, line.split(" "), { cwd: info.outputDir });
  expect(contentOf(await filesUnder(info.outputPath("cli")))).toEqual(contentOf(result));

  await writeFile(info.outputPath("new.zip"), zip.bytes);
  const unzip = spawnSync("unzip", ["new.zip", "-d", "page"], {
    cwd: info.outputDir,
    env: { ...process.env, LC_ALL: "C.UTF-8" },
  });
  if (unzip.error) console.log("Skipped: unzip is not installed.");
  else
    expect([unzip.status, String(unzip.stderr), existsSync(info.outputPath("page/höme/level.dat"))]).toEqual([
      0,
      "",
      true,
    ]);

  const canRunOracle = ORACLE && spawnSync("target/python/bin/python3", [ORACLE, "--help"]).status === 0;
  if (!canRunOracle) return console.log("Skipped: the independent reader needs the corpus, Python and its packages.");
  await writeFolder(info.outputPath("result"), result);
  for (const root of ["result", "cli"]) {
    const regions = Object.keys(result).filter((path) => path.endsWith(".mca"));
    const answers = regions.map((path) =>
      JSON.parse(execFileSync("target/python/bin/python3", [ORACLE, info.outputPath(root, path)])),
    );
    const faults = answers.flatMap(({ file_fault, columns, chunks }) => [
      file_fault,
      ...chunks.map((chunk) => chunk[columns.indexOf("fault")]),
    ]);
    expect(faults).toEqual(Array(3 + 10).fill(null));
  }
});

test("what was spared by hand stays spared when the rule changes, and a selection can be inverted", async ({
  page,
}, info) => {
  await openWorld(page, info);
  await button(page, "Trim…").click();
  await page.getByLabel("Inhabited time").selectOption("never visited");
  await expect(selected(page)).toHaveText("1 of 6 chunks selected");
  await button(page, "Subtract").click();
  await button(page, "Circle").click();
  await type(page, "1540 8 5");
  await expect(selected(page)).toHaveText("0 of 6 chunks selected");
  await page.getByLabel("Margin around what is kept").selectOption("margin of 0 chunks");
  await expect(selected(page)).toHaveText("3 of 6 chunks selected, 2 of them spared");
  await expect(button(page, "Delete 1 chunk…")).toBeEnabled();
  await page.getByLabel("spare spawn and players").uncheck();
  await expect(button(page, "Delete 3 chunks…")).toBeEnabled();
  await type(page, "1, 2");
  await expect(page.locator(".typed-shape").getByRole("alert")).toContainText("A circle is three numbers");
  await button(page, "Clear").click();
  await button(page, "Invert").click();
  await button(page, "Delete 6 chunks…").click();
  await expect(dialog(page)).toContainText("Nearly everything is selected: 6 of 6 chunks.");
});

test("clearing the selection goes back to adding, so that the next box is not lost", async ({ page }, info) => {
  await openWorld(page, info);
  await button(page, "Trim…").click();
  await button(page, "Subtract").click();
  await button(page, "Clear").click();
  await type(page, "16, 0, 47, 15");
  await expect(selected(page)).toHaveText(/^1 of 6 chunks selected/);
});

test("trimming away the last region leaves the change in reach", async ({ page }) => {
  await drop(page, { "w.zip": zipSync({ "w/level.dat": level(7, 1), "w/region/r.5.5.mca": mca(row(2, 5, 5)) }) });
  await button(page, "Trim…").click();
  await button(page, "Invert").click();
  await button(page, "Delete 2 chunks…").click();
  await apply(page);
  await button(page, "Undo").click();
  await expect(verdict(page)).toContainText("healthy");
  await expect(page.getByRole("region", { name: "Map" })).toBeVisible();
});

test("a backup of another world is refused, and one in another format shows what changed", async ({ page }, info) => {
  await openWorld(page, info);
  await writeFile(info.outputPath("other.zip"), zipSync({ ...BACKUP, "monday/level.dat": level(8, 1) }));
  await addBackup(page, "An archive or region files…", info.outputPath("other.zip"));
  await expect(page.getByRole("alert")).toContainText("The backup other.zip is of another world");
  const old = {
    "old/sectors/0.0.sf": sf([land(0, 0, 5), land(1, 0, 0, "house"), land(2, 0, 0)]),
    "old/sectors/1.0.sf": sf(row(2, 1)),
  };
  await writeFile(info.outputPath("old.zip"), zipSync(old));
  await addBackup(page, "An archive or region files…", info.outputPath("old.zip"));
  await expect(page.getByRole("list", { name: "Backups" }).getByRole("listitem")).toHaveCount(1);
  await button(page, "Show changes").click();
  await expect(page.locator(".sorted .row").filter({ hasText: "overworld" })).toHaveText([
    "overworld (0, 0)131",
    /\(\d, 0\)0/,
    /\(\d, 0\)0/,
  ]);
  await expect(page.locator(".world-map .legend")).toContainText("blocks or chests changed");
});

test("a file that changes after a change was applied stops the download, and the world can be read again", async ({
  page,
}, info) => {
  await openWorld(page, info);
  await button(page, "Repair all…").click();
  await apply(page);
  await writeFile(info.outputPath("höme/DIM-1/region/r.0.0.mca"), mca(row(9)));
  await button(page, "Download…").click();
  await page.getByRole("radio", { name: "Only the changes" }).check();
  await expect(dialog(page)).toContainText("merge this into it, never replace");
  await button(dialog(page), /^Download ./).click();
  await expect(page.locator(".result")).toContainText("Nothing was saved. höme/DIM-1/region/r.0.0.mca has changed");
  await button(page, "Close").click();
  page.once("dialog", (question) => question.accept());
  await pick(page, button(page, "Read the world again…"), info.outputPath("höme"));
  await expect(page.locator(".title")).toContainText("15 chunks");
  await expect(page.locator(".changed-on-disk")).toHaveCount(0);
});

test("large results are kept out of memory, come back whole, and are gone after the next visit", async ({
  page,
  baseURL,
}, info) => {
  test.skip(baseURL.startsWith("file:"), "Chromium gives a page that is opened from a file no private file system");
  const heavy = (x) =>
    mca(Array.from({ length: 30 }, (_, at) => [at, chunk(32 * x + at, 0, nbt.bytes("noise", noise(at, 1e6)))]));
  const files = Object.fromEntries([0, 1, 2].map((x) => [`big/region/r.${x}.0.mca`, heavy(x)]));
  await writeFolder(info.outputDir, files);
  for (const [path, file] of Object.entries(files)) await truncate(info.outputPath(path), file.length + 8192);
  const scratchFile = () =>
    page.evaluate(async () => {
      const names = [];
      for await (const folder of (await navigator.storage.getDirectory()).values())
        for await (const name of folder.keys()) names.push(name);
      return names.length;
    });
  await page.locator("input[webkitdirectory]").setInputFiles(info.outputPath("big"));
  await button(page, "Compact all…").click();
  await apply(page);
  expect(await scratchFile()).toBe(1);
  const result = unzipSync((await workingCopy(page)).bytes);
  expect(Object.entries(files).map(([path, file]) => file.equals(result[path]))).toEqual([true, true, true]);
  await page.reload();
  await expect.poll(() => scratchFile().catch(() => undefined)).toBe(0);
});
