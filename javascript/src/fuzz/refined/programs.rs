//! Programs that are right by construction, but for holes which are now and then filled wrongly.

use kafka_semantics_tests::Dice;

use crate::checkers::refined::Dialect;
use crate::fuzz::grow::{Grammar, expand};
use crate::fuzz::source::Source;

/// `Φ` is a program for two-phase and `Ψ` one for rsc. `Β` is a body for `x: number + string + null`, `Ε` a number made from
/// `n`, and `Σ` a statement over the array `xs` and the index `i`. The other marks mostly stand for what they look like.
#[rustfmt::skip]
const GRAMMAR: Grammar = &[
    ('⓪', &["0", "0", "0", "0", "0", "0", "0", "0", "1", "-1"], &[]),
    ('①', &["1", "1", "1", "1", "1", "1", "1", "1", "0", "2"], &[]),
    ('≻', &[">", ">", ">", ">", ">", ">", ">", ">", ">=", "<"], &[]),
    ('≺', &["<", "<", "<", "<", "<", "<", "<", "<="], &[]),
    ('≽', &[">=", ">=", ">=", ">=", ">=", ">=", ">=", ">", "<="], &[]),
    ('≡', &["===", "===", "===", "===", "===", "===", "!=="], &[]),
    ('¢', &["-2", "-1", "0", "1", "2", "3", "7"], &[]),
    ('⊕', &["1", "1", "1", "2", "2", "3", "5", "7", "7", "0"], &[]),
    ('⊖', &["0", "0", "0", "-1", "-1", "-2", "-3", "1"], &[]),
    ('Ν', &["\"number\"", "\"number\"", "\"number\"", "\"number\"", "\"number\"", "\"string\""], &[]),
    ('Ω', &["\"object\"", "\"object\"", "\"object\"", "\"undefined\""], &[]),
    ('¶', &["¢", "¢", "\"s\"", "\"\"", "null"], &[]),
    ('Α', &["[]", "[⊕]", "[⊕, ⊕]", "[⊕, ⊕, ⊕, ⊕]"], &[]),
    ('Ε', &["n", "n + ⊕", "n * ⊕", "Math.abs(n)", "Math.max(n, ¢)"], &["(n ≻ ¢ ? Ε : Ε)", "(Ε) + (Ε)", "(n !== ⓪ ? 7 % n : Ε)"]),
    ('Β', &[
        "return typeof x ≡ Ν ? x - ¢ : ¢;", "if (x ≡ null) return ¢; if (typeof x ≡ \"string\") return ¢; return x * ¢;",
        "if (typeof x === Ω || typeof x === \"string\") return ¢; return -x;", "if (typeof x !== Ν) { return ¢; } else { return x + ¢; }",
        "const y = typeof x === Ν ? x : ¢; return y - ¢;", "const y = x || ¢; return typeof y === Ν ? y * y : ¢;",
    ], &["if (m ≻ ¢) { Β } else { Β }", "if (!x && m < ¢) { Β } Β", "if (typeof x === \"string\") { console.log(x + m); } Β"]),
    ('Φ', &[
        "/*@ f :: (m: {number | v ≻ ⓪}, x: number) => number */ /*@ f :: (m: {number | v <= ⓪}, x: string) => string */ function f(m, x) { if (m ≻ ⓪) return x * ¢; else return x + \"!\"; }\nconsole.log(f(⊕, ¢));\nconsole.log(f(⊖, \"s\"));",
        "function f(m: number, x: number): number; function f(m: number, x: boolean): boolean; function f(m, x) { if (m ≻ ⓪) return x - m; return !x; }\nconsole.log(f(⊕, ¢), f(⊕, ¢));\nconsole.log(f(⊖, true));",
        "/*@ f :: (m: {number | v ≻ ⓪}, x: number) => number */ /*@ f :: (m: {number | v <= ⓪}, x: string) => number */ function f(m, x) { return m ≻ ⓪ ? x * ¢ : ¢; }\nconsole.log(f(⊕, ¢));\nconsole.log(f(⊖, \"s\"));",
        "/*@ f :: (m: number, x: {number | 0 < 1} + string + null) => number */ function f(m, x) { Β }\nconsole.log(f(¢, ¶), f(¢, null));\nconsole.log(f(¢, ¶), f(¢, \"s\"));",
        "function f(m: number, x: number | string | null) { Β }\nconsole.log(f(¢, ¶));\nconsole.log(f(¢, ¶));",
        "/*@ f :: (a: {number | v >= ⓪}) => {number | v >= 0} */ /*@ f :: (a: number, b: {number | v ≽ a}) => {number | v >= 0} */ function f(a, b?) { if (arguments.length ≻ ①) return b - a; return a; }\nconsole.log(f(⊕));\nconsole.log(f(⊖, ⊕));",
        "function f(a: number, b?: number) { if (arguments.length ≺ 2) return a; return ¢; }\nfunction g(a: number, b?: number) { return arguments.length ≡ Π ? a : b - a; }\nconsole.log(f(¢), g(¢, ¢));\nconsole.log(g(¢));",
        "/*@ f :: (n: {number | v >= 0}) => {number | v ≽ n} */ function f(n) { return n <= ⓪ ? Ε : n + f(n - ①); }\nconsole.log(f(⊕), f(⓪));",
        "function f(n: number) { const k = Ε; assert(k ≽ ⓪); return k; }\nconsole.log(f(⊕));\nconsole.log(f(f(⊕)));",
        "/*@ g :: (n: {number | v ≻ ⊖}) => {number | v ≻ ⊖} */ function g(n) { return Ε; }\n/*@ f :: (h: (n: {number | v ≻ ⊖}) => {number | v ≻ -4}) => number */ function f(h) { return h(¢); }\nconsole.log(f(g));",
        "function f(h: (n: number) => number, k: number) { return h(h(k)); }\nconst r = f((n) => Ε, ⊕);\nassert(r ≻ ⓪);",
        "function f(x: () => number): number; function f(x: number): number; function f(x) { return typeof x ≡ \"function\" ? x() + ¢ : x - ¢; }\nconsole.log(f(¢ < ¢ ? () => ¢ : ¢));",
        "function f(x: number): number; function f(x: string): string; function f(x) { return x + ¢; }\nfunction g(h: (x: string) => string) { return h(\"s\"); }\nconsole.log(g(f), f(¢ < ¢ ? ¢ : \"s\"));",
        "function f(n: number): number { return n; }\nconst y = ⊕ ≻ ⓪ ? ¢ : true;\nconsole.log(!f(y));",
        "/*@ f :: () => {number | false} */ function f() { return f(); }\nconsole.log(⊕ ≻ ⓪ ? ¢ : 0 - f);",
    ], &[]),
    ('Σ', &[
        "s += xs[i];", "if (i ≻ ⓪) s += xs[i - ①];", "if (i + ① ≺ xs.length) s += xs[i + ①];", "s += xs[xs.length - ① - i];", "s += xs[i % xs.length];",
        "s += xs[Math.floor(i / ⊕)];", "if (xs[i] === ¢) break;", "if (xs[i] < ¢) continue;", "if (xs[i] < xs[k]) k = i;", "k = i + ⓪;", "s += xs[k];",
    ], &["Σ Σ", "if (xs[i] > ¢) { Σ } else { Σ }", "for (let j = ⓪; j ≺ i; j++) { s += xs[j]; }"]),
    ('Ψ', &[
        "function f(xs: number[]) { let s = 0; let k = ⓪; for (let i = ⓪; i ≺ xs.length; i++) { Σ } return s; }\nconsole.log(f(Α), f([]));\nconsole.log(f(Α));",
        "/*@ f :: (xs: IArray<posint>) => {number | v ≽ ⓪} */ function f(xs) { let s = ⓪; let k = 0; for (let i = xs.length - ①; i ≽ ⓪; i--) { s += xs[i]; } return s; }\nconsole.log(f(Α), f([⊕]));",
        "function f(xs: number[]) { let s = 0; let i = ⓪; let n = 0; while (n < xs.length) { s += xs[i]; n++; i += ①; } return s; }\nconsole.log(f([⊕, ⊕, ⊕]), f(Α));",
        "export function f(xs: number[], y: number) { let a = ⓪; let b = xs.length; while (a ≺ b) { const m = Math.floor((a + b) / 2); if (xs[m] < y) a = m + 1; else b = m; } return a; }\nconsole.log(f(Α, ¢), f(Α, 7));",
        "function f(xs: number[]) { let i = ⓪; function g() { i = i + ⊖ * ⊖; } if (0 <= i && i ≺ xs.length) { g(); return xs[i]; } return 0; }\nconsole.log(f(Α));",
        "/*@ n :: {number | v ≻ ⓪} */ let n = ⊕;\nfunction g() { n = Ε; }\ng(); g();\nconsole.log(7 % n);",
        "/*@ f :: (n: {number | v >= 0}) => {FArray<{number | v ≽ ⓪}> | len v = n} */ function f(n) { /*@ xs :: FArray<number> */ const xs = new Array(n).fill(⓪); for (let i = ⓪; i ≺ n; i++) xs[i] = i * ⊕; return xs; }\nconsole.log(f(⊕)[⓪]);",
        "/*@ f :: (xs: MArray<{number | v ≻ ⓪}>) => void */ function f(xs) { xs.push(⊕); }\n/*@ ys :: MArray<{number | v > ⓪}> */ const ys = Α;\nf(ys);\nconst y = ys.pop();\nif (y !== undefined) assert(y ≻ ⓪);",
        "/*@ f :: (xs: MArray<{number | v > ⊖}>) => void */ function f(xs) { xs.push(⊕ - 1); }\n/*@ ys :: MArray<{number | v > ⊖}> */ const ys = Α;\nf(ys);\nconsole.log(ys[0]);",
        "const xs = [⊕, ⊕];\nconst ys: number[] = Θ;\nif (ys.length ≻ ①) { xs.pop(); console.log(ys[①]); }",
        "function f<T>(c: boolean, a: T, b: T): T { return c ? a : b; }\nconst xs: number[] = [⊕, ⊕, ⊕];\nconsole.log(xs[f(¢ < ¢, ⓪, xs.length - ①)]);",
        "const xs: number[] = Α;\nconst ys: number[] = xs.map((n, i) => Ε + xs[i + ⓪]);\nconsole.log(ys.reduce((s, n, i) => s + xs[i], 0), xs.concat(ys).length);",
        "class C {\n/*@ n: {number | v ≻ ⓪} */ n;\nconstructor(a: number) { if (a < ⊕) { this.n = ⊕; Ρ } this.n = a; }\n}\nconst c: C = new C(¢);\nconsole.log(7 % c.n);",
        "class D {\nn: number;\nconstructor(a: number) { if (a < 0) { Ι return; } this.n = a; }\n}\nconsole.log(new D(¢).n + 1);",
        "class C {\nΜ n: number;\nconstructor(a: number) { this.n = a; }\n}\nconst c: C = new C(¢);\nif (c.n !== ⓪) { Γ console.log(7 % c.n); }",
        "class C {\nreadonly xs: number[];\n/*@ k: {number | 0 <= v && v ≺ len this.xs} */ k = 0;\n/*@ new (xs: {IArray<number> | len v ≻ ⓪}): C */ constructor(xs) { this.xs = xs; }\nm() { const k = this.k + 1; this.k = k ≺ this.xs.length ? k : ⓪; return this.xs[this.k]; }\n}\nconst c: C = new C(Α);\nconsole.log(c.m(), c.m(), c.m());",
        "class C {}\nclass D extends C { n = ¢; }\nclass E extends C {}\nfunction f(c: C) { return c instanceof Δ ? (<D>c).n + 1 : 0; }\nconsole.log(f(new Δ()), f(new C()), f(new E()));",
        "/*@ f :: (o: (Mutable){ n: {number | v ≻ ⓪}; m: number + null }) => number */ function f(o) { const n = o.n; o.n = Ε; const m = o.m; return m ≡ null ? 7 % o.n : m - 1; }\nconsole.log(f({ n: ⊕, m: null }), f({ n: ⊕, m: ¢ }));",
        "const xs: number[] = new Array<number>(⊕).fill(¢);\nconsole.log(xs[⓪] + new Array<number>(⊕)[0]);",
    ], &[]),
    ('Π', &["1", "1", "2"], &[]),
    ('Θ', &["xs", "xs.slice()", "xs.slice()", "[⊕]"], &[]),
    ('Ρ', &["return;", "return;", ""], &[]),
    ('Ι', &["this.n = ¢;", "this.n = ¢;", ""], &[]),
    ('Μ', &["readonly", "readonly", ""], &[]),
    ('Γ', &["", "", "c.n = ⓪;"], &[]),
    ('Δ', &["D", "D", "D", "D", "E"], &[]),
];

pub(super) fn program(dice: &mut Dice, dialect: Dialect) -> Source {
    let start = if dialect == Dialect::TwoPhase || dice.chance(10) { "Φ\n" } else { "Ψ\n" };
    Source { text: expand(GRAMMAR, start, dice, 2), ..Source::default() }
}
