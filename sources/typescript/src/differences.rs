//! Where tsc or node would do something else than the model.

use kafka_core::text::among;
use kafka_core::{Base, Literal, Op, Quirk, Reason, Span};
use kafka_sources::differences::{Differences, Instead, Phase, Point, Sort};
use kafka_sources::front::{Census, each_shape, pitfalls};
use kafka_sources::syntax::{Expr, ExprKind, Program, TypeKind};
use kafka_sources::typed::Type;

use crate::helpers::{console_style, has_specifier};
use crate::refusals as no;

pub(crate) const NEGATIVE_ZERO: &str = "a zero with a negative sign is -0, which `console.log` prints so";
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
    Differences::new("TypeScript", at)
}

/// Adds what the whole `program` shows.
pub(crate) fn survey(text: &str, program: &Program, voids: &Voids, notes: &mut Differences) {
    let (census, find) =
        (Census::of(program), |test: &dyn Fn(&ExprKind) -> bool| pitfalls::find(program, test));
    let confused = voids.tests[0].filter(|_| voids.undefined).or(voids.tests[1].filter(|_| voids.null));
    notes.note(confused, "`null` and `undefined` are two values, and this test tells them apart");
    let pushes = |e: &Expr| matches!(&*e.kind, ExprKind::Call(_, m, _) if m.name == "push" && !census.declares(m.name));
    let takes_push = |kind: &ExprKind| match kind {
        ExprKind::Declare(_, Some(e)) | ExprKind::Assign(_, e) => pushes(e),
        ExprKind::Op(_, es) | ExprKind::Apply(_, es) | ExprKind::Call(.., es) | ExprKind::Array(es) => {
            es.iter().any(pushes)
        }
        _ => false,
    };
    notes.note(find(&takes_push), "`push` gives the new length");
    let pushing = census.selected.contains(&"push".into()) && !census.declares("push".into());
    notes.void = match (voids.null, pushing) {
        (true, _) => Some("this may be `null`, which prints so"),
        (_, true) => Some("this is the new length, if it is what `push` gave"),
        _ => None,
    };
    notes.note(pitfalls::early_use(program, false), "a class cannot be used before its declaration has run");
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
    each_shape(program, &mut |fields, _| {
        for field in fields.iter().filter(|field| census.methods.contains(&field.name.name)) {
            let typed = field.ty.as_ref().is_some_and(|t| matches!(*t.kind, TypeKind::Function(..)));
            if typed || field.init.as_ref().is_some_and(|e| matches!(*e.kind, ExprKind::Function(_))) {
                notes.note(
                    field.name.span,
                    "a field that holds a function can stand for a method of its name",
                );
            }
        }
    });
}

fn at(point: &Point) -> Option<Instead> {
    use Phase::{Check, Run};
    Some(Instead::Does(match point {
        Point::Quirk(Quirk::ObjectText) => {
            "an object prints with its fields or by its `toString`, and a function as such"
        }
        Point::Quirk(Quirk::NegativeZero) => NEGATIVE_ZERO,
        Point::Quirk(Quirk::Inexact) | Point::Stuck(Reason::Overflow) => DOUBLES,
        Point::Quirk(Quirk::Astral) => "a string is counted and ordered by its units of UTF-16",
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
            if name.as_str().starts_with('.') || *name == "get" || *name == "set" =>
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
        Point::Conversion { from: Sort::Int | Sort::Bool | Sort::String, to: Sort::Object, .. } => {
            "tsc lets a primitive have an object type whose members it has"
        }
        Point::Conversion { mismatch: Some(mismatch), is_cast, .. } => {
            match (mismatch.path.last(), mismatch.missing) {
                (Some(last), None) if [last.lower, last.upper].contains(&Type::Any) => {
                    "tsc infers a missing result type, and lets `any` inside a signature match every type"
                }
                (Some(last), None) if last.at.argument.is_none() && last.upper == Type::Base(Base::Void) => {
                    "tsc lets any result stand for `void`"
                }
                (_, Some(missing)) if missing.has_arity.is_some_and(|own| own < missing.arity) => {
                    "tsc lets a function have fewer parameters than its type"
                }
                _ if mismatch.path.iter().any(|premise| premise.at.argument.is_some()) => {
                    "tsc relates the parameters of methods, and so fields and elements, in either direction"
                }
                _ if *is_cast && !mismatch.path.is_empty() => {
                    "tsc allows an assertion between any types that overlap"
                }
                _ => return None,
            }
        }
        _ => return None,
    }))
}

/// Whether a method or an accessor is one that values of this sort have from JavaScript's library.
fn is_built_in(sort: Sort, member: &str) -> bool {
    let name = member.trim_start_matches('.').trim_end_matches('=');
    among(name, no::OBJECT_MEMBERS) || (sort != Sort::Object && no::is_member(name))
}
