// Runs each compiled file that is named after the prelude, in a context of its own. It prints `start`
// before each, and one line of JSON after it.
export {};
declare const process: { argv: string[] };
declare function require(name: "fs"): { readFileSync(path: string, encoding: "utf8"): string };
declare function require(name: "util"): { format(...values: unknown[]): string };
declare function require(name: "vm"): { runInNewContext(code: string, globals: object): unknown };
declare const console: { log(text: string): void };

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
  console.log("start");
  try {
    require("vm").runInNewContext(`${prelude}\n(function () {${program}\n}).call(exports);`, globals);
  } catch (error) {
    complain(String(error));
  }
  console.log(JSON.stringify(record));
}
