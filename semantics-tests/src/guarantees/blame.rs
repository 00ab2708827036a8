//! The blame theorem. It applies to a semantics that traces a failure back to a boundary, or names a module.

use kafka_core::{CastKind, Outcome, Side, StuckKind};
use kafka_driver::{Bench, Options, System};
use kafka_sources::syntax::Program;

use super::examinee::Examinee;
use super::{Guarantee, met};
use crate::generate::channels::{Channel, Modules};
use crate::properties::{FUEL, checked, outcome, require};
use crate::{Case, Check, Flaw, Property, Tally};

/// At a boundary between ★ and another type, the untyped side is charged.
pub(super) fn holds(program: &Program, examinee: &Examinee, tally: &mut Tally) -> Check {
    let Examinee::Translation(semantics) = examinee else { return Err(Flaw::Discard) };
    let run = outcome(&**semantics, &checked(program)?, FUEL).ok().flatten().ok_or(Flaw::Discard)?;
    let Outcome::Stuck(stuck) = run.outcome else { return Ok(()) };
    // A cast that made no wrapper and ran in none is just a check that failed.
    let is_traced = |path: &[_]| stuck.kind == StuckKind::Cast(CastKind::Behavioral) || !path.is_empty();
    let Some(blame) = stuck.blame.as_ref().filter(|blame| is_traced(&blame.crossing.path)) else {
        return Ok(());
    };
    let Some(is_untyped) = blame.charges_untyped() else { return Ok(()) };
    met(Guarantee::Blame, tally);
    require(is_untyped, "the typed side is charged", || {
        let side = if blame.side() == Side::Value { "value" } else { "context" };
        let place =
            blame.crossing.explain_path(program.dialect).unwrap_or_else(|| "the value itself".to_owned());
        format!("the {side} of the conversion to {} answers for {place}", blame.crossing.to)
    })
    .map_err(|flaw| flaw.under(examinee.name()))
}

/// Where an untyped module breaks a promise to a typed one, the party that is named is not the typed one.
pub(super) fn between_modules(examinee: Examinee) -> Property {
    let (guarantee, bench) = (Guarantee::Blame, Bench::default());
    let draw = |dice: &mut _, _: &_| Modules(Channel::random(dice));
    Property::new(guarantee.name(), guarantee.claim(), draw, move |modules, _, tally| {
        let Examinee::Translation(semantics) = &examinee else { return Err(Flaw::Discard) };
        let system = System::Translation(semantics.clone());
        let document = bench.open("modules.rkt", modules.text().as_bytes(), None);
        let verdict = document.and_then(|it| bench.judge(&it, &system, &Options::default()));
        let blame = verdict.map_err(|_| Flaw::Discard)?.blame;
        let Some(party) = blame.and_then(|blame| blame.crossing.party) else { return Ok(()) };
        met(guarantee, tally);
        require(party != "typed", "the typed module is charged", || {
            format!("it is sent a string as {}", modules.0.describe())
        })
        .map_err(|flaw| flaw.under(examinee.name()))
    })
}
