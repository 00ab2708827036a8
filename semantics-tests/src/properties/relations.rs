//! How the semantics relate: the claims that hold, and those that only look true.

use std::sync::LazyLock;

use kafka_core::{CastKind, Outcome, Run, StructuralCast, StuckKind};
use kafka_sources::syntax::Program;
use kafka_translations::{Racket, Semantics, Thorn, Transient, TypeScript};

use super::{
    AMPLE_FUEL, FUEL, checked, crossing_program, describe, describe_fully, is_stuck, is_value, outcome,
    program_for, require, source_program,
};
use crate::guarantees::Guarantee::{Dynamic, Static};
use crate::guarantees::{Examinee, instance};
use crate::variant::Variant;
use crate::{Check, Dice, Flaw, Property, Subject};

pub(crate) fn all() -> Vec<Property> {
    let runs = "a program that runs is not stuck once an annotation is made any";
    let accepted = "an accepted program is not rejected once an annotation is made any";
    let false_claims = [
        permits(
            "thorn-implies-racket",
            "what runs under Thorn is not stuck under Typed Racket",
            in_paper,
            &[&Thorn],
            &Racket,
        ),
        instance("racket-dynamic-guarantee", runs, &[Dynamic], Examinee::of(Racket), in_paper),
        instance("thorn-dynamic-guarantee", runs, &[Dynamic], Examinee::of(Thorn), in_paper),
        instance("typescript-static-guarantee", accepted, &[Static], Examinee::of(TypeScript), in_paper),
        instance("thorn-static-guarantee", accepted, &[Static], Examinee::of(Thorn), in_paper),
        instance("racket-static-guarantee", accepted, &[Static], Examinee::of(Racket), in_paper),
        thorn_upcasts(),
    ];
    let true_claims = [erasure(), transparency(), transient_runs(), transient_guarantee()];
    true_claims.into_iter().chain(false_claims.map(Property::known_false)).collect()
}

type Draw = fn(&mut Dice, &Subject) -> Program;

/// The false claims are about the paper's calculus, and are refuted inside it.
fn in_paper(dice: &mut Dice, _: &Subject) -> Program {
    crossing_program(dice, &Racket, true)
}

pub(crate) fn erasure() -> Property {
    let claim = "if any semantics gives a value, TypeScript gives the same value and prints the same";
    as_typescript("erasure", claim, is_value)
}

pub(crate) fn transparency() -> Property {
    let claim = "if any semantics is stuck other than at a cast, TypeScript is stuck in the same way";
    as_typescript("transparency", claim, fails_elsewhere)
}

pub(super) fn fails_elsewhere(run: &Run) -> bool {
    matches!(&run.outcome, Outcome::Stuck(stuck) if !matches!(stuck.kind, StuckKind::Cast(_)))
}

/// The semantics that have no operators of their own.
pub(super) fn plain(subject: &Subject) -> impl Iterator<Item = &dyn Semantics> {
    subject
        .semantics
        .iter()
        .map(|it| &**it)
        .filter(|it| !it.discipline().is_some_and(|it| it.operator.is_some() && it.modules.is_none()))
}

/// A run that meets the `premise` ends as it does under TypeScript.
fn as_typescript(name: &'static str, claim: &'static str, premise: fn(&Run) -> bool) -> Property {
    Property::new(name, claim, source_program, move |program, subject, tally| {
        ends_as_typescript(program, subject, plain(subject), premise, FUEL, &mut || {
            tally.note("premises met", name)
        })
    })
}

pub(super) fn ends_as_typescript<'a>(
    program: &Program,
    subject: &Subject,
    chosen: impl Iterator<Item = &'a dyn Semantics>,
    premise: fn(&Run) -> bool,
    fuel: u64,
    met: &mut dyn FnMut(),
) -> Check {
    let (checked, mut verdict) = (checked(program)?, Err(Flaw::Discard));
    for semantics in chosen {
        let Some(run) = outcome(semantics, &checked, fuel)? else { continue };
        verdict = Ok(());
        if premise(&run)
            && let Some(erased) = outcome(subject.version_of(&TypeScript), &checked, AMPLE_FUEL)?
        {
            met();
            let (own, erased) = (describe_fully(Some(&run)), describe_fully(Some(&erased)));
            require(own == erased, "the outcome is not TypeScript's", || format!("{own}, against {erased}"))
                .map_err(|flaw| flaw.under(semantics.name()))?;
        }
    }
    verdict
}

pub(crate) fn transient_runs() -> Property {
    let claim = "what runs under Thorn or Typed Racket is not stuck under Transient";
    permits(
        "transient-runs",
        claim,
        |dice, subject| crossing_program(dice, &Racket, subject.pure),
        &[&Thorn, &Racket],
        &Transient,
    )
}

/// What gives a value under one of the `strict` is not stuck under `lax`.
fn permits(
    name: &'static str,
    claim: &'static str,
    generate: Draw,
    strict: &'static [&'static dyn Semantics],
    lax: &'static dyn Semantics,
) -> Property {
    Property::new(name, claim, generate, move |program, subject, tally| {
        let checked = checked(program)?;
        let run = outcome(subject.version_of(lax), &checked, FUEL)?.ok_or(Flaw::Discard)?;
        for other in strict.iter().map(|&other| subject.version_of(other)) {
            if let Some(value) = outcome(other, &checked, FUEL)?.filter(is_value) {
                tally.note("premises met", name);
                let kind = format!("it runs under {} and is stuck under {}", other.name(), lax.name());
                require(!is_stuck(&run), &kind, || {
                    format!("{}, against {}", describe(Some(&value)), describe(Some(&run)))
                })?;
            }
        }
        Ok(())
    })
}

pub(crate) fn transient_guarantee() -> Property {
    let claim = "under Transient, making an annotation any never makes a program rejected or stuck";
    let draw = |dice: &mut Dice, subject: &Subject| crossing_program(dice, &Transient, subject.pure);
    instance("transient-guarantee", claim, &[Static, Dynamic], Examinee::of(Transient), draw).weighing(1)
}

/// Thorn's translation, with a cast of its own kind wherever one stands for a source upcast.
fn thorn_upcasts() -> Property {
    static UPCAST: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("upcast".into()));
    let marked = Variant::of(Thorn).cast(*UPCAST, StructuralCast).convert(|tr, e, t| {
        (tr.is_subtype(e.ty, t) && !tr.is_core_subtype(e.ty, t)).then(|| tr.cast(*UPCAST, e, t))
    });
    let claim = "under Thorn, a conversion that is a source upcast never fails";
    let generate = |dice: &mut Dice, _: &Subject| program_for(dice, &[&Thorn], true);
    Property::new("thorn-upcasts", claim, generate, move |program, _, _| {
        match outcome(&marked, &checked(program)?, FUEL)?.ok_or(Flaw::Discard)?.outcome {
            Outcome::Stuck(stuck) if stuck.kind == StuckKind::Cast(*UPCAST) => {
                Err(Flaw::broken("under thorn, an upcast fails", stuck.reason.explain(program.dialect)))
            }
            _ => Ok(()),
        }
    })
}
