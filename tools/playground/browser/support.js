// Starts the built command and the browsers. KAFKA, CHROMIUM and FIREFOX name other programs to use.
//
// With KAFKA_MODULE, the path of a kafka.wasm, `serve` gives the static site in place of `kafka serve`.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
/** @import { AddressInfo } from "node:net" */

export const ROOT = join(import.meta.dirname, "..", "..", "..");
export const KAFKA = process.env.KAFKA ?? join(ROOT, "target", "debug", "kafka");
export const MODULE = process.env.KAFKA_MODULE;

/** What a plain file server knows, which is not WebAssembly. */
const MEDIA_TYPES = new Map([
  [".html", "text/html"],
  [".css", "text/css"],
  [".js", "text/javascript"],
  [".svg", "image/svg+xml"],
]);

/** @param {string[]} flags */
const patient = (flags) => (flags.includes("--timeout") ? flags : [...flags, "--timeout", "60"]);

/**
 * Starts the playground on a free port.
 * @param {string[]} flags
 * @returns {Promise<{url: string, stop: () => void}>}
 */
export function serve(...flags) {
  return MODULE ? site(...flags) : command(...flags);
}

/**
 * Starts `kafka serve`.
 * @param {string[]} flags
 */
export async function command(...flags) {
  const server = spawn(KAFKA, ["serve", "--port", "0", ...patient(flags)], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  await once(server, "spawn");
  for await (const url of createInterface(server.stdout)) return { url, stop: () => void server.kill() };
  throw new Error("kafka serve ended without printing its address");
}

/**
 * Builds a site, and puts it below a path of a plain file server, which lets browsers keep files for an hour.
 * @param {string[]} flags
 */
export async function site(...flags) {
  if (!MODULE) throw new Error("KAFKA_MODULE does not name the kafka.wasm of a site");
  const [folder, path] = [mkdtempSync(join(tmpdir(), "kafka-site-")), "/~a%20lecturer/types/"];
  /** @param {string[]} flags */
  const build = (...flags) =>
    void execFileSync(KAFKA, ["site", folder, "--module", MODULE, ...patient(flags)], { stdio: "pipe" });
  build(...flags);
  const server = createServer(async ({ url = "" }, response) => {
    const name = url.slice(path.length).split("?")[0] || "index.html";
    const ours = url.startsWith(path) && !name.includes("/");
    const body = ours && (await readFile(join(folder, name)).catch(() => undefined));
    const type = MEDIA_TYPES.get(extname(name)) ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, "Cache-Control": "max-age=3600" });
    response.end(body || "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    server.close().closeAllConnections();
    rmSync(folder, { recursive: true, force: true });
  };
  const { port } = /** @type {AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}${path}`, folder, build, stop };
}

/** @param {string} name */
function program(name) {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const found = process.env[name.toUpperCase()] ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error(`there is no ${name} on PATH`);
  return found;
}

export function launch() {
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({
    executablePath: program("chromium"),
    args: ["--disable-gpu", "--disable-quic", "--no-first-run", ...quiet],
  });
}

/** Starts Firefox as it ships, with Puppeteer: Playwright needs a build of its own. */
export async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  return launch({ browser: "firefox", executablePath: program("firefox") });
}
