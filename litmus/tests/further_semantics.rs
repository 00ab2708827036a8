//! The semantics that are our formulations.
#![allow(clippy::unwrap_used)]

mod common;

use kafka_litmus::{Bench, suite};

fn check(semantics: &str, cases: &[(&str, &str)]) {
    let system = Bench::default().find(semantics).unwrap();
    for (text, expected) in cases {
        let verdict = common::judge(&common::open(text), &system);
        assert_eq!(verdict.outcome.to_string(), *expected, "{text}\n{:?}", verdict.diagnostics);
        assert!(
            verdict.counts.wrappers == 0 || matches!(semantics, "guarded" | "forgetful" | "gradualtalk"),
            "{text}"
        );
    }
}

const LOOSE: &str =
    r#"class Loose { m(x) { "s" } }  interface Tight { m(x: int): int }  var t: Tight = new Loose();"#;

#[test]
fn guarded() {
    check(
        "guarded",
        &[
            (suite()[1].text, "value T"),
            (suite()[2].text, "stuck behavioral-cast"),
            (&format!("{LOOSE} 1"), "value 1"),
            (&format!("{LOOSE} t.m(1)"), "stuck behavioral-cast"),
        ],
    );
}

#[test]
fn nominal() {
    let classes = "interface I { m(): int }  class A implements I { m(): int { 1 } }  class B extends A {}
                   class Twin { m(): int { 2 } }  class T { take(x: I): int { x.m() } }";
    let program = |main| format!("{classes} {main}");
    check(
        "nominal",
        &[
            (&program("new T().take(new B()) + new T().take(new B() as any)"), "value 2"),
            (&program("new T().take(new Twin())"), "rejected"),
            (&program("new T().take(new Twin() as any)"), "stuck nominal-cast"),
            (&program("(new T() as any).take(new Twin())"), "stuck nominal-cast"),
            (&program("new A() as I as B"), "stuck nominal-cast"),
            (&program("var like: ?I = new Twin(); like.m()"), "value 2"),
            (&program("new T().take(new { m() { 3 } })"), "value 3"),
            ("var f: any = fn (x: int): int { x }; (f as (int) -> int)(1)", "value 1"),
            ("class P { m(): int { 1 } }  class S extends P { m() { 2 } }  1", "rejected"),
        ],
    );
}

const TWINS: &str = "class A { m(): int { 1 } }  class B extends A {}  class Twin { m(): int { 2 } }
                     class Liar { m() { true } }  interface I { m(): int }";

#[test]
fn strongscript() {
    let program = |main| format!("{TWINS} {main}");
    check(
        "strongscript",
        &[
            (&program("(new B() as any as A).m()"), "value 1"),
            (&program("(new Twin(): A)"), "rejected"),
            (&program("new Twin() as any as A"), "stuck strongscript-cast"),
            (&program("var like: ?A = new Twin() as any; like.m()"), "value 2"),
            (&program("(new Twin() as any as I).m()"), "value 2"),
        ],
    );
    let (bench, options) = (Bench::default(), Default::default());
    let outcome = |t: &str| {
        let text = format!("class A {{}}  class B {{}}  const a: {t} = new B() as any; 1");
        let file = bench.open("a.ts", text.as_bytes(), None).unwrap();
        bench.judge(&file, &bench.find("strongscript").unwrap(), &options).unwrap().outcome.to_string()
    };
    assert_eq!(
        ["A", "!A", "number", "!number"].map(outcome),
        ["value 1", "stuck strongscript-cast", "value 1", "stuck strongscript-cast"]
    );
}

#[test]
fn gradualtalk() {
    let program = |main| format!("{TWINS} {main}");
    check(
        "gradualtalk",
        &[
            (&program("(new B() as any as A).m()"), "value 1"),
            (&program("(new Twin(): A)"), "rejected"),
            (&program("new Twin() as any as A"), "stuck gradualtalk-cast"),
            (&program("var i: I = new Liar(); 1"), "value 1"),
            (&program("var i: I = new Liar(); i.m()"), "stuck gradualtalk-cast"),
        ],
    );
    let liar = common::open(&program("(new Liar() as any as I).m()"));
    let blame = common::judge(&liar, &Bench::default().find("gradualtalk").unwrap()).blame;
    assert_eq!(blame.unwrap().charges_untyped(), Some(true));
}

#[test]
fn equal_type_literals_stay_one_type_in_every_language() {
    let (bench, text) = (
        Bench::default(),
        "type U = { m(w) };  class A { n(y: { m(z) }): { m(x: any): any } { y }  o(y: { k() }): { k() } { y }  u(y: { m(z) }): U { y } }  new A()",
    );
    let (document, nominal) = (common::open(text), bench.find("nominal").unwrap());
    for language in bench.languages() {
        let printed = language.print(&document.source().unwrap().0.program).unwrap();
        let again = bench.open("a", printed.as_bytes(), Some(language.name())).unwrap();
        assert!(bench.judge(&again, &nominal, &Default::default()).unwrap().outcome.is_value(), "{printed}");
    }
}

#[test]
fn monotonic() {
    let classes =
        "class U { m(x) { x } }  interface Ints { m(x: int): int }  interface Strings { m(x: string): any }
                   class Q { q() { 1 } }  class Top {}  class Wide { m(x: Top): int { 1 } }
                   interface Narrow { m(x: Q): int }  interface Deep { m(x: Ints): any }
                   var u: any = new U();";
    let program = |main| format!("{classes} {main}");
    check(
        "monotonic",
        &[
            (suite()[0].text, "stuck monotonic-cast"),
            (suite()[1].text, "stuck monotonic-cast"),
            (&program(r#"u.m("s")"#), r#"value "s""#),
            (&program("u as Ints; u.m(1); u"), "value U"),
            (&program(r#"u as Ints; u.m("s")"#), "stuck monotonic-cast"),
            (&program(r#"u as Ints; (new U() as any).m("s")"#), r#"value "s""#),
            (&program("u as Ints; u as Strings"), "stuck monotonic-cast"),
            (&program(r#"var v: any = new U(); u as Deep; u.m(v); v.m("s")"#), "stuck monotonic-cast"),
            (&program("var w = new Wide(); w as any as Narrow; w.m(new Top())"), "value 1"),
            (&format!("{LOOSE} t.m(1)"), "stuck monotonic-cast"),
            (r#"var a: any = []; a as int[]; a.push("s")"#, "stuck monotonic-cast"),
        ],
    );
}

#[test]
fn forgetful() {
    check(
        "forgetful",
        &[
            (suite()[0].text, "stuck forgetful-cast"),
            (suite()[2].text, "value C"),
            (
                r#"class A { m(x: int) { x } }  interface S { m(x: string): any }  (new A() as any as S).m("s")"#,
                "stuck forgetful-cast",
            ),
            (
                r#"class A { m(x) { x } }  interface S { m(x: int): int }  (new A() as any as S as any).m("s")"#,
                r#"value "s""#,
            ),
        ],
    );
}

#[test]
fn the_last_four_tests_tell_all_eight_apart_and_no_three_of_them_do() {
    let (bench, tests) = (Bench::default(), &suite()[suite().len() - 4..]);
    let distinct = |without: usize| {
        let row = |system| -> Vec<_> {
            let kept = tests.iter().enumerate().filter(|(index, _)| *index != without);
            kept.map(|(_, test)| common::judge(&common::open(test.text), system).outcome.word()).collect()
        };
        bench.systems().iter().map(row).collect::<std::collections::BTreeSet<_>>().len()
    };
    assert_eq!(distinct(tests.len()), 8);
    assert!((0..tests.len()).all(|without| distinct(without) < 8));
}

#[test]
fn each_translates_the_whole_suite_soundly() {
    let bench = Bench::default();
    let mut values = 0;
    for test in suite() {
        let document = common::open(test.text);
        values += bench.systems()[4..]
            .iter()
            .filter(|system| common::judge(&document, system).outcome.is_value())
            .count();
    }
    assert!(values > suite().len(), "{values}");
}
