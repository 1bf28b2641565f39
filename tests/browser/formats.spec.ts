import { crc32, deflateSync, gzipSync, inflateSync } from "node:zlib";
import { be, bytes, chunk, le, mca, nbt, row } from "./build";
import { apply, button, dialog, downloaded, drop, expect, test, verdict } from "./page";

const padded = (size, ...parts) => Buffer.concat([bytes(...parts)], size);
const selectFirst = (page) => page.locator(".chunk-grid canvas").press("ArrowRight");
const tag = (page, name) => page.getByRole("treeitem").filter({ hasText: name });

const level = nbt.compound("", nbt.compound("Data", nbt.string("LevelName", "Tutorial")));

function consoleSave(files) {
  let at = 12;
  const table = Object.entries(files).map(([name, file]) => {
    at += file.length;
    return padded(144, padded(128, Buffer.from(name, "utf16le")), le(4, file.length), le(4, at - file.length));
  });
  const container = bytes(le(4, at), le(4, table.length), le(2, 9), le(2, 9), ...Object.values(files), ...table);
  return bytes(le(4, 0), le(4, container.length), deflateSync(container));
}

test("a split save that comes alone says where its terrain is", async ({ page }) => {
  await drop(page, { GAMEDATA: consoleSave({ "level.dat": level }) });
  await expect(page.getByRole("alert")).toContainText("GAMEDATA holds no terrain. Open the folder");
});

test("a console save lists its files, and its chunks are trees that can be downloaded @quick", async ({ page }) => {
  const stores = [be(2, 0), Buffer.alloc(48), ...Array(4).fill(bytes(be(4, 0), Buffer.alloc(128, 0x80)))];
  const plain = bytes(be(2, 12), be(8, 0), be(8, 77), be(8, 99), ...stores, Buffer.alloc(514), nbt.compound(""));
  const stream = deflateSync(plain);
  const region = bytes(padded(8192, le(4, 0x201)), le(4, stream.length + 2 ** 30), le(4, plain.length), stream);
  await drop(page, { "saveData.ms": consoleSave({ "r.0.0.mcr": region, "level.dat": level }) });
  await page.getByRole("tab", { name: "Files" }).click();
  await page.getByRole("option", { name: "level.dat" }).click();
  await expect(tag(page, "LevelName")).toContainText("Tutorial");
  await page.getByRole("option", { name: "r.0.0.mcr" }).click();
  await expect(button(page, "Compact…")).toBeVisible();
  await selectFirst(page);
  await expect(tag(page, "inhabited time")).toContainText("99");
  await button(page, "Download").click();
  expect(await downloaded(page, button(page, "Decompressed bytes"))).toEqual({ name: "block.0.0.bin", bytes: plain });
});

test("a console save with a wiped table is repaired, and downloads as a save", async ({ page }) => {
  const stores = [be(2, 0), Buffer.alloc(48), ...Array(4).fill(bytes(be(4, 0), Buffer.alloc(128, 0x80)))];
  const plain = bytes(be(2, 12), be(8, 0), be(8, 77), be(8, 99), ...stores, Buffer.alloc(514), nbt.compound(""));
  const stream = deflateSync(plain);
  const region = bytes(Buffer.alloc(8192), le(4, stream.length + 2 ** 30), le(4, plain.length), stream);
  await drop(page, { "saveData.ms": consoleSave({ "r.0.0.mcr": region, "level.dat": level }) });
  await button(page, "Repair all…").click();
  await apply(page);
  await button(page, "Download…").click();
  const saved = await downloaded(page, button(dialog(page), /^Download ./));
  const container = inflateSync(saved.bytes.subarray(8));
  expect([saved.name, container.readUInt32LE(12), container.includes(stream)]).toEqual(["saveData.ms", 0x201, true]);
});

/** Two blocks a side, with one at (0, 1, 0). */
function voxelRegion() {
  const block = bytes(
    [0, 4, 2, 0, 2, 0, 2, 0],
    [0, 5, 5, 5, 0, 0, 0, 0, 0],
    Buffer.alloc(14, 1),
    [0x0d, 0xf0, 0x0d, 0x90],
  );
  const header = bytes("VXR_", [3, 1, 2, 2, 2], Buffer.alloc(8), le(2, 64), [0]);
  return bytes(header, padded(32, le(4, 0), le(4, 1)), padded(64, le(4, block.length), block));
}

test("in a Godot world, three numbers go to a block and a name to its own file", async ({ page }) => {
  await drop(page, Object.fromEntries([-1, 0, 1, 2].map((y) => [`r.-1.${y}.0.vxr`, voxelRegion()])));
  await expect(verdict(page)).toContainText("healthy");
  await expect(page.locator("main")).not.toContainText(/chunk/i);
  const goTo = async (text) => {
    await page.getByLabel("Go to").fill(text);
    await page.getByLabel("Go to").press("Enter");
  };
  await goTo("Block (-2, 3, 0)");
  await expect(page.locator(".record-card h2")).toHaveText("Block (-2, 3, 0)");
  await goTo("r.-1.2.0.vxr");
  await expect(page.locator("h1")).toHaveText("r.-1.2.0.vxr");
  await goTo("5 -9 1");
  await expect(page.locator(".readings")).toHaveText("Block (5, -9, 1) is in r.2.-5.0.vxr. Drop that file here.");
});

test("a Godot region has a layer slider, and its block a picture @quick", async ({ page }) => {
  await drop(page, { "r.0.-1.0.vxr": voxelRegion() });
  await expect(verdict(page)).toContainText("its one block reads correctly");
  await expect(page.getByRole("slider", { name: "Layer of blocks" })).toHaveAttribute("aria-valuetext", "y = -1");
  await selectFirst(page);
  await expect(page.locator(".record-card h2")).toHaveText("Block (0, -1, 0)");
  await page.getByRole("tab", { name: "Picture" }).click();
  await expect(page.locator(".counts li")).toHaveText(["05", "53"]);
});

test("a Linear file converts to Anvil", async ({ page }) => {
  const plain = bytes(padded(8192, be(4, chunk(0, 0).length), be(4, 1_700_000_000)), chunk(0, 0));
  // One zstd frame that holds one raw block.
  const frame = bytes([0x28, 0xb5, 0x2f, 0xfd, 0, 0x58], le(3, plain.length * 8 + 1), plain);
  const signature = be(8, 0xc3ff13183cca9d9an);
  await drop(page, {
    "r.0.0.linear": bytes(signature, [1], be(8, 0), [1], be(2, 1), be(4, frame.length), be(8, 0), frame, signature),
  });
  await expect(page.locator(".title")).toContainText("Linear v1");
  await button(page, "Convert…").click();
  await expect(page.locator(".result")).toContainText("its one chunk reads correctly");
  await expect(button(page, "Apply")).toBeEnabled();
});

test("a libclod header opens as a tree", async ({ page }) => {
  const tree = nbt.compound("", nbt.string("ChunkFilePrefix", "c"), nbt.compound("Chunks"));
  const magic =
    "\n\nlibclod extended region file format version 1.\nSee github.com/stewi1014/clod for format details.\n\n\n";
  const header = padded(4096, padded(256, padded(128, magic), be(4, crc32(tree)), be(4, tree.length), be(4, 3)), tree);
  await drop(page, { "r.0.0.mca": bytes(padded(8192, be(4, 0x301)), header, mca(row(1)).subarray(8192)) });
  await expect(verdict(page)).toContainText("a save did not finish");
  await page.getByRole("tab", { name: "Header" }).click();
  await button(page, "Show NBT").click();
  await expect(tag(page, "ChunkFilePrefix")).toContainText('"c"');
});

test("a standalone NBT file opens at its tree", async ({ page }) => {
  await drop(page, {
    "level.dat": gzipSync(nbt.compound("", nbt.compound("Data", nbt.long("RandomSeed", -(2n ** 63n))))),
  });
  await expect(tag(page, "RandomSeed")).toContainText("-9223372036854775808");
  await expect(page.locator(".sector-map")).toHaveCount(0);
  await button(page, "Download").click();
  expect((await downloaded(page, button(page, "SNBT"))).name).toBe("level.dat.snbt");
});
