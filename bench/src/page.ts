// The single-file page in Chromium. Every run has a new browser, so nothing is warm.

import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "@playwright/test";
import { findChromium, QUIET_CHROMIUM } from "../../www/tooling/browsers.js";
import { type Cost, peakBytes } from "./measure.js";

/** Stands for the time that a person takes to find a file, and lets the browser finish starting. */
const PAUSE = 1500;

async function visit<T>(workers: number, work: (page: Page, browser: Browser) => Promise<T>): Promise<T> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_CHROMIUM });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(600_000);
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), workers);
    await page.goto(pathToFileURL("dist/sectorscope.html").href);
    await page.waitForTimeout(PAUSE);
    return await work(page, browser);
  } finally {
    await browser.close();
  }
}

/** The milliseconds from `opened` to each mark. It waits without polling, which would take time from the page. */
function marks(page: Page, names: string[]): Promise<number[]> {
  return page.evaluate(
    (wanted) =>
      new Promise<number[]>((resolve) => {
        const at = (name: string): number => performance.getEntriesByName(name)[0]?.startTime ?? Number.NaN;
        new PerformanceObserver(() => {
          const since = wanted.map((name) => at(name) - at("opened"));
          if (since.every((time) => time >= 0)) resolve(since);
        }).observe({ type: "mark", buffered: true });
      }),
    names,
  );
}

const pickFolder = (page: Page, folder: string): Promise<void> =>
  page.locator("input[webkitdirectory]").setInputFiles(folder);

export function openRegion(path: string): Promise<{ mapDrawn: number; verified: number }> {
  return visit(2, async (page) => {
    await page.locator("input[type=file]").first().setInputFiles(path);
    const [mapDrawn = Number.NaN, verified = Number.NaN] = await marks(page, ["map-drawn", "verified"]);
    return { mapDrawn, verified };
  });
}

/** The renderer holds the page and all its workers. */
async function peakOfRenderer(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  return Math.max(...processInfo.filter(({ type }) => type === "renderer").map(({ id }) => peakBytes(id)));
}

/** Until every file is checked and all terrain is drawn. */
export function scanWorld(folder: string, workers: number): Promise<Cost> {
  return visit(workers, async (page, browser) => {
    await pickFolder(page, folder);
    const milliseconds = Math.max(...(await marks(page, ["verified", "world-drawn"])));
    return { milliseconds, peakBytes: await peakOfRenderer(browser) };
  });
}

/** From **Compact all** on a checked world until the change is applied. */
export function compactWorld(folder: string): Promise<Cost> {
  return visit(2, async (page, browser) => {
    await pickFolder(page, folder);
    await marks(page, ["verified"]);
    const start = performance.now();
    await page.getByRole("button", { name: "Compact all…" }).click();
    await page.getByRole("button", { name: "Apply", exact: true }).click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
    return { milliseconds: performance.now() - start, peakBytes: await peakOfRenderer(browser) };
  });
}

/** The main thread's tasks over 50 ms, from the first map until the scan ends, while a user moves about. */
export function longTasksWhileMoving(folder: string): Promise<number[]> {
  return visit(2, async (page) => {
    await pickFolder(page, folder);
    const map = await page.locator(".world-canvas canvas").first().boundingBox();
    if (!map) throw new Error("The world map is not shown.");
    const tasks = await page.evaluateHandle(() => {
      const durations: number[] = [];
      const note = (list: PerformanceObserverEntryList) =>
        durations.push(...list.getEntries().map((task) => task.duration));
      new PerformanceObserver(note).observe({ type: "longtask" });
      return durations;
    });
    const [x, y] = [map.x + map.width / 2, map.y + map.height / 2];
    for (let turn = 0; await page.evaluate(() => performance.getEntriesByName("verified").length === 0); turn++) {
      const direction = turn % 8 < 4 ? 1 : -1;
      await page.mouse.move(x, y);
      await page.mouse.wheel(0, -200 * direction);
      await page.mouse.down();
      await page.mouse.move(x + 60 * direction, y + 30 * direction, { steps: 5 });
      await page.mouse.up();
    }
    return tasks.jsonValue();
  });
}
