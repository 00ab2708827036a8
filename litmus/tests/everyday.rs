//! The extension to everyday programs, in the common syntax.
#![allow(clippy::unwrap_used)]

mod common;

use kafka_litmus::{Bench, Options};

/// Each program's output and outcome: one for all four semantics, or four separated by `|`.
fn check(cases: &[(&str, &str)]) {
    let bench = Bench::default();
    for (text, expected) in cases {
        let document = common::open(text);
        let verdicts: Vec<_> = bench.paper().iter().map(|system| common::judge(&document, system)).collect();
        let mut got: Vec<String> = verdicts.iter().map(|v| format!("{}{}", v.output, v.outcome)).collect();
        if got.iter().all(|outcome| *outcome == got[0]) {
            got.truncate(1);
        }
        assert_eq!(got.join(" | "), *expected, "{text}\n{:?}", verdicts[0].diagnostics);
        let mut pure = Options::default();
        pure.pure = true;
        assert!(bench.compile(&document, &bench.paper()[0], &pure).unwrap().is_err(), "--pure allows {text}");
    }
}

const CAST: &str = "value 1 | stuck subtype-cast | stuck behavioral-cast | stuck subtype-cast";

#[test]
fn operators() {
    check(&[
        ("1 + 2 * 3 - -4", "value 11"),
        (r#""a" + "b""#, r#"value "ab""#),
        (
            "print(#quotient(-7, 2), #floor_div(-7, 2), -7 % 2, #modulo(-7, 2), #modulo(7, -2), 6 / 2)",
            "-3 -4 -1 1 -1 3\nvalue void",
        ),
        ("7 / 2", "stuck bad-value"),
        ("1 % 0", "stuck bad-value"),
        ("9223372036854775807 + 1", "stuck bad-value"),
        ("#quotient(-9223372036854775808, -1)", "stuck bad-value"),
        ("-9223372036854775808 % -1", "value 0"),
        (r#"1 + "a""#, "rejected"),
        (r#"1 as any + "a""#, "stuck bad-operand"),
        (
            r#"print(1 == "1", void == void, "a" < "b", 1 != 2, !true, "né".length)"#,
            "false true true true false 2\nvalue void",
        ),
        (r#"#loose_eq(1, "1")"#, "stuck bad-operand"),
        ("false && 1 / 0 == 1 || true", "value true"),
        ("true && 1 as any", "stuck bad-operand"),
        ("if (1) { 2 }", "rejected"),
        ("if (1 as any) { 2 }", "stuck bad-operand"),
    ]);
}

#[test]
fn base_values_fit_only_their_own_type() {
    check(&[
        ("1 as any as string", CAST),
        ("class Top {}  1 as any as Top", CAST),
        ("class Top {}  var t: Top = void; t", "rejected"),
        ("(1 as any).m(2)", "stuck missing-method"),
        (
            "class A {}  var a = new A(); print(a as any as A == a, a == new A(), a as any); 0",
            "true false <A>\nvalue 0",
        ),
    ]);
}

#[test]
fn arity_is_part_of_the_name() {
    check(&[
        (
            "class A { m(): int { 1 } m(a: int, b: int): int { a + b } }  (new A() as any).m(new A().m(), 2)",
            "value 3",
        ),
        ("class A { m(): int { 1 } }  (new A() as any).m(1)", "stuck missing-method"),
        ("class A { m(): int { 1 } }  interface I { m(x: int): int }  new A() as any as I; 1", CAST),
    ]);
}

#[test]
fn locals_and_control() {
    check(&[
        ("var x = 1; (var x = x + 1; print(x)); x", "2\nvalue 1"),
        (r#"var x = 1; x + "a""#, "rejected"),
        (r#"var x = 1; x = "b"; x + "a""#, r#"value "ba""#),
        ("var x: int; x", "stuck bad-value"),
        ("var x: int; x = 2; var y; print(y); x", "void\nvalue 2"),
        (
            "var s: int = 0; for (var i: int = 0; i < 9; i += 1) { if (i == 2) { continue } if (i == 5) { break } s += i } s",
            "value 8",
        ),
        ("fn f(n: int): int { while (true) { if (n > 3) { return n } n += 2 } }  f(0)", "value 4"),
        ("fn f(n: int): int { if (n < 1) { return 0 } else { return 1 } void }  f(1)", "value 1"),
        ("fn f(n: int): int { if (n < 1) { return 0 } void }  f(1)", "rejected"),
        (
            "fn f(n: int): int { var a = 1; 1 + (var b = 2; if (n > 0) { return a + b } else { 5 }) }  f(1) * f(0)",
            "value 18",
        ),
        (r#"var v = if (true) { 1 } else { "a" }; v + 1"#, "value 2"),
        ("break", "rejected"),
        ("return 1", "rejected"),
    ]);
}

#[test]
fn functions_and_closures() {
    check(&[
        (
            "fn even(n: int): bool { n == 0 || odd(n - 1) }  fn odd(n: int): bool { n != 0 && even(n - 1) }  even(6)",
            "value true",
        ),
        (
            "class A { m(): int { bump() + n } }  class B { a(): A { new A() } }  fn bump(): int { n += 1 }  var n: int = 1; new B().a().m()",
            "value 4",
        ),
        ("fn f(): int { n }  f(); var n = 1; 2", "stuck bad-value"),
        (
            "fn counter(): () -> int { var n: int = 0; fn (): int { n += 1 } }  var a = counter(); var b = counter(); a(); a() * 10 + b()",
            "value 21",
        ),
        ("var fact = fn (n: int): int { if (n == 0) { 1 } else { n * fact(n - 1) } }; fact(4)", "value 24"),
        ("var add = fn (a) { fn (b) { fn (c) { a + b + c } } }; add(1)(2)(3)", "value 6"),
        (
            "fn twice(f: (int) -> int, x: int): int { f(f(x)) }  fn inc(x: int): int { x + 1 }  print(inc == inc); twice(inc, twice(fn (x) { x * 2 }, 1))",
            "true\nvalue 6",
        ),
        ("fn each(f: (int) -> void): void { f(1) }  var s: int = 0; each(fn (x) { s += x }); s", "value 1"),
        (
            "var fs: (() -> int)[] = []; for (i in [1, 2]) { fs.push(fn () { i }) } fs[0]() + fs[1]()",
            "value 3",
        ),
        ("class A { n: int  get(): () -> int { fn (): int { this.n } } }  new A(4).get()()", "value 4"),
        (
            "class A { f: (int) -> int  m(): int { this.f(1) } }  var a = new A(fn (x) { x + 1 }); a.m() + a.f(2) + (a as any).f(3)",
            "value 9",
        ),
        (r#"var f: any = fn (x: int): int { 1 }; f("a")"#, CAST),
        (r#"var f = (fn (x) { "a" }: any) as (int) -> int; f(1); 1"#, CAST),
    ]);
}

#[test]
fn arrays() {
    check(&[
        (
            r#"var a = [1, 2]; a.push(3); a[0] += 4; print(a, a.length, [["x"], []]); a.pop() + a[0]"#,
            "[5, 2, 3] 3 [[\"x\"], []]\nvalue 8",
        ),
        (
            "fn f(a: int[]): int { a[0] }  var a = []; a.push(1); f(a)",
            "value 1 | stuck subtype-cast | value 1 | value 1",
        ),
        (r#"var a: any = [1]; var o: any = new { f = 1 }; a.push("s"); o.f = "s"; 1"#, "value 1"),
        ("[1][1]", "stuck bad-value"),
        ("[1][-1]", "stuck bad-value"),
        ("var a: int[] = []; a.pop()", "stuck bad-value"),
        (r#"fn len(x) { x.length }  len("abc") + len([1])"#, "value 4"),
        (r#"var a = [1]; (a as any)[0] = "s"; 1"#, CAST),
        ("var a: any[] = []; a.push(a); print(a as any)", "[[...]]\nvalue void"),
    ]);
}

#[test]
fn classes() {
    check(&[
        (
            "class A { n: int = 2;  m: int  constructor(k: int) { this.m = this.n * k; print(this.get()) } get(): int { this.m } }  new A(3).get()",
            "6\nvalue 6",
        ),
        (
            "class A { x: int  say(): string { this.name() } name(): string { \"a\" } }  class B extends A { y: int  name(): string { \"b\" + super.name() } }  var a: A = new B(1, 2); a.say()",
            "value \"ba\"",
        ),
        (
            "class A { x: int  constructor(x: int) { this.x = x + 1 } }  class B extends A { y: int = this.x * 2;  constructor() { super(4) } }  class C extends B { z: int }  var c = new C(1); c.x + c.y + c.z",
            "value 16",
        ),
        (
            "class A { m(): int { 1 } }  class B extends A { m(): int { super.m() + 1 } }  interface I { m(): int }  class X { m(): int { 5 } }  var b: B = new X(); b.m()",
            "value 5",
        ),
        ("class A { m(): int { 1 } }  class B extends A { m(): string { \"\" } }  1", "rejected"),
        ("interface I { m(): int }  class A implements I {}  1", "rejected"),
        ("class P { m(): int { 1 } }  class S extends P { m() { 2 } }  new S().m()", "value 2"),
        ("class A { inc = fn () { this.n += 1 };  n: int = 1 }  new A().inc()", "value 2"),
        (
            "interface C { p: any }  new { p = (1: int) } as C",
            "rejected | rejected | rejected | value object {p}",
        ),
        ("interface I { m(): int }  new I()", "rejected"),
        ("class A extends B {}  class B extends A {}  1", "rejected"),
        (
            "type P = { x: int  norm(): int };  var k = 2; var p: P = new { x = 3; norm() { this.x * k } }; p.x += 1; p.norm()",
            "value 8",
        ),
        (r#"class A { f: int }  var a = new A(0); (a as any).f = "s"; 1"#, CAST),
    ]);
}

#[test]
fn a_field_counts_in_subtyping_only_once_it_is_public() {
    let classes = "class A { f: int }  class B {}  var a: A = new B();";
    check(&[(&format!("{classes} 1"), "value 1"), (&format!("{classes} new A(1).f"), "rejected")]);
}

#[test]
fn what_is_not_modelled_is_refused_by_name() {
    for (text, message) in [
        (
            "class A { f: int  constructor() { this.m(); this.f = 1 } m() { 1 } }  1",
            "before every field is set",
        ),
        ("class A { f: int  constructor() { this.f = this.f } }  1", "before every field is set"),
        (
            "class A { f: int  constructor(b: bool) { if (b) { this.f = 1 } print(this) } }  1",
            "before every field is set",
        ),
        ("type F = F | int;  1", "aliases that stand for themselves"),
        ("fn f<T>(x: T): int { f([x]) }  f(1)", "polymorphic recursion"),
    ] {
        let error = common::open(text).load().unwrap_err();
        assert!(error.message.contains(message), "{text}: {error}");
    }
}
