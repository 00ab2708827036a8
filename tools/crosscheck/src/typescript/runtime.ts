// Printing, and a watch on the operators: JavaScript goes on in places where KafKa is stuck.
interface $Stream { write(text: string): void }
declare const process: { stdout: $Stream; stderr: $Stream };
declare const console: { log(...values: unknown[]): void };
declare const $unreached: any;
let $midLine = false;
let $beyond = false;

/** Says, once, that the run has left what KafKa's base values can do. */
function $leave(why: string): void {
  if (!$beyond) process.stderr.write(`beyond KafKa: ${why}\n`);
  $beyond = true;
}
function $expect(tags: string[], ...operands: unknown[]): void {
  if (!tags.some((tag) => operands.every((v) => typeof v === tag))) $leave("bad-operand");
}
function $exact<T>(result: T): T {
  if (typeof result === "number" && result % 1 !== 0) $leave("bad-value");
  if (typeof result === "number" && Math.abs(result) >= 2 ** 53) $leave("precision");
  return result;
}
function $test(condition: unknown): boolean {
  $expect(["boolean"], condition);
  return Boolean(condition);
}
function $same(a: unknown, b: unknown): boolean {
  return a === b;
}
function $loose(a: unknown, b: unknown): boolean {
  const scalar = (v: unknown): boolean => typeof v !== "object" && v !== undefined;
  if (scalar(a) && scalar(b) && typeof a !== typeof b) $leave("bad-operand");
  return a == b;
}
function $length(text: string): number {
  return typeof text === "string" ? text.replace(/[\ud800-\udbff]/g, "").length : $get(text, "length");
}
function $get(row: any, index: any): any {
  $expect(["number"], index);
  if (!(index >= 0 && index < row.length)) $leave("bad-value");
  return row[index];
}

/** The style holds the words for true, false and void, three for an array, and the quote inside one. */
function $show(v: any, style: string[], open: unknown[] = []): string {
  const [yes, no, nothing, start, separator, end, quote] = style;
  if (typeof v === "boolean") return v ? yes : no;
  if (typeof v === "string") return open.length > 0 ? quote + v + quote : v;
  if (typeof v !== "object") return v === undefined ? nothing : String(v);
  if (!v.$elements) return `<${v.$name}>`;
  if (v.$elements.length === 0) return start.replace(/\s+$/, "") + end.replace(/^\s+/, "");
  if (open.indexOf(v) >= 0) return `${start}...${end}`;
  return start + v.$elements.map((e: unknown) => $show(e, style, open.concat([v]))).join(separator) + end;
}
const $plain = ["true", "false", "void", "[", ", ", "]", '"'];
function $write(...values: unknown[]): undefined {
  const text = values.map((v) => $show(v, $plain)).join("");
  if (text) $midLine = text.slice(-1) !== "\n";
  process.stdout.write(text);
}
function $answer(v: any): string {
  if (typeof v !== "string") return typeof v === "object" ? v.$name : $show(v, $plain);
  const escape = (c: string): string =>
    '\n\r\t"\\'.indexOf(c) >= 0 ? JSON.stringify(c).slice(1, -1) : `\\u{${c.charCodeAt(0).toString(16)}}`;
  return `"${v.replace(/[^ -~\xa0-\ufffc\ufffe\uffff]|["\\]/g, escape)}"`;
}

/** Runs the program, and prints its outcome as the last line. */
function $report(main: () => unknown): void {
  let outcome: string;
  try {
    outcome = `value ${$answer(main())}`;
  } catch (error) {
    process.stderr.write(`${error}\n`);
    outcome = error instanceof RangeError ? "out-of-fuel"
      : error instanceof TypeError ? "stuck missing-method" : "stuck error";
  }
  process.stdout.write(`${$midLine ? "\n" : ""}${outcome}\n`);
}
