//! What holds of the paper's semantics, and not of the languages as they ship.

use kafka_sources::syntax::{ExprKind, Part, Program, TypeKind};
use kafka_sources::{Common, Language};
use kafka_translations::{Mypy, Semantics, Tsc};

use super::relations::ends_as_typescript;
use super::{FUEL, checked, describe, is_stuck, is_value, outcome, program_for, require};
use crate::{Dice, Flaw, Property, Subject};

pub(crate) fn all() -> [Property; 3] {
    [
        soundness(),
        erasure("tsc-erasure", "if tsc gives a value, TypeScript gives the same", Tsc::default()),
        erasure("mypy-erasure", "if mypy gives a value, TypeScript gives the same", Mypy::default()),
    ]
    .map(Property::known_false)
}

fn erasure(name: &'static str, claim: &'static str, shipped: impl Semantics + Clone + 'static) -> Property {
    let drawn = shipped.clone();
    let generate = move |dice: &mut Dice, _: &Subject| program_for(dice, &[&drawn], false);
    Property::new(name, claim, generate, move |program, subject, _| {
        ends_as_typescript(
            program,
            subject,
            [subject.version_of(&shipped)].into_iter(),
            is_value,
            FUEL,
            &mut || (),
        )
    })
}

fn soundness() -> Property {
    let claim = "a program without any and without casts that tsc accepts is never stuck";
    Property::new("tsc-soundness", claim, upcast, |program, subject, _| {
        let mut is_typed = true;
        program.walk(&mut |part| match part {
            Part::Type(t) => is_typed &= *t.kind != TypeKind::Any,
            Part::Expr(e) => is_typed &= !matches!(*e.kind, ExprKind::As(..)),
        });
        let mut methods = program.classes.iter().flat_map(|class| &class.methods);
        is_typed &= methods.all(|m| m.result.is_some() && m.params.iter().all(|x| x.ty.is_some()));
        let run = outcome(subject.version_of(&Tsc::default()), &checked(program)?, FUEL)?;
        let run = run.filter(|_| is_typed).ok_or(Flaw::Discard)?;
        require(!is_stuck(&run), "under tsc, a fully typed program is stuck", || describe(Some(&run)))
    })
}

/// A call on an object of one class, at the type of another.
fn upcast(dice: &mut Dice, _: &Subject) -> Program {
    let [s, t, argument] = [(); 3].map(|()| dice.pick(&["A", "B"]));
    let body = dice.pick(&["x", "x.m()"]);
    let text = format!(
        "class A {{}}  class B {{ m(): A {{ this }} }}
         class C {{ n(x: {s}): A {{ {body} }} }}  class D {{ n(x: {t}): A {{ x }} }}
         (new C(): D).n(new {argument}())"
    );
    Common.parse(&text).map_or_else(|_| unreachable!("this is in the common syntax"), |parsed| parsed.program)
}
