// The service worker, which keeps a copy of the site for when its host cannot be reached.
//
// While the host answers, files come from there, so a rebuilt site shows at once. That also has another fingerprint at
// the end of this file, which makes the browser install it again, and so renew the copy.

/** How many milliseconds the host has to answer for the page, before the copy is used. */
const PATIENCE = 3000;

const service = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = service.registration;
/** Other sites may have the same origin. */
const COPY = `kafka ${scope}`;
/** Whether the page itself came from the copy, so that its parts should too. */
let offline = false;

service.addEventListener("install", (event) => event.waitUntil(renew().then(() => service.skipWaiting())));
service.addEventListener("activate", (event) => event.waitUntil(service.clients.claim()));
service.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  const name = url.startsWith(scope) && (url.slice(scope.length).split(/[?#]/)[0] || "index.html");
  if (method !== "GET" || !name) return;
  if (mode !== "navigate") event.respondWith(part(name, event.request));
  else if (name === "index.html") event.respondWith(page(event.request));
});

/** Replaces the copy. `addAll` stores every file or none. */
async function renew() {
  const { files } = await (await fetch("kafka-site.json", { cache: "no-cache" })).json();
  const requests = Object.keys(files).map((name) => new Request(name, { cache: "no-cache" }));
  const copy = await caches.open(COPY);
  await copy.addAll(requests);
  const stale = (await copy.keys()).filter(({ url }) => !requests.some((request) => request.url === url));
  await Promise.all(stale.map((request) => copy.delete(request)));
}

/** @param {Request} request */
async function page(request) {
  const [fresh, kept] = [fromHost(request), await fromCopy("index.html")];
  const late = new Promise((resolve) => kept && setTimeout(resolve, PATIENCE));
  const response = await Promise.race([fresh, late]);
  offline = !response && kept !== undefined;
  return response ?? kept ?? Response.error();
}

/**
 * @param {string} name
 * @param {Request} request
 */
async function part(name, request) {
  const kept = await fromCopy(name);
  return kept ? ((offline ? undefined : await fromHost(request)) ?? kept) : fetch(request);
}

/** @param {Request} request */
async function fromHost(request) {
  const response = await fetch(request, { cache: "no-cache" }).catch(() => undefined);
  return response && response.status < 500 ? response : undefined;
}

/** @param {string} name */
async function fromCopy(name) {
  const response = await caches.match(scope + name, { cacheName: COPY, ignoreVary: true });
  // Some hosts redirect index.html, and a browser opens no stored response that says so.
  return response?.redirected ? new Response(response.body, response) : response;
}
