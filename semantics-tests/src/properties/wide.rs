//! The same properties on programs with unions, generics, floats, exceptions and the library.

use kafka_engine::Engine;
use kafka_sources::syntax::{Class, ExprKind, Function, Part, Program};
use kafka_translations::{Racket, Semantics, Thorn};

use super::{AMPLE_FUEL, checked, describe, engine, outcome, relations, require, soundness, syntax};
use crate::generate::wide;
use crate::{Dice, Flaw, Property, Subject};

/// The steps that such a program gets.
const FUEL: u64 = 5 * super::FUEL;

pub(crate) fn all() -> Vec<Property> {
    let engine = Property::new("wide-engine", "`engine` holds of them", program, |program, subject, _| {
        let engine = Engine::default().tested::<()>();
        super::each_translation(program, subject, |semantics, core| {
            engine::agrees(engine, core, &semantics.rules(), FUEL)
        })
    });
    let syntax =
        Property::new("wide-syntax", "`source-syntax` holds of them", program, syntax::both_read_back);
    vec![soundness(), erasure(), engine, syntax, typed_is_free()]
}

fn program(dice: &mut Dice, subject: &Subject) -> Program {
    if subject.pure { super::source_program(dice, subject) } else { wide::program(dice, false) }
}

pub(crate) fn soundness() -> Property {
    let claim = "`soundness` holds with unions, generics, floats, exceptions and the library";
    Property::new("wide-soundness", claim, program, |program, subject, tally| {
        soundness::holds(program, subject, tally, FUEL)
    })
    .weighing(4)
}

pub(crate) fn erasure() -> Property {
    Property::new(
        "wide-erasure",
        "`erasure` and `transparency` hold of them",
        program,
        |program, subject, tally| {
            let premise = |run: &_| super::is_value(run) || relations::fails_elsewhere(run);
            relations::ends_as_typescript(
                program,
                subject,
                relations::plain(subject),
                premise,
                FUEL,
                &mut || tally.note("premises met", "wide-erasure"),
            )
        },
    )
}

pub(crate) fn typed_is_free() -> Property {
    let claim = "such a program without any makes no wrapper and no check under Thorn and Typed Racket";
    let generate = |dice: &mut Dice, _: &Subject| wide::program(dice, true);
    Property::new("typed-is-free", claim, generate, |program, subject, _| {
        let checked = checked(program)?;
        if !is_annotated(program) {
            return Err(Flaw::Discard);
        }
        [&Thorn as &dyn Semantics, &Racket].into_iter().try_for_each(|ours| {
            let run = outcome(subject.version_of(ours), &checked, AMPLE_FUEL)?.ok_or(Flaw::Discard)?;
            let (wrappers, checks) = (run.counts.wrappers, run.counts.checks);
            require(wrappers + checks == 0, &format!("under {}, a typed program pays", ours.name()), || {
                format!("{}, with {wrappers} wrappers and {checks} checks", describe(Some(&run)))
            })
        })
    })
}

/// Whether nothing is ★ for want of an annotation, as it may be in a program that has been shrunk.
fn is_annotated(program: &Program) -> bool {
    let is_whole = |f: &Function| f.result.is_some() && f.params.iter().all(|x| x.ty.is_some());
    let is_class =
        |class: &Class| class.methods.iter().all(is_whole) && class.fields.iter().all(|f| f.ty.is_some());
    let mut holds = program.functions.iter().all(is_whole) && program.classes.iter().all(is_class);
    program.walk(&mut |part| match part {
        Part::Expr(e) if let ExprKind::Function(f) = &*e.kind => holds &= is_whole(f),
        Part::Expr(e) if let ExprKind::Declare(x, _) = &*e.kind => holds &= x.ty.is_some(),
        _ => {}
    });
    holds && !["any", " as ", "Cell(", "([]", "dict("].iter().any(|word| program.to_string().contains(word))
}
