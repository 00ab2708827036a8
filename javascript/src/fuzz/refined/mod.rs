//! The theorems of two-phase typing and of Refined TypeScript, and their planted bugs.

mod planted;
mod programs;
mod queries;
mod standards;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use kafka_driver::{Options, Outcome, Verdict};
use kafka_semantics_tests::{Check, Flaw, Mutant, Property, Tally};
use kafka_smt::{Answer, Embedded, Term};
use planted::{Bug, NONE, edit, omit, rule};
use standards::{Operations, Refinements, Versions};

use super::source::Source;
use super::watch::{bounds, read};
use crate::checkers::refined::fixpoint::{Prover, Solution};
use crate::checkers::refined::monitor::Safety;
use crate::checkers::refined::problem::Cause;
use crate::checkers::refined::target::{DEAD_CAST, ILL_TYPED};
use crate::checkers::refined::{self, Checked, Dialect, Rules, logic};
use crate::checkers::standard::{Ending, Standard, hold};
use crate::machine::{self, Audience};
use crate::semantics::Semantics;
use crate::syntax::tree::Program;
use Dialect::{Rsc, TwoPhase};

/// A program that has passed the first phase.
struct Subject {
    program: Program,
    checked: Checked,
}

fn options() -> Options {
    let mut options = bounds();
    options.fuel = Some(5_000);
    options
}

fn failure(reason: String) -> Flaw {
    Flaw::broken("the solver fails", reason)
}

/// The verdict of a run that does not go wrong by `standard`, unless it makes a number that is too large.
fn right<'p>(program: &'p Program, standard: &mut dyn Standard<'p>) -> Result<Option<Box<Verdict>>, Flaw> {
    match hold(program, &options(), standard) {
        Ending::Wrong(error) => Err(Flaw::broken("the run goes wrong", error.message)),
        Ending::Blameless(Some(verdict)) if matches!(&verdict.outcome, Outcome::Stuck(kind) if kind != machine::EXCEPTION) => {
            Err(Flaw::broken("the run throws", &verdict.diagnostics[0].message))
        }
        Ending::Blameless(verdict) => Ok(verdict),
        Ending::Excused => Ok(None),
    }
}

fn ends_with(verdict: &Verdict, error: &str) -> bool {
    verdict.diagnostics.first().is_some_and(|it| it.message.ends_with(error))
}

fn unless(holds: bool, kind: &str) -> Check {
    if holds { Ok(()) } else { Err(Flaw::broken(kind, "on this program")) }
}

impl Subject {
    fn new(text: &str, dialect: Dialect, bug: Bug) -> Result<Self, Flaw> {
        let program = read(Semantics::Refined(dialect, None), text)?;
        let mut checked = refined::elaborate(&program, dialect, bug.rules).map_err(|_| Flaw::Discard)?;
        (bug.edit)(&mut checked, &program);
        Ok(Self { program, checked })
    }

    /// The solution, if the program is accepted.
    fn proof(&self) -> Result<Option<Solution>, Flaw> {
        let mut solver = Embedded;
        let (mut prover, problem) = (Prover::new(&mut solver, self.checked.rules), &self.checked.problem);
        let solution = prover.solve(problem).map_err(failure)?;
        let (invalid, undecided) = prover.unproved(problem, &solution).map_err(failure)?;
        Ok((invalid.is_empty() && undecided.is_none()).then_some(solution))
    }

    /// Does `test` if the program is accepted without notes, and counts that.
    fn if_accepted(&self, tally: &mut Tally, test: impl FnOnce(&Solution) -> Check) -> Check {
        let proof = self.proof()?;
        let is_trusted = !self.checked.notes.is_empty();
        tally.note(
            "programs with refinements",
            if proof.is_none() {
                "rejected"
            } else if is_trusted {
                "accepted with notes"
            } else {
                "accepted"
            },
        );
        proof.filter(|_| !is_trusted).map_or(Ok(()), |solution| test(&solution))
    }

    fn watched(&self) -> Result<Option<Box<Verdict>>, Flaw> {
        right(&self.program, &mut Safety::new(&self.checked.elaboration))
    }

    fn plain(&self) -> Result<Verdict, Flaw> {
        let audience =
            Audience { print: &mut |_| ControlFlow::Continue(()), trace: None, monitor: None, hook: None };
        machine::run(&self.program, &options(), audience).map_err(|_| Flaw::Discard)
    }

    /// The run of the text that `translate` prints, unless that fails an assertion or divides by zero.
    fn target(&self, is_typed: bool) -> Result<Option<Box<Verdict>>, Flaw> {
        let text = self.checked.text(&self.program, is_typed);
        let target = read(Semantics::Refined(Rsc, None), &text)
            .map_err(|_| Flaw::broken("the target cannot be read", &text))?;
        match right(&target, &mut Operations(Safety::new(&Default::default()))) {
            Err(Flaw::Broken { detail, .. }) if detail.ends_with("fails") || detail.ends_with("by zero") => {
                Ok(None)
            }
            ending => ending,
        }
    }
}

type Test = fn(&Subject, &mut Tally) -> Check;

fn two_phase_soundness(it: &Subject, tally: &mut Tally) -> Check {
    it.if_accepted(tally, |_| {
        unless(
            it.watched().and(it.target(false))?.is_none_or(|it| !ends_with(&it, DEAD_CAST)),
            "the target reaches a dead cast",
        )
    })
}

fn consistency(it: &Subject, tally: &mut Tally) -> Check {
    let (source, Some(target)) = (it.plain()?, it.target(false)?) else { return Ok(()) };
    let stops = ends_with(&target, DEAD_CAST) || target.outcome == Outcome::OutOfFuel;
    tally.note(
        "runs of a target",
        if ends_with(&target, DEAD_CAST) { "dead cast" } else { target.outcome.word() },
    );
    let is_alike = if stops {
        source.output.starts_with(&target.output)
    } else {
        (&source.outcome, &source.output) == (&target.outcome, &target.output)
    };
    unless(is_alike, "the target does not run as the source does")
}

fn refinements_hold(it: &Subject, tally: &mut Tally) -> Check {
    it.if_accepted(tally, |solution| {
        right(&it.program, &mut Refinements { tables: &it.checked.elaboration, solution, calls: Vec::new() })
            .map(drop)
    })
}

/// Each `{number | ..}` becomes `number`.
fn ignores_refinements(it: &Subject, _: &mut Tally) -> Check {
    let mut parts = it.program.text.split("{number |");
    let erased = parts.next().unwrap_or_default().to_owned()
        + &parts
            .map(|part| format!("number{}", part.split_once('}').map_or("", |it| it.1)))
            .collect::<String>();
    let erased = Subject::new(&erased, TwoPhase, NONE)?;
    unless(
        erased.checked.text(&erased.program, false) == it.checked.text(&it.program, false),
        "the target changes",
    )
}

fn fixpoint(it: &Subject, _: &mut Tally) -> Check {
    let (problem, rules) = (&it.checked.problem, it.checked.rules);
    let solution = Prover::new(&mut Embedded, rules).solve(problem).map_err(failure)?;
    for condition in problem.conditions.iter().filter(|it| logic::unknown(&it.goal).is_some()) {
        let answer = Prover::new(&mut Embedded, rules).decide(condition, &solution).map_err(failure)?;
        unless(!matches!(answer, Answer::Sat(_)), "the solution breaks a condition")?;
    }
    let backwards = Prover::new(&mut Embedded, Rules { next: BTreeSet::pop_last, ..rules })
        .solve(problem)
        .map_err(failure)?;
    unless(backwards == solution, "the solution depends on the order")?;
    let more = Subject::new(
        &format!("{}/*@ qualif Next(v: int, x: int): v = x + 1 */", it.program.text),
        Rsc,
        rule(rules),
    )?;
    unless(it.proof()?.is_none() || more.proof()?.is_some(), "another qualifier loses the program")
}

/// Each with its dialect and its claim. Those from `FALSE` on do not hold.
const THEOREMS: [(&str, Dialect, &str, Test); 14] = [
    (
        "two-phase-soundness",
        TwoPhase,
        "a program that two-phase accepts never goes wrong, as source or as target",
        two_phase_soundness,
    ),
    (
        "two-phase-consistency",
        TwoPhase,
        "a target runs as its source does, or stops at a dead cast",
        consistency,
    ),
    (
        "two-phase-correspondence",
        TwoPhase,
        "in a target, each value is of a kind of its basic type",
        |it, _| unless(it.target(true)?.is_none_or(|it| !ends_with(&it, ILL_TYPED)), ILL_TYPED),
    ),
    (
        "two-phase-refinements-hold",
        TwoPhase,
        "under two-phase, each argument and result meets its refinement",
        refinements_hold,
    ),
    (
        "two-phase-ignores-refinements",
        TwoPhase,
        "erasing the refinements leaves the target as it is",
        ignores_refinements,
    ),
    ("two-phase-within-rsc", TwoPhase, "rsc accepts whatever two-phase accepts", |it, tally| {
        it.if_accepted(tally, |_| {
            unless(
                Subject::new(&it.program.text, Rsc, NONE)
                    .and_then(|it| it.proof())
                    .is_ok_and(|it| it.is_some()),
                "rsc rejects it",
            )
        })
    }),
    ("rsc-soundness", Rsc, "a program that rsc accepts without notes never goes wrong", |it, tally| {
        it.if_accepted(tally, |_| it.watched().map(drop))
    }),
    (
        "rsc-refinements-hold",
        Rsc,
        "under rsc, each argument, result, variable, element and field meets its refinement",
        refinements_hold,
    ),
    (
        "rsc-casts-erase",
        Rsc,
        "under rsc, a run that checks its casts prints and ends as the plain one does",
        |it, tally| {
            it.if_accepted(tally, |_| {
                let plain = it.plain()?;
                unless(
                    it.watched()?.is_none_or(|it| (it.outcome, it.output) == (plain.outcome, plain.output)),
                    "the runs differ",
                )
            })
        },
    ),
    (
        "rsc-ssa",
        Rsc,
        "a variable holds what was last given to the version that SSA names there",
        |it, tally| {
            it.if_accepted(tally, |_| {
                right(
                    &it.program,
                    &mut Versions { tables: &it.checked.elaboration, latest: Default::default() },
                )
                .map(drop)
            })
        },
    ),
    (
        "rsc-fixpoint",
        Rsc,
        "the inferred refinements meet every condition, in any order, and more qualifiers lose no program",
        fixpoint,
    ),
    ("two-phase-wrong-iff", TwoPhase, "a target goes wrong only if its source does", |it, _| {
        unless(
            it.watched().is_err() || it.target(false)?.is_none_or(|it| !ends_with(&it, DEAD_CAST)),
            "only the target goes wrong",
        )
    }),
    (
        "two-phase-bot-as-printed",
        TwoPhase,
        "two-phase is sound if the dead cast of a function asks only for a result of `false`",
        two_phase_soundness,
    ),
    (
        "rsc-soundness-with-notes",
        Rsc,
        "a program that rsc accepts never goes wrong, whatever it trusts",
        |it, _| it.proof()?.map_or(Ok(()), |_| it.watched().map(drop)),
    ),
];
const FALSE: usize = 11;

fn property(name: &str, bug: Bug) -> Property {
    let (name, dialect, claim, test) =
        THEOREMS.into_iter().find(|it| it.0 == name).expect("it names a theorem");
    let check = move |source: &Source, _: &_, tally: &mut Tally| {
        test(&Subject::new(&source.text, dialect, bug)?, tally)
    };
    Property::new(name, claim, move |dice, _| programs::program(dice, dialect), check)
}

pub(super) fn properties() -> impl Iterator<Item = Property> {
    let theorem = |(at, name): (usize, &str)| {
        let property =
            property(name, if name.ends_with("as-printed") { edit(planted::printed_bot) } else { NONE });
        if at < FALSE { property } else { property.known_false() }
    };
    THEOREMS.into_iter().map(|it| it.0).enumerate().map(theorem).chain(queries::properties())
}

pub(super) fn mutants() -> impl Iterator<Item = Mutant> {
    let (ours, sound, safe) = (Rules::OURS, "two-phase-soundness", "rsc-soundness");
    [
        (
            "two-phase-free-casts",
            "a dead cast makes no condition",
            sound,
            edit(|it, _| omit(it, Cause::Dead)),
        ),
        (
            "two-phase-else-assumes-test",
            "the `else` arm assumes the test",
            sound,
            rule(Rules { otherwise: Term::clone, ..ours }),
        ),
        ("two-phase-first-clone", "only the first clone is verified", sound, edit(planted::first_clone_only)),
        (
            "two-phase-first-signature",
            "a call takes the first signature, and converts no argument",
            "two-phase-consistency",
            edit(planted::first_signature),
        ),
        (
            "two-phase-dropped-member",
            "a member that does not fit is dropped, with no dead cast",
            "two-phase-correspondence",
            edit(planted::dropped_member),
        ),
        (
            "two-phase-covariant-parameters",
            "S-Fun compares parameters along the direction",
            "two-phase-refinements-hold",
            rule(Rules { parameters: |[a, b]| [b, a], ..ours }),
        ),
        (
            "two-phase-tag-of-null",
            "the tag of `null` is \"undefined\"",
            sound,
            rule(Rules { null_tag: "undefined", ..ours }),
        ),
        (
            "two-phase-declared-count",
            "`arguments.length` counts the declared parameters",
            sound,
            rule(Rules { count: |_, declared| declared, ..ours }),
        ),
        (
            "rsc-no-back-edge",
            "the back edge of a loop is not checked",
            safe,
            edit(|it, _| omit(it, Cause::BackEdge)),
        ),
        (
            "rsc-index-at-length",
            "an index may equal the length",
            safe,
            rule(Rules { is_within: Term::at_most, ..ours }),
        ),
        (
            "rsc-shared-as-local",
            "a shared variable is treated as local",
            safe,
            rule(Rules { is_shared: |_| false, ..ours }),
        ),
        (
            "rsc-stable-mutable-field",
            "a read of a mutable field is a term",
            safe,
            rule(Rules { is_stable: |_| true, ..ours }),
        ),
        (
            "rsc-covariant-arrays",
            "mutable arrays are covariant",
            "rsc-refinements-hold",
            rule(Rules { is_covariant: |_| true, ..ours }),
        ),
        (
            "rsc-unchecked-return",
            "a constructor's early `return` checks no field",
            safe,
            edit(planted::unchecked_return),
        ),
        ("rsc-copied-unique", "a unique variable may be copied", safe, edit(|it, _| omit(it, Cause::Copy))),
        (
            "rsc-no-requeue",
            "the fixpoint does not queue dependants",
            "rsc-fixpoint",
            rule(Rules { requeue: |_, _| (), ..ours }),
        ),
    ]
    .into_iter()
    .map(|(name, fault, theorem, bug)| Mutant::new(name, fault, property(theorem, bug)))
}
