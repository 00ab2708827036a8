//! The blame theorem for wrappers.

use kafka_core::{Outcome, Side};
use kafka_translations::{Forgetful, Guarded, Racket, Semantics};

use super::{FUEL, checked, crossing_program, outcome, require};
use crate::{Dice, Flaw, Property, Subject};

pub(crate) fn all() -> Vec<Property> {
    let forgetful = theorem("forgetful-blame", "the same, under the forgetful semantics", &Forgetful);
    vec![
        racket(),
        theorem("guarded-blame", "the same, under the guarded semantics", &Guarded),
        forgetful.known_false(),
    ]
}

pub(crate) fn racket() -> Property {
    theorem(
        "blame",
        "under Typed Racket, at a boundary with any, the untyped side is the one charged",
        &Racket,
    )
}

fn theorem(name: &'static str, claim: &'static str, ours: &'static dyn Semantics) -> Property {
    let generate = move |dice: &mut Dice, subject: &Subject| crossing_program(dice, ours, subject.pure);
    Property::new(name, claim, generate, move |program, subject, tally| {
        let run = outcome(subject.version_of(ours), &checked(program)?, FUEL)?.ok_or(Flaw::Discard)?;
        let Outcome::Stuck(stuck) = run.outcome else { return Ok(()) };
        let Some((blame, untyped)) = stuck.blame.as_ref().and_then(|b| Some((b, b.charges_untyped()?)))
        else {
            return Ok(());
        };
        tally.note("premises met", name);
        require(untyped, &format!("under {}, the typed side is charged", ours.name()), || {
            let side = if blame.side() == Side::Value { "value" } else { "context" };
            let place =
                blame.crossing.explain_path(program.dialect).unwrap_or_else(|| "the value itself".to_owned());
            format!("the {side} of the conversion to {} answers for {place}", blame.crossing.to)
        })
    })
}
