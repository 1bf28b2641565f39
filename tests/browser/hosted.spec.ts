// What only the hosted site and the npm package do. Each test serves its own files on localhost.
import { execSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { expect, test } from "@playwright/test";
import { mca, row, swapEntries } from "./build";
import { button, downloaded, drop, verdict } from "./page";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
};
const DAMAGED = swapEntries(mca(row(4)), 1, 2);

async function serve(root, rewrite = (content) => content) {
  const server = createServer(async ({ url }, response) => {
    const path = url.endsWith("/") ? `${url}index.html` : url;
    const content = await readFile(join(root, path)).catch(() => undefined);
    response
      .writeHead(content ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain" })
      .end(content && rewrite(content, path));
  });
  await once(server.listen(0, "localhost"), "listening");
  const stop = () => server.close().closeAllConnections();
  return { url: `http://localhost:${server.address().port}/`, stop };
}

test("the site installs, takes a new version, and then works without its server", async ({ page }) => {
  let isNew = false;
  const renew = (content, path) =>
    isNew && /index.html|service-worker/.test(path)
      ? String(content).replace("<title>", "<title>New ").replace('"version":"', '"version":"new')
      : content;
  const site = await serve("dist", renew);
  const cacheNames = () =>
    page.evaluate(async () => (navigator.serviceWorker.controller ? String(await caches.keys()) : ""));
  await page.goto(site.url);
  await expect.poll(cacheNames).toMatch(/^sectorscope/);
  const { installabilityErrors } = await (await page.context().newCDPSession(page)).send(
    "Page.getInstallabilityErrors",
  );
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  const single = await downloaded(page, page.getByRole("link", { name: /one file/ }));
  expect(single.bytes.equals(await readFile("dist/sectorscope.html"))).toBe(true);
  isNew = true;
  await page.reload();
  await expect(page).toHaveTitle("New Sectorscope");
  await expect.poll(cacheNames).toMatch(/^sectorscope \S+ new\w+$/);
  site.stop();
  await page.reload();
  await expect(page).toHaveTitle("New Sectorscope");
  await button(page, "Undo griefing").click();
  await expect.poll(() => page.locator(".guide img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(400);
  await drop(page, { "r.0.0.mca": mca(row(2)) });
  await expect(verdict(page)).toContainText("healthy");
});

test("the start screen is there before the wasm is, and a file waits for it", async ({ page, baseURL }) => {
  const held = [];
  await page.route("**/*.wasm", (route) => held.push(route));
  await page.goto(baseURL);
  await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
  await expect.poll(() => page.evaluate(() => performance.getEntriesByName("first-contentful-paint").length)).toBe(1);
  await drop(page, { "r.0.0.mca": mca(row(2)) });
  await expect.poll(() => held.length).toBeGreaterThan(0);
  for (const route of held) await route.continue();
  await expect(verdict(page)).toContainText("healthy");
});

test("the packed tarball gives the page's report in Node and in a browser, and its types check", async ({
  page,
  baseURL,
}) => {
  await page.goto(baseURL);
  await drop(page, { "r.0.0.mca": DAMAGED });
  await button(page, "Export report").click();
  const expected = JSON.parse((await downloaded(page, button(page, /^JSON/))).bytes);

  const project = await mkdtemp(join(tmpdir(), "sectorscope-"));
  const run = (command) => String(execSync(command, { cwd: project }));
  const packed = resolve(process.env.CARGO_TARGET_DIR ?? "target", "npm");
  const script = `
    import { checkWorlds, inspect, open } from "sectorscope";
    const bytes = new Uint8Array(${JSON.stringify([...DAMAGED])});
    const plan = open(bytes, { path: "r.0.0.mca" }).planRepair();
    const healthy = plan.apply().files.map((file) => inspect(file.bytes).healthy);
    const worlds = checkWorlds(["w/region/r.0.0.mca"], () => bytes).map((world) => [world.verdict, world.findings[0].chunk]);
    console.log(JSON.stringify([inspect(bytes, { path: "r.0.0.mca" }), plan.steps, healthy, worlds]));`;
  const imports = JSON.stringify({ imports: { sectorscope: "./node_modules/sectorscope/browser.js" } });
  const files = {
    "package.json": '{ "type": "module" }',
    "use.js": script,
    "typed.ts": `${script}\nexport const codes: string[] = inspect(bytes).findings.map((finding) => finding.code);`,
    "index.html": `<script type="importmap">${imports}</script><script type="module" src="use.js"></script>`,
  };
  for (const [name, content] of Object.entries(files)) await writeFile(join(project, name), content);
  run(
    `npm install --offline --no-audit "${join(
      packed,
      (await readdir(packed)).find((name) => name.endsWith(".tgz")),
    )}"`,
  );
  const wanted = [
    expected,
    ["Put 2 chunks back in their place"],
    [true],
    [["Its one region file is damaged.", [1, 0]]],
  ];
  expect(JSON.parse(run("node use.js"))).toEqual(wanted);
  run(`"${resolve("node_modules/.bin/tsc")}" --strict --noEmit --module nodenext typed.ts`);

  const site = await serve(project);
  const logged = page.waitForEvent("console", (message) => message.type() === "log");
  await page.goto(site.url);
  expect(JSON.parse((await logged).text())).toEqual(wanted);
  site.stop();
  await rm(project, { recursive: true });
});
