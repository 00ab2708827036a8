//! The properties of KafKa and its translations, and what they share: drawing a program, and running it.

pub(crate) mod casts;
pub(crate) mod engine;
pub(crate) mod instances;
pub(crate) mod relations;
pub(crate) mod soundness;
pub(crate) mod subtyping;
pub(crate) mod syntax;
pub(crate) mod wide;

use kafka_core::{Machine, Outcome, Program, Rules, Run};
use kafka_engine::Engine;
use kafka_sources::{Checked, syntax as source};
use kafka_translations::Semantics;

use crate::generate::{self, crossings};
use crate::{Check, Config, Dice, Flaw, Property, Subject};

/// The steps that a generated program gets. Few that need more ever end.
pub(crate) const FUEL: u64 = 200;
/// The steps in which one semantics must catch up with what another did on [`FUEL`].
pub(crate) const AMPLE_FUEL: u64 = 50 * FUEL;

/// The properties of KafKa and its translations, including the claims that are known to be false.
pub fn properties() -> Vec<Property> {
    let mut all = vec![soundness::source(), soundness::core(), soundness::translation()];
    all.extend([casts::wrappers(), casts::source(), casts::core()]);
    all.extend([subtyping::core(subtyping::reference), subtyping::source()]);
    all.extend([syntax::core(Program::to_string), syntax::source(), syntax::languages(None)]);
    all.extend(relations::all());
    all.extend(instances::all());
    all.extend([
        engine::source(Engine::default().tested::<()>()),
        engine::core(),
        engine::collapse(Engine::default().collapse(true)),
    ]);
    all.extend(wide::all());
    all
}

/// A source program that all of `semantics` accept or, a third of the time, that one of them does.
pub(crate) fn program_for(dice: &mut Dice, semantics: &[&dyn Semantics], pure: bool) -> source::Program {
    let one = dice.choose(semantics).filter(|_| dice.chance(33));
    let relations = one.map_or(semantics, std::slice::from_ref).iter().map(|&each| each.convertibility());
    generate::source::program(dice, &Config { pure, ..Config::new(relations) })
}

pub(crate) fn source_program(dice: &mut Dice, subject: &Subject) -> source::Program {
    program_for(dice, &subject.semantics.iter().map(|each| &**each).collect::<Vec<_>>(), subject.pure)
}

/// A source program for `semantics`, or as often one that only crosses boundaries.
pub(crate) fn crossing_program(dice: &mut Dice, semantics: &dyn Semantics, pure: bool) -> source::Program {
    if dice.chance(50) {
        return program_for(dice, &[semantics], pure);
    }
    crossings::any(dice)
}

/// The rules for core programs: those of the first semantics, with the casts of the others.
fn core_rules(subject: &Subject) -> Rules {
    let rules = subject.semantics.iter().map(|semantics| semantics.rules());
    rules.reduce(|first, other| first.with_casts_of(&other)).unwrap_or_default()
}

fn core_program(dice: &mut Dice, subject: &Subject) -> Program {
    let mut kinds: Vec<_> = core_rules(subject).kinds().collect();
    kinds.sort_unstable();
    generate::core::program(dice, subject.pure, &kinds)
}

pub(crate) fn checked(program: &source::Program) -> Result<Checked, Flaw> {
    kafka_sources::check(program).map_err(|_| Flaw::Discard)
}

pub(crate) fn well_typed(program: &Program) -> Check {
    kafka_core::Checker::default().program(program).map(drop).map_err(|_| Flaw::Discard)
}

/// The translation of a program, unless `semantics` rejects it.
fn compile(semantics: &dyn Semantics, checked: &Checked) -> Option<Program> {
    kafka_translations::compile(semantics, checked).ok()
}

/// Checks the translation under each semantics that accepts the program. If none does, it is a discard.
fn each_translation(
    program: &source::Program,
    subject: &Subject,
    mut check: impl FnMut(&dyn Semantics, &Program) -> Check,
) -> Check {
    let (checked, mut verdict) = (checked(program)?, Err(Flaw::Discard));
    for semantics in &subject.semantics {
        if let Some(core) = compile(&**semantics, &checked) {
            verdict = Ok(check(&**semantics, &core).map_err(|flaw| flaw.under(semantics.name()))?);
        }
    }
    verdict
}

/// The run of a core program, without checks along the way.
fn execute(program: &Program, rules: Rules, fuel: u64) -> Result<Run, Flaw> {
    Machine::with_rules(program, rules).run(Some(fuel)).map_err(soundness::aborted)
}

/// The run of a source program, or `None` if `semantics` rejects it.
pub(crate) fn outcome(semantics: &dyn Semantics, checked: &Checked, fuel: u64) -> Result<Option<Run>, Flaw> {
    let run = compile(semantics, checked).map(|core| execute(&core, semantics.rules(), fuel));
    run.transpose().map_err(|flaw| flaw.under(semantics.name()))
}

/// An outcome as an `expect` line has it.
fn describe(run: Option<&Run>) -> String {
    match run.map(|run| &run.outcome) {
        None => "rejected".to_owned(),
        Some(Outcome::Value(value)) => format!("value {value}"),
        Some(Outcome::Stuck(stuck)) => format!("stuck {}", stuck.kind),
        Some(_) => "out-of-fuel".to_owned(),
    }
}

/// The same, with what was printed.
fn describe_fully(run: Option<&Run>) -> String {
    let output = run.map(|run| &run.output).filter(|output| !output.is_empty());
    describe(run) + &output.map(|output| format!(" after printing {output:?}")).unwrap_or_default()
}

pub(crate) fn is_value(run: &Run) -> bool {
    matches!(run.outcome, Outcome::Value(_))
}

pub(crate) fn is_stuck(run: &Run) -> bool {
    matches!(run.outcome, Outcome::Stuck(_))
}

/// `Ok` if `holds`, and otherwise a counterexample of this `kind`.
pub(crate) fn require(holds: bool, kind: &str, detail: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(Flaw::broken(kind, detail())) }
}
