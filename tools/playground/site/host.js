// What answers the page of a static site: the workbench as WebAssembly, in Web Workers. A worker can be ended at any
// moment, as the server's processes can.

/** @import { Catalog, Reply } from "../page/types.js" */

/** @type {Promise<Catalog & {limits: {fuel: string, seconds: number, bytes: number}}>} */
const known = download("catalog.json").then((response) => response.json());
/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;
/** @type {Worker[]} */
const idle = [];

// The copy for use offline waits for the module, so that this is not downloaded twice at once. Only a page on HTTPS
// or on this machine can have one, and the site works without.
module()
  .then(() => navigator.serviceWorker?.register("offline.js"))
  .catch(() => {});

/** @returns {Promise<Catalog>} */
export function catalog() {
  return known;
}

/**
 * @param {string} question
 * @param {AbortSignal} signal
 * @returns {Promise<Reply>}
 */
export async function send(question, signal) {
  const { fuel, seconds, bytes } = (await known).limits;
  const encoded = new TextEncoder().encode(question);
  if (encoded.length > bytes) {
    return refusal(`the program is larger than the playground's limit of ${bytes >> 10} KiB`);
  }
  const workbench = await module().catch((error) => String(error.message));
  if (typeof workbench === "string") return unloaded(workbench);
  if (signal.aborted) return refusal("withdrawn");

  const worker = idle.pop() ?? new Worker("worker.js");
  return new Promise((resolve) => {
    let timer = 0;
    /** @type {(reply: Reply, sound?: boolean) => void} */
    const end = (reply, sound = false) => {
      clearTimeout(timer);
      signal.onabort = worker.onmessage = worker.onerror = null;
      if (sound) idle.push(worker);
      else worker.terminate();
      resolve(reply);
    };
    signal.onabort = () => end(refusal("withdrawn"));
    worker.onerror = () => end(unloaded("worker.js did not start"));
    worker.onmessage = ({ data: { started, reply, needs, fault } }) => {
      if (started) {
        timer = window.setTimeout(end, 1000 * seconds, beyond(`more than the playground's ${seconds}s`));
      } else if (reply) end(JSON.parse(reply), true);
      else end(needs ? beyond(needs) : refusal(`the workbench failed: ${fault}`));
    };
    worker.postMessage({ workbench, question: encoded, fuel: BigInt(fuel) });
  });
}

/** The module, compiled once. It is not streamed, since that needs the host to know its media type. */
function module() {
  compiled ??= download("kafka.wasm")
    .then(async (response) => WebAssembly.compile(await response.arrayBuffer()))
    .catch((error) => {
      compiled = undefined;
      throw error;
    });
  return compiled;
}

/** @param {string} name */
async function download(name) {
  const response = await fetch(name, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name} is not on the site (${response.status})`);
  return response;
}

/** @param {string} limit */
function beyond(limit) {
  return refusal(`the program needs ${limit}; the \`kafka\` command has no such limit`);
}

/** @param {string} reason */
function unloaded(reason) {
  return refusal(
    `the workbench could not be loaded: ${reason}`,
    "check the connection; any edit tries again",
  );
}

/**
 * @param {string} text
 * @param {string | null} help
 * @returns {Reply}
 */
function refusal(text, help = null) {
  return { error: { text, labels: [], notes: [], help } };
}
