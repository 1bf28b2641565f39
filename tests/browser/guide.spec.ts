// The guide inside the page.
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { mca, nbt, row, swapEntries } from "./build";
import { apply, button, drop, expect, test, verdict } from "./page";

const DAMAGED = swapEntries(mca(row(4)), 1, 2);
const guide = (page) => page.getByRole("dialog", { name: "Guide" });
const title = (page) => guide(page).getByRole("heading", { level: 2 });

test("every page of the guide opens with its picture, and says the version @both-builds", async ({ page }) => {
  await button(page, "Guide").click();
  const [, version] = /^version = "(.*)"/m.exec(readFileSync("Cargo.toml", "utf8"));
  await expect(guide(page)).toContainText(`Sectorscope ${version}`);
  for (const name of readdirSync("docs/guide").filter((name) => name !== "README.md")) {
    const [, heading] = /^# (.*)/.exec(readFileSync(`docs/guide/${name}`, "utf8"));
    await guide(page).getByRole("link", { name: heading }).click();
    await expect(title(page)).toHaveText(heading);
    const widths = () =>
      guide(page)
        .locator("img")
        .evaluateAll((all) => all.map((image) => image.naturalWidth > 400));
    await expect.poll(widths).toEqual(name === "glossary.md" ? [] : [true]);
    await button(guide(page), "‹ All pages").click();
  }
});

test("a finding and its dialog lead to their page, which stays open beside the work @quick", async ({ page }) => {
  await drop(page, { "r.0.0.mca": DAMAGED });
  await button(page, "Open the guide").first().click();
  await expect(title(page)).toHaveText("Repair damaged chunks");
  await button(page, "Repair…").click();
  await button(page.getByRole("dialog", { name: /Repair r/ }), "Guide").click();
  await guide(page).getByRole("link", { name: "put the result back" }).click();
  await expect(title(page)).toHaveText("Put the result back safely");
  await page.keyboard.press("Escape");
  await expect(guide(page)).toHaveCount(0);
  await apply(page);
  await expect(verdict(page)).toContainText("healthy");
});

test("each line of the check-up leads to the page for its own trouble", async ({ page }) => {
  const level = gzipSync(nbt.compound("", nbt.compound("Data", nbt.long("RandomSeed", 7))));
  const files = { "w/level.dat": Buffer.alloc(0), "w/level.dat_old": level, "w/region/r.0.0.mca": DAMAGED };
  await drop(page, { "w.zip": zipSync(files) });
  for (const [file, heading] of [
    ["level.dat", "My world will not open"],
    ["r.0.0.mca", "Repair damaged chunks"],
  ]) {
    const line = page.getByRole("list", { name: "Check-up" }).getByRole("listitem").filter({ hasText: file }).first();
    await button(line, "What to do").click();
    await expect(title(page)).toHaveText(heading);
  }
});
