// Copied into the site as it is, after a line that defines BUILD: its version and its files.

// Several copies of the site may share one origin.
const PREFIX = `sectorscope ${self.registration.scope} `;
const CACHE = PREFIX + BUILD.version;
const PATIENCE_MILLISECONDS = 3000;

async function install() {
  const cache = await caches.open(CACHE);
  // The page itself has no hash in its name, so the browser's own cache may hold an old one.
  await cache.addAll(BUILD.files.map((file) => new Request(file, { cache: file === "./" ? "reload" : "default" })));
  await self.skipWaiting();
}

async function activate() {
  const stale = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(stale.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function cached(request) {
  return (await caches.open(CACHE)).match(request, { ignoreVary: true });
}

/** The network comes first, so that a new version is seen on the next visit. */
async function page(request) {
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const response = await Promise.race([fresh, slow]).catch(() => undefined);
  return response && response.status < 500 ? response : ((await cached("./")) ?? fresh);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = request.url.slice(self.registration.scope.length).replace(/[?#].*/, "");
  if (request.mode === "navigate" && (path === "" || path === "index.html")) event.respondWith(page(request));
  else if (BUILD.files.includes(path))
    event.respondWith(cached(request).then((response) => response ?? fetch(request)));
});
