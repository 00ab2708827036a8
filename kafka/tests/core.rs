//! Core text: parsing, typing and reduction.
#![allow(clippy::unwrap_used)]

use kafka_core::{Checker, Halt, Machine, Outcome, Program, Subtyping, Type};

const CLASSES: &str = "
    class Top {}
    class A { m(x: A): A { this } }
    class Both { m(x: A): A { x }  m(x: any): any { <any> this } }
    class Cell { f: any  put(x: any): any { this.f = x } }
";

/// The outcome of `main`, or its first error.
fn outcome(main: &str, fuel: u64) -> String {
    let program = match Program::parse(&format!("{CLASSES} {main}")) {
        Ok(program) => program,
        Err(error) => return error.message,
    };
    assert_eq!(Program::parse(&program.to_string()).unwrap(), program);
    if let Err(errors) = Checker::default().program(&program) {
        return errors[0].to_string();
    }
    match Machine::new(&program).run(Some(fuel)).unwrap().outcome {
        Outcome::Value(answer) => format!("value {answer}"),
        Outcome::Stuck(stuck) => format!("stuck {}", stuck.kind),
        _ => "out-of-fuel".to_owned(),
    }
}

#[test]
fn programs() {
    for (main, expected) in [
        ("new Both().m:A->A(new A())", "value A"),
        ("(<any> new Both())@m(<any> new A())", "value Both"),
        ("(◀★▶ new A())@m(<⋆> new A()); new A().m:A→Top(new A())", "value A"),
        ("(<any> new A())@m(<any> new A())", "stuck missing-method"),
        ("<A> new Top()", "stuck subtype-cast"),
        ("<|A|> new Top()", "stuck behavioral-cast"),
        ("<|any|> new Both()", "stuck behavioral-cast"),
        ("<|Both|> new A()", "stuck behavioral-cast"),
        ("class W1 {}  class W2 { w(x: any): any { x } }  <W2> <|any|> new W1()", "stuck subtype-cast"),
        ("class K { class: any;  new(x: any): any { this.class } }  new K(1).new:any->any(2)", "value 1"),
        ("new A()@m(<any> new A())", "A is not any: any is related only to itself"),
        ("new A().m:Top->A(new A())", "A has no m that can be called at Top->A"),
        ("new A().n:A->A(new A())", "A has no n"),
        ("new Cell()", "Cell takes 1 argument, not 0"),
        ("new B()", "unknown class B"),
        ("x", "unknown variable x"),
        ("this", "there is no `this` outside a method"),
        ("class A {}  new A()", "class A is declared twice"),
        (
            "class D { m(x: A): any { 1 }  m(x: any): A { new A() } }  1",
            "D declares m twice: a name may have one field, one typed method and one untyped method",
        ),
        ("new A(", "expected `)` or an expression, found the end of the file"),
    ] {
        assert_eq!(outcome(main, 100), expected, "{main}");
    }
}

#[test]
fn a_run_of_exactly_n_steps_finishes_on_fuel_n() {
    assert_eq!([1, 2].map(|fuel| outcome("<any> new A()", fuel)), ["out-of-fuel", "value A"]);
    assert_eq!([0, 1].map(|fuel| outcome("<A> new Top()", fuel)), ["out-of-fuel", "stuck subtype-cast"]);
}

#[test]
fn an_earlier_configuration_is_unchanged_by_later_steps() {
    let text = "class A {}  class Cell { f: any  put(x: any): any { this.f = x; this.f } }
                new Cell(<any> new A()).put:any->any(<|any|> new A())";
    let mut machine = Machine::new(&Program::parse(text).unwrap());
    let mut history = Vec::new();
    while !matches!(machine.step(), Err(Halt::Value(_))) {
        history.push((machine.clone(), machine.to_string()));
    }
    assert!(history.iter().all(|(machine, shown)| machine.to_string() == *shown));
    let (_, called) = &history[5];
    assert!(
        called.ends_with(
            "class W1 { that: A }\ne = a1.f = a3; a1.f\nσ = a0 ↦ A{}, a1 ↦ Cell{a0}, a2 ↦ A{}, a3 ↦ W1{a2}"
        ),
        "{called}"
    );
}

#[test]
fn subtyping_caches_only_finished_answers() {
    // While A <: B is assumed, C <: D looks true; it is false, because A <: B fails on n.
    let text = "class A { m(x: any): C { new C() } }
                class B { m(x: any): D { new D() }  n(x: any): any { x } }
                class C { m(x: any): A { new A() } }
                class D { m(x: any): B { new B() } }  1";
    let (k, mut subtyping) = (Program::parse(text).unwrap().classes, Subtyping::default());
    let answers = [("A", "B"), ("C", "D"), ("D", "C"), ("B", "A")]
        .map(|(s, t)| subtyping.holds(&k, Type::Class(s.into()), Type::Class(t.into())));
    assert_eq!(answers, [false, false, true, true]);
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let main = format!("{}new A()", "<Top> ".repeat(50_000));
    assert_eq!(outcome(&main, 1_000_000), "value A");
    let main = format!("{}new A()", "<Top> ".repeat(kafka_core::limits::CORE_NESTING));
    assert_eq!(outcome(&main, 1), "expressions nest deeper than the limit of 200000 levels");
}
