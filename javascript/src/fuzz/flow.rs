//! The claims of FlowCore, and its planted bugs.

use kafka_semantics_tests::{Dice, Flaw, Mutant, Property};

use super::grow::{Grammar, Script, grow};
use super::watch::{read, stays_right};
use crate::checkers::flow::Constraint::{Causes, Havocs};
use crate::checkers::flow::{self, Kinds, Lit, Predicate, Rules, Solver, Test};
use crate::checkers::inference::Tracer;
use crate::checkers::standard::{Fault, Ruling, Standard};
use crate::machine::{Act, Heap, Value};
use crate::semantics::Semantics;
use crate::syntax::tree::{Expr, Program};

/// `§` is a variable for data, `φ` one for a closure, `ƒ` a field, `¢` a constant, `¶` any value, `Τ` a test and `Λ` a closure.
#[rustfmt::skip]
const GRAMMAR: Grammar = &[
    ('§', &["x", "y"], &[]),
    ('φ', &["f", "g"], &[]),
    ('ƒ', &["a", "a", "b"], &[]),
    ('¢', &["null", "null", "0", "1", "\"s\"", "\"\"", "true", "undefined"], &[]),
    ('¶', &["¢", "¢", "{ ƒ: ¢ }", "{ a: { b: 1 } }", "§", "§.ƒ"], &[
        "{ a: ¶, b: ¶ }", "φ(¶)", "(§ = ¶)", "(¶ || ¶)", "(¶ && ¶)", "(¶ ?? ¶)", "(Τ ? ¶ : ¶)", "(¶ + ¶)", "(¶ < ¶)", "(¶ == ¶)", "(Λ)",
    ]),
    ('Τ', &["§", "!§", "§ === ¢", "§ !== null", "§ == null", "typeof § === \"object\"", "typeof § !== \"number\"", "§.ƒ === ¢"], &[
        "(Τ && Τ)", "(Τ && Τ)", "(Τ || Τ)", "!(Τ)", "(Τ && (§ = ¶, true))", "(Τ && (φ(), true))", "(§ = ¶)",
    ]),
    ('Λ', &["() => { § = ¢; }", "() => §.ƒ", "() => φ()", "() => 1"], &[
        "() => { Σ }", "(x) => { Σ return ¶; }", "(y) => { if (Τ) { var x = ¶; } return Λ; }", "(f) => { Σ Σ }",
    ]),
    ('Σ', &["§ = ¶;", "§ = ¢;", "§.ƒ;", "§.ƒ;", "§.ƒ.ƒ;", "§.ƒ = ¶;", "φ();", "φ();", "φ(¶);", "φ(¶)();", "§();", "§ - 1;", "§ = { a: 1 }; φ(); §.a;", "§.a = ¢; §.a.b;"], &[
        "φ = Λ;", "if (Τ) { Σ }", "if (Τ) { §.ƒ; }", "if (Τ) { Σ } else { Σ }", "if (Τ) {} else { §.ƒ; }", "if (Τ) { Σ Σ }", "Τ && §.ƒ;",
        "for (let i = 0; i < 2; i++) { Σ Σ }", "for (let i = 0; i < 2; i++) { §.ƒ; § = ¶; }", "do { Σ if (Τ) break; Σ if (Τ) continue; Σ } while (Τ);",
        "switch (§) { case ¢: Σ case ¢: Σ break; default: Σ }", "switch (§.ƒ) { case \"s\": Σ break; default: Σ }", "{ let x = ¶; Σ }",
    ]),
];

fn solve<'p>(program: &'p Program, rules: Rules) -> Result<Solver<'p, 'static>, Flaw> {
    flow::infer(program, rules, Tracer::default()).map_err(|_| Flaw::Discard)
}

/// A program that the checker with these `rules` accepts, or else one that it can read.
pub(super) fn program(dice: &mut Dice, rules: Rules, must_accept: bool) -> Script {
    let accepts = |text: &str| {
        read(Semantics::Flow, text)
            .is_ok_and(|it| solve(&it, rules).is_ok_and(|it| !must_accept || it.is_consistent()))
    };
    grow(GRAMMAR, &["var x = ¶;", "var y = ¶;", "var f = Λ;", "var g = Λ;"], dice, accepts)
}

/// Lemma 2.1 and Theorem 2.2.
fn soundness(name: &'static str, claim: &'static str, rules: Rules) -> Property {
    Property::new(
        name,
        claim,
        move |dice, _| program(dice, rules, true),
        move |script: &Script, _, tally| {
            let program = read(Semantics::Flow, &script.0.text)?;
            solve(&program, rules)?.is_consistent().then_some(()).ok_or(Flaw::Discard)?;
            stays_right(&program, &mut Kinds::new(&program), tally, "runs that flow accepts")
        },
    )
}

fn sound(rules: Rules) -> Property {
    soundness("flow-soundness", "a program that flow accepts never goes wrong", rules)
}

/// The standard that each value has been foreseen, until the run goes wrong.
struct Foreseen<'p>(Solver<'p, 'static>, Kinds);

impl<'p> Standard<'p> for Foreseen<'p> {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        self.1.judge(e, act, heap).map_err(|_| Fault::Excused)
    }

    fn accept(&mut self, e: &'p Expr, value: &Value, heap: &Heap<'p>) -> Ruling {
        let is_unforeseen = self.0.covers(e, value, heap) == Some(false);
        if is_unforeseen {
            Err(Fault::Wrong(format!("gives {}, which is outside its type", heap.a(value))))
        } else {
            Ok(())
        }
    }
}

fn values(rules: Rules) -> Property {
    let claim = "under flow, each value belongs to a literal that reaches the type of its expression";
    let generate = move |dice: &mut Dice, _: &_| {
        let must_accept = dice.chance(70);
        program(dice, rules, must_accept)
    };
    Property::new("flow-values", claim, generate, move |script: &Script, _, tally| {
        let program = read(Semantics::Flow, &script.0.text)?;
        stays_right(
            &program,
            &mut Foreseen(solve(&program, rules)?, Kinds::new(&program)),
            tally,
            "runs that flow has typed",
        )
    })
}

pub(super) fn properties() -> [Property; 3] {
    let printed =
        Rules { filter: |rule, it| (rule != "Exit" && rule != "Probe").then_some(it), ..Rules::OURS };
    let claim = "a program that flow accepts never goes wrong, without our constraints at an exit and at the test of a field";
    [
        sound(Rules::OURS),
        values(Rules::OURS),
        soundness("flow-soundness-as-printed", claim, printed).known_false(),
    ]
}

pub(super) fn mutants() -> impl Iterator<Item = Mutant> {
    let (ours, filtered) = (Rules::OURS, |filter| Rules { filter, ..Rules::OURS });
    let nonzero = |literal, it: Predicate| {
        (literal, it.test, it.holds) != (Lit::Number, Test::Truthy, false) && it.admits(literal)
    };
    let bugs = [
        (
            "flow-no-havoc",
            "a call undoes no refinement",
            filtered(|rule, it| (!matches!((rule, &it), ("CG-Call", Havocs(..)))).then_some(it)),
        ),
        (
            "flow-no-erase",
            "a closure keeps the current types of what it captures",
            Rules { erase: Clone::clone, ..ours },
        ),
        (
            "flow-direct-effects",
            "a function's effect omits those of its calls",
            filtered(|rule, it| (!matches!((rule, &it), ("CG-Fun", Causes(..)))).then_some(it)),
        ),
        (
            "flow-no-forgetting",
            "the rest of a condition undoes no refinement",
            filtered(|rule, it| (!matches!((rule, &it), ("Forget", Havocs(..)))).then_some(it)),
        ),
        (
            "flow-no-de-morgan",
            "negation keeps ∧ and ∨ as they are",
            Rules { is_conjunction: |is_and, _| is_and, ..ours },
        ),
        (
            "flow-lost-writes",
            "a write does not widen its field",
            filtered(|rule, it| (rule != "CP-Set").then_some(it)),
        ),
        ("flow-truthy-numbers", "no number is falsy", Rules { check: nonzero, ..ours }),
        (
            "flow-one-turn",
            "nothing flows back to the start of a loop",
            filtered(|rule, it| (rule != "Back").then_some(it)),
        ),
    ];
    let unforeseen = Mutant::new(
        "flow-lost-results",
        "a call gives nothing",
        values(filtered(|rule, it| (rule != "CG-Return").then_some(it))),
    );
    bugs.into_iter().map(|(name, fault, rules)| Mutant::new(name, fault, sound(rules))).chain([unforeseen])
}
