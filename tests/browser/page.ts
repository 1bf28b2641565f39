import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { test as base, expect } from "@playwright/test";

export { expect };

/** Opens the page, and fails any test in which it logs an error or asks for anything after loading. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      const url = request.url();
      const isOwnAsset =
        baseURL.startsWith("http") && url.startsWith(baseURL) && /\.(js|css|wasm|svg|webp|webmanifest)$/.test(url);
      if (url !== baseURL && !url.startsWith("blob:") && !isOwnAsset) faults.push(`requested ${url}`);
    });
    await page.goto(baseURL);
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Drops files, given as `{ name: bytes }`, on the page. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files)
      transfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

export const verdict = (page) => page.locator(".verdict [role=status]");
export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });

export async function downloaded(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

export const dialog = (page) => page.getByRole("dialog");
export const changes = (page) => page.getByRole("region", { name: "Changes" });

/** Applies the open plan to the working copy. */
export async function apply(page) {
  await button(dialog(page), "Apply").click();
  await expect(dialog(page)).toHaveCount(0);
}

/** Downloads the working copy, or the portion of it with this name. */
export async function workingCopy(page, portion) {
  await button(page, "Download…").click();
  if (portion) await page.getByRole("radio", { name: portion }).check();
  const file = await downloaded(page, button(dialog(page), /^Download ./));
  await button(page, "Close").click();
  return file;
}

export async function writeFolder(root, files) {
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
}

/** Chooses files or a folder in the picker that a click opens. */
export async function pick(page, trigger, paths) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), trigger.click()]);
  await chooser.setFiles(paths);
}

/** Moves along the map's first row until the readout names the sector, and clicks there. */
export async function clickSector(page, sector) {
  const box = await page.locator(".sector-map canvas").boundingBox();
  for (let x = 20; x < box.width; x += 15) {
    await page.mouse.move(box.x + x, box.y + 8);
    if ((await page.locator(".sector-map output").textContent()).startsWith(`Sector ${sector} `)) {
      return page.mouse.click(box.x + x, box.y + 8);
    }
  }
  throw new Error(`Sector ${sector} is not in the first row.`);
}
