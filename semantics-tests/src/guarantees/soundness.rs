//! Soundness: a translation has progress and preservation, and a program without ★ and without casts fails no check.
//!
//! The first alone would hold of any checker in front of an erasure.

use kafka_core::Literal;
use kafka_driver::Outcome;
use kafka_sources::syntax::{ExprKind, Function, Part, Program, TypeKind};
use kafka_sources::{Common, Language};

use super::examinee::Examinee;
use super::{Guarantee, met};
use crate::generate::source::Anything;
use crate::properties::{FUEL, checked, require, soundness};
use crate::{Check, Dice, Subject, Tally};

pub(super) fn holds(program: &Program, examinee: &Examinee, tally: &mut Tally) -> Check {
    let is_typed = is_typed(program);
    if let Examinee::Translation(semantics) = examinee {
        let subject = Subject { semantics: vec![semantics.clone()], languages: Vec::new(), pure: false };
        soundness::holds(program, &subject, tally, FUEL)?;
    } else if !is_typed {
        return Err(crate::Flaw::Discard);
    }
    let ending = examinee.run(program, FUEL)?;
    met(Guarantee::Soundness, tally);
    // No type rules out a division by zero, or an exception.
    let is_wrong =
        matches!(&ending.outcome, Outcome::Stuck(kind) if kind != "bad-value" && kind != "exception");
    require(!(is_typed && is_wrong), "a fully typed program is stuck", || ending.to_string())
        .map_err(|flaw| flaw.under(examinee.name()))
}

/// Whether it has no ★, written or implied, no cast and no void, which some languages give every type.
/// A form whose type may be inferred as ★ counts as one.
fn is_typed(program: &Program) -> bool {
    let is_whole = |f: &Function| f.result.is_some() && f.params.iter().all(|x| x.ty.is_some());
    let mut holds = program.functions.iter().all(is_whole)
        && program.classes.iter().all(|class| {
            class.constructor.is_none()
                && class.methods.iter().all(is_whole)
                && class.fields.iter().all(|f| f.ty.is_some())
        });
    program.walk(&mut |part| {
        holds &= match part {
            Part::Type(t) => !matches!(*t.kind, TypeKind::Any | TypeKind::Like(_) | TypeKind::Object(..)),
            Part::Expr(e) => match &*e.kind {
                ExprKind::Function(function) => is_whole(function),
                ExprKind::Declare(x, value) => x.ty.is_some() && value.is_some(),
                ExprKind::Literal(literal) => *literal != Literal::Void,
                ExprKind::Block(statements) => !statements.is_empty(),
                ExprKind::Object(fields, methods) => fields.is_empty() && methods.iter().all(is_whole),
                ExprKind::As(..) | ExprKind::Array(_) | ExprKind::If(..) => false,
                _ => true,
            },
        };
    });
    holds && checked(program).is_ok_and(|checked| checked.accept(&Anything).is_ok())
}

/// A typed program that uses a value at another type than its own, which a sound checker rejects unless it is safe.
pub(crate) fn upcast(dice: &mut Dice) -> Program {
    let [s, t, argument] = [(); 3].map(|()| dice.pick(&["A", "B"]));
    let (body, classes) = (dice.pick(&["x", "x.m()"]), "class A {}  class B { m(): A { this } }");
    let text = match dice.below(4) {
        // The same without classes, for a language that has none.
        0 => {
            let argument = if argument == "A" { "new {}" } else { "new { m(): A { new {} } }" };
            format!(
                "interface A {{}}  interface B {{ m(): A }}
                 var f: ({t}) -> A = fn (x: {s}): A {{ {body} }};  f({argument})"
            )
        }
        1 => format!("{classes}  var f: ({t}) -> A = fn (x: {s}): A {{ {body} }};  f(new {argument}())"),
        _ => format!(
            "{classes}  class C {{ n(x: {s}): A {{ {body} }} }}  class D {{ n(x: {t}): A {{ x }} }}
             (new C(): D).n(new {argument}())"
        ),
    };
    Common.parse(&text).map_or_else(|_| unreachable!("this is in the common syntax"), |parsed| parsed.program)
}
