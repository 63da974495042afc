// The service worker keeps the app's own files, so that it opens with no signal.
// It never touches calls to the API. The server writes SHELL above this line.

const worker = /** @type {ServiceWorkerGlobalScope & {SHELL: {version: string, paths: string[]}}} */ (
  /** @type {unknown} */ (self)
);
const prefix = "labroute-driver-";
const cacheName = prefix + worker.SHELL.version;

async function keepFiles() {
  const cache = await caches.open(cacheName);
  await cache.addAll(worker.SHELL.paths);
  await worker.skipWaiting();
}

async function dropOtherReleases() {
  const names = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
  await Promise.all(names.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

worker.addEventListener("install", (event) => event.waitUntil(keepFiles()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherReleases()));
worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (origin === location.origin && worker.SHELL.paths.includes(pathname)) {
    event.respondWith(
      caches.match(pathname, { cacheName, ignoreVary: true }).then((kept) => kept ?? fetch(event.request)),
    );
  }
});
