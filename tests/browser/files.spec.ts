// Every file arrives, and the verdict says what it rests on.

import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { chunk, mca, nbt } from "./build";
import { apply, button, dialog, drop, expect, test, verdict, workingCopy, writeFolder } from "./page";

const plainLevel = nbt.compound("", nbt.compound("Data", nbt.long("RandomSeed", 7), nbt.long("Time", 2n ** 53n)));
const level = gzipSync(plainLevel);
const WORLD = { "w/level.dat": level, "w/region/r.0.0.mca": mca([[0, chunk(0, 0)]]) };
const WIPED = { ...WORLD, "w/scanner.dat": Buffer.alloc(99) };

function tar(files) {
  const entries = Object.entries(files).flatMap(([name, bytes]) => {
    const header = Buffer.alloc(512);
    header.write(name);
    header.write(bytes.length.toString(8).padStart(11, "0"), 124);
    header.fill(" ", 148, 156);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte, 0)
        .toString(8)
        .padStart(6, "0")}\0`,
      148,
    );
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...entries, Buffer.alloc(1024)]);
}

async function fixAll(page) {
  await button(page, "Fix all…").click();
  await apply(page);
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
}

test("names with colons and empty folders reach the download @quick", async ({ page }) => {
  const odd = { "w/a:b.dat": Buffer.from("1"), "w/a_b.dat": Buffer.from("2"), "w/datapacks/": Buffer.alloc(0) };
  await drop(page, { "w.zip": zipSync({ ...WIPED, ...odd }) });
  await expect(verdict(page)).toContainText("scanner.dat is wiped");
  await fixAll(page);
  const files = unzipSync((await workingCopy(page)).bytes);
  expect(Object.keys(files).sort()).toEqual([...Object.keys({ ...WORLD, ...odd }), "w/scanner.dat.damaged"].sort());
});

test("a gzip may be padded or in parts, but not wrong", async ({ page }) => {
  const plain = tar(WORLD);
  const parts = [gzipSync(plain.subarray(0, 700)), gzipSync(plain.subarray(700)), Buffer.alloc(999)];
  await drop(page, { "a.tar.gz": Buffer.concat(parts) });
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
  const wrong = gzipSync(plain);
  wrong[wrong.length - 8] ^= 1;
  await drop(page, { "b.tar.gz": wrong });
  await expect(page.getByRole("alert")).toContainText("b.tar.gz: The archive is damaged");
});

test("a cut archive is never the complete world", async ({ page }) => {
  await drop(page, { "w.tar": tar({ ...WIPED, "w/last": Buffer.alloc(5000, 1) }).subarray(0, -3000) });
  await button(page, "Fix all…").click();
  await apply(page);
  await button(page, "Download…").click();
  await expect(dialog(page)).toContainText("All that could be read");
  await expect(dialog(page)).not.toContainText("The complete world");
});

test("a world without land comes back from its backup", async ({ page }) => {
  await drop(page, { "w.zip": zipSync({ "w/level.dat": level }) });
  await expect(verdict(page)).toContainText("its land is gone");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    button(page, /^Add (a )?backup/)
      .click()
      .then(() => button(page, /^An archive/).click()),
  ]);
  await chooser.setFiles({ name: "old.zip", mimeType: "application/zip", buffer: Buffer.from(zipSync(WORLD)) });
  await button(page, "Restore all land from the backup…").click();
  await apply(page);
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
});

test("a lone level.dat is checked as in its world", async ({ page }) => {
  await drop(page, { "level.dat": plainLevel });
  await expect(verdict(page)).toContainText("not in gzip");
  await button(page, "Save it in gzip…").click();
  await apply(page);
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
});

test("a log leads to its crash report, and says what to do about a mod", async ({ page }) => {
  const log = "[ERROR]: This crash report has been saved to: ./crash-reports/crash-1.txt\n";
  const report = "---- Minecraft Crash Report ----\nCaught exception from examplemod\n";
  await drop(page, {
    "s.zip": zipSync({
      ...WORLD,
      "logs/latest.log": Buffer.from(log),
      "crash-reports/crash-1.txt": Buffer.from(report),
    }),
  });
  await page.getByLabel("Read a log").selectOption({ label: "logs/latest.log" });
  await button(page, "Read the crash report").click();
  await expect(page.getByRole("region", { name: "Log" })).toContainText(
    "the mod examplemod. The world's files are sound",
  );
});

test("a file whose worker died can be tried again", async ({ page }) => {
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.method !== "check" || !message.args[0].item.path.endsWith(".mca")) return post.call(this, message);
      Worker.prototype.postMessage = post;
      setTimeout(() => this.onerror());
    };
  });
  await drop(page, { "w.zip": zipSync(WORLD) });
  await expect(verdict(page)).toContainText("could not be checked");
  await button(page, "Try again").click();
  await expect(verdict(page)).toHaveAttribute("data-status", "healthy");
});

test("a dropped folder arrives with names that Windows reserves @both-builds", async ({ page }, info) => {
  await writeFolder(info.outputPath("drop"), { ...WORLD, "w/aux.dat": Buffer.alloc(99) });
  const session = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 300, data: { items: [], files: [info.outputPath("drop", "w")], dragOperationsMask: 1 } };
  await session.send("Input.dispatchDragEvent", { type: "dragEnter", ...drag });
  await expect(page.getByText("Drop to open")).toBeVisible();
  if (info.project.name === "single-file") await expect(page.locator(".folder-input")).toBeVisible();
  for (const type of ["dragOver", "dragOver", "drop"]) await session.send("Input.dispatchDragEvent", { type, ...drag });
  await expect(verdict(page)).toContainText("aux.dat is wiped");
});
