// Runs each compiled file that is named after the prelude, in a context of its own. It prints `start`
// before each, and one line of JSON after it.
export {};
declare const process: { argv: string[] };
declare function require(name: "fs"): {
  readFileSync(path: string, encoding: "utf8"): string;
  writeSync(descriptor: number, bytes: Uint8Array): number;
};
declare const Buffer: { from(text: string): Uint8Array };
declare function require(name: "util"): { format(...values: unknown[]): string };
declare function require(name: "vm"): { runInNewContext(code: string, globals: object): unknown };

/** Writes a line at once. `console.log` would queue what a full pipe does not take, behind the next program. */
function say(line: string): void {
  for (let rest = Buffer.from(`${line}\n`); rest.length > 0; ) {
    try {
      rest = rest.subarray(require("fs").writeSync(1, rest));
    } catch (error) {
      if ((error as { code?: string }).code !== "EAGAIN") throw error;
    }
  }
}

/** A script without the "use strict" that tsc 6 and later put before our mark. A module keeps it. */
function asWritten(code: string): string {
  return /^Object.defineProperty\(exports, "__esModule"/m.test(code) ? code : code.replace(/^"use strict";\s*"sloppy";/, "");
}


const [prelude, ...programs] = process.argv.slice(2).map((path) => require("fs").readFileSync(path, "utf8"));
for (const program of programs) {
  const record = { out: "", err: "", before: "" };
  const write = (text: string): void => {
    record.out += text;
  };
  const complain = (text: string): void => {
    if (record.err === "") record.before = record.out;
    record.err += text;
  };
  const globals = {
    exports: {},
    process: { stdout: { write }, stderr: { write: complain } },
    console: { log: (...values: unknown[]): void => write(`${require("util").format(...values)}\n`) },
  };
  say("start");
  try {
    // The semicolon keeps the prelude's "use strict" from being a directive.
    require("vm").runInNewContext(`;${prelude}\n(function () {${asWritten(program)}\n}).call(exports);`, globals);
  } catch (error) {
    complain(String(error));
  }
  say(JSON.stringify(record));
}
