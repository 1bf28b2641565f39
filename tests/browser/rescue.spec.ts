// From a world that will not load to one that does.
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { be, bytes, chunk, chunksIn, mca, nbt } from "./build";
import { apply, button, dialog, downloaded, drop, expect, test, verdict, workingCopy } from "./page";

const double = (value) => Buffer.from(new Float64Array([value]).buffer).reverse();
const level = gzipSync(nbt.compound("", nbt.compound("Data", nbt.long("RandomSeed", 7), nbt.int("SpawnX", 8))));
const mob = (id, x, ...rest) => [
  nbt.string("id", id),
  bytes([9], be(2, 3), "Pos", [6], be(4, 3), double(x), double(64), double(2)),
  ...rest,
];
const herd = (...mobs) => nbt.compound("", nbt.ints("Position", [0, 0]), nbt.list("Entities", mobs));
const [COW, GOLEM, GUS] = [
  mob("minecraft:cow", 1),
  mob("mod:golem", 2),
  mob("mod:golem", 9, nbt.string("CustomName", "Gus")),
];
const WORLD = {
  "w/level.dat": level,
  "w/region/r.0.0.mca": mca([[0, chunk(0, 0)]]),
  "w/entities/r.0.0.mca": mca([[0, herd(COW, GOLEM, GUS)]]),
};
const CRASH = `---- Minecraft Crash Report ----
Time: 2024-01-02 03:04:05
-- Entity being ticked --
Details:
\tEntity Type: mod:golem (a.B)
\tEntity's Exact location: 2.00, 64.00, 2.00
`;

const log = (page) => page.getByRole("region", { name: "Log" });

function entitiesIn(zip) {
  const files = unzipSync(zip.bytes);
  const path = Object.keys(files).find((path) => path.endsWith("entities/r.0.0.mca"));
  return [...chunksIn(files[path]).values()];
}

test("a world and its crash report become a download without the entity in four clicks @quick", async ({ page }) => {
  await drop(page, { "w.zip": zipSync(WORLD), "crash-2024.txt": Buffer.from(CRASH) });
  await expect(page.locator(".tag-bar code")).toHaveText("Entities[1]");
  await button(log(page), "Remove it…").click();
  await apply(page);
  await expect(log(page)).toContainText("gone from the working copy");
  await button(page, "Download…").click();
  const zip = await downloaded(page, button(dialog(page), /^Download ./));
  expect(entitiesIn(zip)).toEqual([herd(COW, GUS)]);
});

test("an empty level.dat becomes a healthy world in two clicks @both-builds @quick", async ({ page }) => {
  await drop(page, { "w.zip": zipSync({ ...WORLD, "w/level.dat": Buffer.alloc(0), "w/level.dat_old": level }) });
  await expect(verdict(page)).toHaveAttribute("data-status", "error");
  await button(page, "Fix all…").click();
  await apply(page);
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
  const files = unzipSync((await workingCopy(page)).bytes);
  expect(Buffer.from(files["w/level.dat"])).toEqual(level);
  await button(page, "Undo").click();
  await expect(verdict(page)).toHaveAttribute("data-status", "error");
});

test("without any copy, a new level.dat waits for its seed", async ({ page }) => {
  await drop(page, { "w.zip": zipSync({ ...WORLD, "w/level.dat": Buffer.alloc(0) }) });
  await page.getByRole("list", { name: "Check-up" }).getByRole("button", { name: /new/ }).click();
  await expect(button(dialog(page), "Apply")).toBeDisabled();
  await dialog(page).getByRole("textbox").fill("-42");
  await expect(dialog(page)).toContainText("-42");
  await apply(page);
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
});

test("a pasted report waits for its world, and a server's own reports are offered", async ({ page }) => {
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, CRASH);
  await expect(log(page)).toContainText("Now drop the world");
  await button(page, "Close log").click();
  await drop(page, { "server.zip": zipSync({ ...WORLD, "logs/2024-01-02-1.log.gz": gzipSync(CRASH) }) });
  await page.getByLabel("Read a log").selectOption({ index: 1 });
  await expect(button(log(page), "Remove it…")).toBeVisible();
});

test("a mod is listed with its counts, and its named mobs stay @quick", async ({ page }) => {
  await drop(page, { "w.zip": zipSync(WORLD) });
  await button(page, "Remove…").click();
  await dialog(page).getByText("A mod").click();
  await expect(page.getByRole("list", { name: "Mods" })).toHaveText("mod 2 entities");
  await button(dialog(page), "mod").click();
  await apply(page);
  expect(entitiesIn(await workingCopy(page))).toEqual([herd(COW, GUS)]);
});

test("chosen search hits are removed as one change", async ({ page }) => {
  await drop(page, { "w.zip": zipSync(WORLD) });
  await page.getByRole("tab", { name: "Find" }).click();
  await button(page, /^Advanced/).click();
  await page.getByLabel("Search for").fill("golem");
  await button(page, "Search").click();
  await button(page, "Choose all").click();
  await page.getByRole("img", { name: "Chosen", exact: true }).first().click();
  await button(page, "Remove 1 chosen…").click();
  await apply(page);
  expect(entitiesIn(await workingCopy(page))).toEqual([herd(COW, GOLEM)]);
});
