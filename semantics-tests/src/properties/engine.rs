//! The fast engine against the reference interpreter, and collapsed chains of wrappers against literal ones.

use std::ops::ControlFlow;

use kafka_core::{Outcome, Program, Rules, Run};
use kafka_engine::Engine;
use kafka_translations::{Guarded, Racket, Semantics};

use super::soundness::aborted;
use super::{
    FUEL, checked, compile, core_program, core_rules, crossing_program, describe_fully, each_translation,
    execute, require, source_program, well_typed,
};
use crate::generate::{crossings, with_places};
use crate::{Check, Dice, Flaw, Property, Subject};

/// A call through a literal chain takes steps exponential in the order of the method.
const CHAIN_FUEL: u64 = 10 * FUEL;

/// For an `engine` that collects early, as [`Engine::tested`] makes it.
pub(crate) fn source(engine: Engine) -> Property {
    let claim = "the fast engine gives the reference's outcome, output, blame, steps and wrappers";
    let generate = |dice: &mut Dice, subject: &Subject| {
        let crosses = dice.chance(25) && subject.semantics.iter().any(|each| each.name() == Racket.name());
        with_places(if crosses {
            crossing_program(dice, &Racket, subject.pure)
        } else {
            source_program(dice, subject)
        })
    };
    Property::new("engine", claim, generate, move |program, subject, _| {
        each_translation(program, subject, |semantics, core| agrees(engine, core, &semantics.rules(), FUEL))
    })
}

pub(crate) fn core() -> Property {
    Property::new("core-engine", "so it does on core programs", core_program, |program, subject, _| {
        well_typed(program)
            .and_then(|()| agrees(Engine::default().tested::<()>(), program, &core_rules(subject), FUEL))
    })
}

/// The two agree at the end, and also when the fuel runs out on the way.
pub(super) fn agrees(engine: Engine, program: &Program, rules: &Rules, fuel: u64) -> Check {
    let on = |fuel| {
        let (literal, fast) = (execute(program, rules.clone(), fuel)?, run(engine, program, rules, fuel)?);
        same(&literal, &fast, "the engine")?;
        require(literal.quirks == fast.quirks, "the engine sees other quirks", || {
            format!("{:?} becomes {:?}", literal.quirks, fast.quirks)
        })?;
        require(literal.counts == fast.counts, "the engine counts differently", || {
            format!("on fuel {fuel}, {:?} becomes {:?}", literal.counts, fast.counts)
        })
        .map(|()| literal.counts.steps)
    };
    let steps = on(fuel)?;
    [steps / 2, steps].into_iter().try_for_each(|fuel| on(fuel).map(drop))
}

/// For an `engine` that collapses.
pub(crate) fn collapse(engine: Engine) -> Property {
    let claim = "--collapse gives the outcome, output and blame of the literal chain of wrappers";
    let generate = |dice: &mut Dice, subject: &Subject| {
        let length = 3 + dice.below(7);
        with_places(match dice.below(8) {
            0 => crossing_program(dice, &Racket, subject.pure),
            1 => crossings::random(dice, 1, length),
            _ => crossings::random(dice, 2, length),
        })
    };
    Property::new("collapse", claim, generate, move |program, subject, tally| {
        let semantics: &dyn Semantics = subject.version_of(&Guarded);
        let (core, rules) = (compile(semantics, &checked(program)?).ok_or(Flaw::Discard)?, semantics.rules());
        let literal = execute(&core, rules.clone(), CHAIN_FUEL)?;
        if literal.outcome == Outcome::OutOfFuel {
            return Ok(());
        }
        let collapsed = run(engine, &core, &rules, 2 * CHAIN_FUEL)?;
        if collapsed.counts.steps < literal.counts.steps {
            tally.note("premises met", "collapse");
        }
        same(&literal, &collapsed, "collapsing").map_err(|flaw| flaw.under(semantics.name()))
    })
}

fn run(engine: Engine, program: &Program, rules: &Rules, fuel: u64) -> Result<Run, Flaw> {
    engine.fuel(Some(fuel)).run(program, rules, &mut |_| ControlFlow::Continue(())).map_err(aborted)
}

fn same(literal: &Run, other: &Run, what: &str) -> Check {
    let (before, after) = (describe_fully(Some(literal)), describe_fully(Some(other)));
    require(before == after, &format!("{what} changes the outcome"), || format!("{before} becomes {after}"))?;
    require(literal.outcome == other.outcome, &format!("{what} changes the blame or the reason"), || {
        format!("{:?} becomes {:?}", literal.outcome, other.outcome)
    })
}
