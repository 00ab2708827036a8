//! The claims of SJS, and its planted bugs.

use std::collections::BTreeMap;

use kafka_core::Name;
use kafka_semantics_tests::{Dice, Flaw, Mutant, Property};
use rustc_hash::FxHashSet;

use super::grow::{Grammar, Script, grow};
use super::watch::{read, stays_right};
use crate::checkers::inference::{Move, Tracer};
use crate::checkers::sjs::Constraint::{self, Below, Equal, Flow, Needs};
use crate::checkers::sjs::{
    self, Criterion, Filter, Layouts, Link, Qualifier, Row, Solver, Type, UNFILTERED, X,
};
use crate::semantics::Semantics;

/// `§` is a variable, `ƒ` a field, `µ` the name of a method, `Ω` an object, `Μ` a method and `¶` any value.
#[rustfmt::skip]
const GRAMMAR: Grammar = &[
    ('§', &["p", "q", "r"], &[]),
    ('ƒ', &["a", "b"], &[]),
    ('µ', &["m", "m", "n"], &[]),
    ('Ω', &["{ ƒ: 1 }", "{ a: 1, b: 2 }", "{ µ: Μ }", "{ ƒ: 1, µ: Μ }", "{ __proto__: § }", "{ __proto__: §, ƒ: 1 }", "{ ƒ: { ƒ: 1 } }"], &[
        "§", "§", "{ ƒ: Ω }", "{ ƒ: ¶, µ: Μ }", "{ a: ¶, b: ¶ }", "{ __proto__: §, ƒ: ¶ }", "{ __proto__: ¶, µ: Μ }", "{ µ: §.µ }", "new C()", "{}",
    ]),
    ('Μ', &["function () { return this.ƒ; }", "function () { this.ƒ = 2; }", "function () { return 1; }"], &[
        "function () { return this.ƒ - ¶; }", "function () { this.ƒ = ¶; return this.µ(); }", "function () { § = this; }",
        "function (x) { this.ƒ = x; return x.ƒ; }", "function (x) { return x; }",
    ]),
    ('¶', &["1", "1", "§", "§.ƒ", "null", "\"s\"", "1.5"], &[
        "Ω", "Ω", "§.µ()", "§.µ(¶)", "(Μ)", "(¶ + ¶)", "(¶ * 2)", "(¶ === ¶)", "(¶ || ¶)", "(§.ƒ ? ¶ : ¶)", "[¶, ¶]", "{ \"k\": ¶ }", "§.ƒ[0]",
        "§.ƒ[\"k\"]", "§.ƒ.length", "§.ƒ.pop()", "f(¶)", "C.prototype", "Math.floor(¶)", "undefined",
    ]),
    ('Σ', &[
        "§ = Ω;", "§ = §;", "§.ƒ = ¶;", "§.ƒ = Ω;", "§.µ = Μ;", "§.µ();", "§.µ();", "§.ƒ;", "§.ƒ.ƒ;", "§.ƒ - 1;", "(¶);", "§.ƒ();", "§.ƒ.push(¶);",
        "({ µ: §.µ }).µ();", "({ __proto__: § }).µ();", "p.a = { ƒ: 1 }; p.a.ƒ;", "q.a = { ƒ: 1 }; q.a.ƒ;",
        "§.ƒ[¶] = ¶;", "function f(x) { x.ƒ = ¶; return ¶; }", "function f(x) { return x.µ(); }", "§ = new C();",
        "function C() { this.ƒ = ¶; } C.prototype.µ = Μ;", "function C() { this.ƒ = 1; } C.prototype = Ω;",
    ], &["if (¶) { Σ } else { Σ }", "for (var i = 0; i < 2; i++) { Σ }", "for (var k in §.ƒ) { §.ƒ[k]; }"]),
];

/// A program that the checker with this `filter` accepts.
pub(super) fn program(dice: &mut Dice, filter: Filter) -> Script {
    let accepts = |text: &str| {
        read(Semantics::Sjs, text)
            .is_ok_and(|program| sjs::check(&program, filter, Tracer::default()).is_ok())
    };
    grow(GRAMMAR, &["var p = Ω;", "var q = Ω;", "var r = Ω;"], dice, accepts)
}

/// Theorems 1 to 3.
fn soundness(name: &'static str, claim: &'static str, filter: Filter, excuses_prototypes: bool) -> Property {
    Property::new(
        name,
        claim,
        move |dice, _| program(dice, filter),
        move |script: &Script, _, tally| {
            let program = read(Semantics::Sjs, &script.0.text)?;
            sjs::check(&program, filter, Tracer::default()).map_err(|_| Flaw::Discard)?;
            stays_right(
                &program,
                &mut Layouts::new(&program, excuses_prototypes),
                tally,
                "runs that sjs accepts",
            )
        },
    )
}

fn sound(filter: Filter) -> Property {
    soundness(
        "sjs-soundness",
        "a program that sjs accepts never goes wrong, unless its run is excused",
        filter,
        true,
    )
}

/// `<:` and `≡` on ascribed types, written without the solver's rules. Pairs that are being compared count as equal.
struct Relation<'a, 'p, 't>(&'a Solver<'p, 't>, FxHashSet<(X, X)>);

impl Relation<'_, '_, '_> {
    fn all(&mut self, xs: &[X], ys: &[X]) -> bool {
        xs.len() == ys.len() && xs.iter().zip(ys).all(|(&x, &y)| self.equal(x, y))
    }

    /// S-Row.
    fn row(&mut self, lower: &BTreeMap<Name, X>, upper: &BTreeMap<Name, X>) -> bool {
        upper.iter().all(|(name, &y)| lower.get(name).is_some_and(|&x| self.equal(x, y)))
    }

    fn equal(&mut self, x: X, y: X) -> bool {
        x == y || !self.1.insert((x, y)) || self.below(x, y) && self.below(y, x)
    }

    fn below(&mut self, x: X, y: X) -> bool {
        use Qualifier::{Abstract, Concrete, Prototypal};
        match (self.0.ascribe(x), self.0.ascribe(y)) {
            (Type::Base(s), Type::Base(t)) => s == t || (s, t) == ("int", "float"),
            (Type::Array(s), Type::Array(t)) | (Type::Map(s), Type::Map(t)) => self.equal(s, t),
            (Type::Constructor(s), Type::Constructor(t)) => self.all(&s, &t),
            (
                Type::Code { parts, is_stored, receiver },
                Type::Code { parts: wanted, is_stored: stays, receiver: other },
            ) => {
                self.all(&parts, &wanted)
                    && (stays
                        || !is_stored
                            && receiver.is_none_or(|r| other.is_some_and(|other| self.equal(r, other))))
            }
            (Type::Object { r, w, qualifier }, Type::Object { r: r2, w: w2, qualifier: wanted }) => {
                let pairs = match (&qualifier, &wanted) {
                    (Prototypal { mr, mw }, Prototypal { mr: mr2, mw: mw2 }) => {
                        vec![(&r2, &r), (&w2, &w), (mr, mr2), (mr2, mr), (mw, mw2), (mw2, mw)]
                    }
                    (Prototypal { mr, mw }, Concrete) => vec![(&r, mr), (&w, mw)],
                    (_, Abstract) | (Concrete, Concrete) => Vec::new(),
                    _ => return false,
                };
                pairs.into_iter().chain([(&r, &r2), (&w, &w2)]).all(|(lower, upper)| self.row(lower, upper))
            }
            _ => false,
        }
    }

    fn is_well_formed(&mut self, x: X) -> bool {
        let Type::Object { r, w, qualifier } = self.0.ascribe(x) else { return true };
        let Qualifier::Prototypal { mr, mw } = qualifier else { return self.row(&r, &w) };
        self.row(&r, &w)
            && self.row(&mr, &mw)
            && mr.iter().all(|(name, &y)| r.get(name).is_none_or(|&x| self.equal(x, y)))
    }
}

/// Lemmas 2 and 3.
fn solution(filter: Filter) -> Property {
    let claim = "the types that sjs ascribes are well-formed, and are subtypes wherever a value flows";
    Property::new(
        "sjs-solution",
        claim,
        move |dice, _| program(dice, filter),
        move |script: &Script, _, _| {
            let program = read(Semantics::Sjs, &script.0.text)?;
            let solver = sjs::check(&program, filter, Tracer::default()).map_err(|_| Flaw::Discard)?;
            let mut relation = Relation(&solver, FxHashSet::default());
            let wrong = solver.flows_found().find(|&(x, y)| {
                !(relation.below(x, y) && relation.is_well_formed(x) && relation.is_well_formed(y))
            });
            wrong.map_or(Ok(()), |(x, y)| {
                Err(Flaw::broken(
                    "the ascribed types are no solution",
                    format!("`{}` flows to `{}`", solver.show(x), solver.show(y)),
                ))
            })
        },
    )
}

pub(super) fn properties() -> [Property; 3] {
    let as_printed =
        "a program that sjs accepts never goes wrong, whatever its prototypes are when it uses them";
    [
        sound(UNFILTERED),
        solution(UNFILTERED),
        soundness("sjs-soundness-as-printed", as_printed, UNFILTERED, false).known_false(),
    ]
}

pub(super) fn mutants() -> impl Iterator<Item = Mutant> {
    let bugs: [(&str, &str, Filter); 8] = [
        ("sjs-readable-writes", "a write needs only a readable field", |rule, constraint| {
            match (rule, constraint) {
                ("C-AttrUpd", Needs(x, Row::W, need)) => Some(Needs(x, Row::R, need)),
                (_, other) => Some(other),
            }
        }),
        ("sjs-fields-from-nowhere", "an object does not hand its reads to its parent", |_, it| {
            (!matches!(it, Below(.., Link::Parent(_)))).then_some(it)
        }),
        ("sjs-uninherited-methods", "an object does not inherit what methods read and write", |rule, it| {
            (!matches!((rule, &it), ("C-ObjLit", Below((_, Row::Mr | Row::Mw), ..)))).then_some(it)
        }),
        ("sjs-no-ix", "what is below a prototypal type need not be equal to it", |rule, it| {
            (rule != "ix").then_some(it)
        }),
        ("sjs-no-x", "what is below a concrete type need not be concrete", |rule, it| {
            (rule != "x").then_some(it)
        }),
        (
            "sjs-inherited-method-writes",
            "what methods write need only be readable",
            |rule, constraint| match (rule, constraint) {
                ("xi", Below((x, Row::W), upper, link)) => Some(Below((x, Row::R), upper, link)),
                (_, other) => Some(other),
            },
        ),
        (
            "sjs-covariant-fields",
            "two fields of one name are in a subtyping, not equal",
            |rule, constraint| match (rule, constraint) {
                ("xiv", Equal(earlier, later)) => Some(Flow(earlier, later, Move::Silent)),
                (_, other) => Some(other),
            },
        ),
        ("sjs-detached-methods", "a method can be read out of its object", |rule, it| {
            (!matches!((rule, &it), ("C-Attr", Constraint::Criterion(_, Criterion::NotMethod)))).then_some(it)
        }),
    ];
    let unsolved = Mutant::new(
        "sjs-ints-for-floats",
        "an int may be above a float",
        solution(|rule, it| (rule != "xiii").then_some(it)),
    );
    bugs.into_iter().map(|(name, fault, filter)| Mutant::new(name, fault, sound(filter))).chain([unsolved])
}
