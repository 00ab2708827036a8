// Starts the built command and Chromium. KAFKA and CHROMIUM name other programs to use.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const ROOT = join(import.meta.dirname, "..", "..", "..");
export const KAFKA = process.env.KAFKA ?? join(ROOT, "target", "debug", "kafka");

/** Starts `kafka serve` on a free port. */
export async function serve() {
  const server = spawn(KAFKA, ["serve", "--port", "0", "--timeout", "60"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  await once(server, "spawn");
  for await (const url of createInterface(server.stdout)) return { url, stop: () => server.kill() };
  throw new Error("kafka serve ended without printing its address");
}

export function launch() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("there is no chromium on PATH");
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--no-first-run", ...quiet],
  });
}
