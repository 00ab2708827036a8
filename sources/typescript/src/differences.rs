//! Where tsc or node would do something else than the model.

use kafka_core::text::among;
use kafka_core::{Base, Literal, Op, Quirk, Reason, Span};
use kafka_sources::differences::{Differences, Instead, Phase, Point, Sort};
use kafka_sources::front::{Census, pitfalls};
use kafka_sources::syntax::{Expr, ExprKind, Program};

use crate::helpers::{console_style, has_specifier};
use crate::refusals as no;

pub(crate) const NEGATIVE_ZERO: &str = "a zero with a negative sign is -0, which `console.log` prints so";
pub(crate) const EARLY_CLASS: &str = "a class cannot be used before its declaration has run";
pub(crate) const DOUBLES: &str = "numbers are doubles, which are rounded beyond 2^53";

/// What the respeller has seen of `null` and `undefined`, which are one value here.
#[derive(Default)]
pub(crate) struct Voids {
    pub null: bool,
    /// Whether `undefined` is written, or is the value of a variable or a `return` that has none.
    pub undefined: bool,
    /// A test that tells the two apart: against `null`, and against `undefined`.
    pub tests: [Option<Span>; 2],
}

pub(crate) fn new() -> Differences {
    Differences { shipped: Some("tsc"), ..Differences::new("TypeScript", at) }
}

/// Adds what the whole `program` shows.
pub(crate) fn survey(text: &str, program: &Program, voids: &Voids, notes: &mut Differences) {
    let (census, find) =
        (Census::of(program), |test: &dyn Fn(&ExprKind) -> bool| pitfalls::find(program, test));
    let confused = voids.tests[0].filter(|_| voids.undefined).or(voids.tests[1].filter(|_| voids.null));
    notes.note(confused, "`null` and `undefined` are two values, and this test tells them apart");

    notes.void = voids.null.then_some("this may be `null`, which prints so");
    notes.note(pitfalls::early_use(program, false), EARLY_CLASS);
    notes.note(
        pitfalls::lowered_member(program, &census),
        "arrays have no `get` or `set`, and `call` takes `this` first",
    );
    notes.note(
        pitfalls::ligature(text),
        "a ligature makes this another name than the one that is spelled out",
    );
    let is_logged =
        |e: &Expr| matches!(&*e.kind, ExprKind::Op(Op::Show(style), _) if **style == console_style());
    if find(&|kind| matches!(kind, ExprKind::Literal(Literal::String(text)) if has_specifier(text))).is_some()
    {
        let computed =
            find(&|kind| matches!(kind, ExprKind::Print(args) if args.len() > 1 && is_logged(&args[0])));
        notes.note(
            computed,
            "`console.log` fills its other arguments into a first one that has `%s` or its like",
        );
    }
}

/// The same, for a wide program, whose numbers are doubles.
pub(crate) fn when_wide(point: &Point) -> Option<Instead> {
    match point {
        Point::Quirk(Quirk::Inexact | Quirk::NegativeZero) => None,
        Point::Operands(Op::Expect(Base::Bool) | Op::Not, ..) => None,
        _ => at(point),
    }
}

fn at(point: &Point) -> Option<Instead> {
    use Phase::{Check, Run};
    Some(Instead::Does(match point {
        Point::Quirk(Quirk::ObjectText) => {
            "an object prints with its fields or by its `toString`, and a function as such"
        }
        Point::Quirk(Quirk::Unrepeatable) => "the clock and `Math.random` are others at each run",
        Point::Quirk(Quirk::Unfaithful) => {
            "the library does something else with this value, or has other words for this error"
        }
        Point::Quirk(Quirk::NegativeZero) => NEGATIVE_ZERO,
        Point::Quirk(Quirk::Inexact) | Point::Stuck(Reason::Overflow) => DOUBLES,
        Point::Quirk(Quirk::Astral) => "a string is counted and ordered by its units of UTF-16",
        Point::Operands(op, sorts, Check)
            if sorts.contains(&Sort::Void) && !matches!(op, Op::Add | Op::Not) =>
        {
            return None;
        }
        Point::Operands(Op::Expect(Base::Bool) | Op::Not, ..) => "any value can be a condition",
        Point::Operands(Op::Add, sorts, _) if sorts.contains(&Sort::String) => {
            "`+` turns its other operand into a string"
        }
        Point::Operands(Op::Lt | Op::Le | Op::Gt | Op::Ge, sorts, Check) if sorts[0] == sorts[1] => {
            "any two values of one type compare"
        }
        Point::Operands(.., Run) => "an operator converts its operands, and the run goes on",
        Point::Member(Sort::Void | Sort::Any, ..) => return None,
        Point::Member(Sort::Function, name, _, Check) if *name != "call" => {
            return Some(Instead::Refuses(no::FUNCTION_PROPERTIES));
        }
        Point::Member(sort, name, _, phase) if is_built_in(*sort, name.as_str()) => match phase {
            Check => return Some(Instead::Refuses(no::LIBRARY_MEMBERS)),
            Run => "this may be a member from the library",
        },
        Point::Member(_, _, Some(missing), phase) if missing.has_arity.is_some() => match phase {
            Check if missing.method == "push" || missing.has_arity > Some(missing.arity) => {
                "`push` takes any number of arguments, and a `void` one may be left out"
            }
            Check => return None,
            Run => "a function takes any number of arguments",
        },
        Point::Member(_, name, _, Run)
            if name.as_str().starts_with('.')
                || matches!(name.as_str(), "get" | "set" | "field of this name") =>
        {
            "a missing property is `undefined`, assigning one makes it, and a string can be indexed"
        }
        Point::Stuck(Reason::DivisionByZero | Reason::Fraction(..)) => {
            "division gives a fraction, `Infinity` or `NaN`"
        }
        Point::Stuck(Reason::OutOfRange(..) | Reason::Empty) => {
            "an element that is not there is `undefined`, and assigning it makes it"
        }
        Point::Stuck(Reason::Unset(_)) => "a field or a `var` without a value is `undefined`",
        _ => return None,
    }))
}

/// Whether a method or an accessor is one that values of this sort have from JavaScript's library.
fn is_built_in(sort: Sort, member: &str) -> bool {
    let name = member.trim_start_matches('.').trim_end_matches('=');
    among(name, no::OBJECT_MEMBERS)
        || among(name, "stack cause")
        || (sort != Sort::Object && no::is_member(name))
}
