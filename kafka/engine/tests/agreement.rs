//! Core programs that reach the engine's rare paths, each held to the reference interpreter.
#![allow(clippy::unwrap_used)]

use std::ops::ControlFlow;

use kafka_core::{
    Abort, BehavioralCast, CastContext, CastKind, CastRule, Checker, Class, Effect, Limit, Machine, Outcome,
    Program, Reason, Rules, Run, Type, guard,
};
use kafka_engine::Engine;

/// Wraps under another name, so that its wrappers' guards are its own.
struct Wrapping;

impl CastRule for Wrapping {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        BehavioralCast.apply(cx, class, target)
    }
}

/// Guards an object's methods in place, a wrapper's too, with the target's result types.
struct Guarding;

impl CastRule for Guarding {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let Type::Class(target) = target else { return Ok(Effect::Keep) };
        let mut guarded = class.clone();
        for wanted in &cx.classes.get(target).unwrap().methods {
            let own = guarded.methods.iter_mut().find(|own| own.name == wanted.name);
            let own = own.ok_or_else(|| Reason::Refused(format!("{} has no {}", class.name, wanted.name)))?;
            own.body = guard(cx.kind, own, wanted.signature.clone(), |_| own.body.clone()).body;
        }
        Ok(Effect::Become(guarded))
    }
}

fn rules() -> Rules {
    let kind = |name: &str| CastKind::Plugin(name.into());
    Rules::default().with_cast(kind("wrap"), Wrapping).with_cast(kind("guard"), Guarding)
}

fn parse(text: &str) -> Program {
    let program = Program::parse(text).unwrap();
    Checker::default().program(&program).unwrap();
    program
}

fn run(engine: Engine, program: &Program) -> Result<Run, Abort> {
    engine.run(program, &rules(), &mut |_| ControlFlow::Continue(()))
}

fn summary(run: &Run) -> String {
    match &run.outcome {
        Outcome::Value(answer) => format!("{}{answer}", run.output),
        Outcome::Stuck(stuck) => format!("{}{}", run.output, stuck.kind),
        _ => "out-of-fuel".to_owned(),
    }
}

/// The program prints and ends as `expected`, and both engines agree on it at its first 150 fuels and its last two.
#[track_caller]
fn check(text: &str, expected: &str) {
    let program = parse(text);
    let whole = run(Engine::default(), &program).unwrap();
    assert_eq!(summary(&whole), expected);
    let (steps, mut reference) = (whole.counts.steps, Machine::with_rules(&program, rules()));
    for fuel in (0..steps.min(150)).chain([steps.saturating_sub(1), steps]) {
        assert_eq!(
            run(Engine::default().fuel(Some(fuel)), &program),
            reference.run(Some(fuel)),
            "on fuel {fuel}"
        );
    }
}

/// Allocates enough for several collections.
const CHURN: &str = "var n: int = 0; while (n < 4000) { n = n + 1; #show(n); new Junk(n, n, n, n, n, n) }";
const JUNK: &str = "class Junk { a: int b: int c: int d: int e: int f: int }";
const ROW: &str = "class Row { [any] add(x: any): void { this[push](x) } at(i: int): any { this[get](i) }
    put(i: int, x: any): void { this[set](i, x) } take(): any { this[pop]() } size(): int { this[length]() } }";

#[test]
fn integers_keep_all_64_bits() {
    check("4611686018427387903 + 1", "4611686018427387904");
    check("var x: int = 4611686018427387903; x + 1 - 1 == x", "true");
    check(
        "var x: int = -4611686018427387904; #write(x - 1 < x, x * 2 == x + x); <int> <any> (x - 1)",
        "truetrue-4611686018427387905",
    );
    check("3037000500 * 3037000500", "bad-value");
    check("9223372036854775807 + 1", "bad-value");
    check("1 - -2147483648", "2147483649");
    check(
        "#write(#modulo(-7, 2), -7 % 2, #floor_div(7, -2), #quotient(7, -2), #floor_div(7, 2)); 1 % 0",
        "1-1-4-33bad-value",
    );
}

#[test]
fn operators_on_other_tags() {
    check(
        r#"#write("a" + "b" == "ab", "a" < "b", #loose_eq(void, 0), #is_string("")); "a" @+ 1"#,
        "truetruefalsetruebad-operand",
    );
    check("if:int (#bool(1 @< true)) { 1 } else { 2 }", "bad-operand");
    check("if:int (#bool(@#not(1))) { 1 } else { 2 }", "bad-operand");
    check("#loose_eq(true, 1)", "bad-operand");
    check(
        "class A {} var a: A = new A(); #write(<|A|> a == <|any|> a, a == new A()); <int> a",
        "truefalsesubtype-cast",
    );
}

#[test]
fn an_operand_is_read_before_a_later_one_assigns_it() {
    check("var x: int = 1; x + (x = 10) + x", "21");
    check("var x: int = 1; <int> x < (x = 2)", "true");
    let classes = "class A { n: int  m(x: A): int { this.n } }";
    check(&format!("{classes} var a: A = new A(1); a.m:A->int(a = new A(2))"), "1");
}

#[test]
fn jumps_count_their_steps() {
    check(
        "var i: int = 0; var sum: int = 0;
         catch break: void { while (true) { catch continue: void { var j: int = (i = i + 1);
           if (j == 2) { continue void } else { void };
           if (if:bool (j > 3) { #not(j == 4) } else { false }) { break void } else { void };
           sum = sum + j; void } } };
         sum = catch return: int { var k: int = 1; k + (return sum + k) }",
        "9",
    );
    check("catch return: int { catch break: int { return (break 1) } + 1 }", "2");
}

#[test]
fn state_that_is_missing() {
    check("class A { late f: int  g: int  m(): int { this.g + this.f } } new A(1).m:()->int()", "bad-value");
    check(&format!("{ROW} new Row().take:()->any()"), "bad-value");
    check(&format!("{ROW} var r: Row = new Row(); r.add:any->void(1); r.at:int->any(-1)"), "bad-value");
    check(&format!("{ROW} new Row().put:(int, any)->void(9223372036854775807, 1)"), "bad-value");
}

#[test]
fn collections_keep_what_is_reachable() {
    let fill = r#"var r: Row = <|Row|> new Row(); var i: int = 0;
        while (i < 9) { r.add:any->void(<any> (#show(i) + "!")); i = i + 1 }; r.put:(int, any)->void(0, <any> r)"#;
    check(
        &format!("{ROW} {JUNK} {fill}; {CHURN}; #write(r.take:()->any(), r); r.size:()->int()"),
        r#"8![[...], "1!", "2!", "3!", "4!", "5!", "6!", "7!"]8"#,
    );
}

#[test]
fn blame_outlives_the_wrappers_that_it_runs_through() {
    for (cast, expected) in [("<|S|>", "behavioral-cast"), ("<wrap: S>", "wrap-cast")] {
        let classes = "class S { next(): S { this } }
            class U { n: int  next(): any { if:any (this.n == 0) { 0 } else { <any> new U(this.n - 1) } } }";
        let walk = format!("{CHURN}; s = s.next:()->S(); n = 0; while (true) {{ s = s.next:()->S() }}");
        check(&format!("{classes} {JUNK} var s: S = ({cast} new U(5)).next:()->S(); {walk}"), expected);
    }
}

#[test]
fn a_cast_in_place_changes_the_blame_of_earlier_wrappers() {
    let classes = "class E {} class N { n(): any { 1 } } class M { n(): E { new E() } }
        class Maker { make(): any { <any> new N() } } class Typed { make(): M { new M() } }
        class Loose { make(): any { 1 } }";
    let start = "var maker: Typed = <|Typed|> new Maker(); var made: M = maker.make:()->M()";
    check(&format!("{classes} {start}; <guard: Loose> maker; made.n:()->E()"), "behavioral-cast");
    check(&format!("{classes} {start}; <guard: M> maker"), "guard-cast");
    let knot =
        "class K { me(): any { <any> this } } class J { me(): K { new K() } } class L { me(): int { 1 } }";
    check(
        &format!("{knot} var k: K = new K(); <guard: J> k; k.me:()->any(); <guard: L> k; k.me:()->any()"),
        "guard-cast",
    );
}

#[test]
fn the_call_that_is_named_is_the_latest_under_way() {
    let classes =
        "class A { ok(): int { 1 }  m(): any { this.ok:()->int(); this.n:()->any() }  n(): any { 1@m() } }";
    check(&format!("{classes} (<|any|> new A())@m()"), "missing-method");
}

#[test]
fn deep_terms_and_deep_calls_need_no_native_stack() {
    let nested = format!("{}0{}", "1 + (".repeat(50_000), ")".repeat(50_000));
    assert_eq!(summary(&run(Engine::default(), &parse(&nested)).unwrap()), "50000");
    let recursive = "class A { m(n: int): int { if:int (n == 0) { 0 } else { 1 + this.m:int->int(n - 1) } } }
        new A().m:int->int(1000000)";
    assert_eq!(summary(&run(Engine::default(), &parse(recursive)).unwrap()), "1000000");
}

#[test]
fn memory_is_bounded_by_what_is_in_use() {
    let engine = Engine::default().fuel(Some(5_000_000)).memory(1 << 20);
    let ends = |text: &str| run(engine, &parse(text)).map(|run| run.outcome);
    for frugal in [
        "class A { m(): A { this.m:()->A() } } new A().m:()->A()",
        r#"while (true) { #show(1) + "a" }"#,
        "class S { next(): S { new S() } } var s: S = <|S|> new S(); while (true) { s = s.next:()->S() }",
    ] {
        assert_eq!(ends(frugal), Ok(Outcome::OutOfFuel), "{frugal}");
    }
    for greedy in [
        r#"var s: string = "a"; while (true) { s = s + s }"#,
        r#"while (true) { #write("again and again") }"#,
        "class A {} var a: A = new A(); while (true) { a = <|A|> a }",
        "class A {} var a: A = new A(); while (true) { a = <wrap: A> a }",
        &format!("{ROW} var r: Row = new Row(); while (true) {{ r.add:any->void(1) }}"),
    ] {
        assert_eq!(ends(greedy), Err(Abort::Exhausted(Limit::Memory(1 << 20))), "{greedy}");
    }
}

#[test]
fn the_reader_of_the_output_can_stop_the_run() {
    let endless = parse("while (true) { #write(1) }");
    assert_eq!(
        Engine::default().run(&endless, &rules(), &mut |_| ControlFlow::Break(())),
        Err(Abort::Interrupted)
    );
}

#[test]
fn ill_typed_programs_abort() {
    for text in [
        "x",
        "this.f",
        "new B()",
        "class A {} new A(1)",
        "1.m:any->any(1)",
        "1 + true",
        "return 1",
        "if (1) { 1 }",
    ] {
        let ended = run(Engine::default(), &Program::parse(text).unwrap());
        assert!(matches!(ended, Err(Abort::Impossible(_))), "{text}: {ended:?}");
    }
}

#[test]
fn a_profile_charges_a_boundary_for_its_wrappers() {
    let text = "class A { m(x: A): A { x } }  (<|A|> new A()).m:A->A(<A> new A()).m:A->A(new A())";
    let (_, costs) = Engine::default().profile(&parse(text), &rules()).unwrap();
    let costs: Vec<_> =
        costs.iter().map(|(span, c)| (&text[span.range().unwrap()], c.steps, c.checks, c.wrappers)).collect();
    // The cast, and three calls through a wrapper: each a Read, a Call and two casts.
    assert_eq!(costs, [("<|A|> new A()", 13, 7, 7), ("<A> new A()", 1, 1, 0)]);
}
