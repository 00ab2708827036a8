// Programs from and to the user's disk.

import { h } from "./dom.js";
/** @import { Program } from "./link.js" */
/** @import { Catalog } from "./types.js" */

/** The size of the largest question that the workbench takes. */
const MOST_BYTES = 128 << 10;

/**
 * The program in `file`.
 * @param {File} file
 * @param {Catalog} catalog
 * @returns {Promise<Program>}
 * @throws {Error} With a message for the user.
 */
export async function read(file, { extensions }) {
  const { name, size } = file;
  const language = Object.keys(extensions).find((it) => name.toLowerCase().endsWith(`.${extensions[it]}`));
  const known = Object.values(extensions).map((extension) => `.${extension}`);
  if (!language)
    throw new Error(`${name} is in no known language: its name must end in one of ${known.join(" ")}`);
  if (size > MOST_BYTES)
    throw new Error(`${name} is larger than the playground's limit of ${MOST_BYTES >> 10} KiB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[`${bytes.slice(0, 2)}`] ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes).replaceAll(/\r\n?/g, "\n");
    return { name, language, text, flips: [], task: null };
  } catch {
    throw new Error(`${name} is not text in ${encoding.toUpperCase()}.`);
  }
}

/**
 * Has the browser download the program, under a name that `kafka` tells its language by.
 * @param {Program} program
 * @param {Catalog} catalog
 */
export function save({ name, language, text }, { extensions }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  const stem = name.replace(/^.*\//, "").replace(/\.\w+$/, "") || "program";
  h("a", { href, download: `${stem}.${extensions[language] ?? "txt"}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
