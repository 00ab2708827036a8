//! The guarantees that a gradual type system may give, as tests that any semantics can take.

mod blame;
mod examinee;
mod gradual;
mod monitoring;
mod report;
mod soundness;

pub(crate) use examinee::Examinee;
use kafka_sources::syntax::Program;
pub use report::{Finding, Witness, classify};
pub(crate) use soundness::upcast;

use crate::properties::{AMPLE_FUEL, FUEL, require};
use crate::{Check, Dice, Property, Subject, Tally};

/// The heading under which a run counts the programs that a guarantee has said something about.
const MET: &str = "premises met";

/// A guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// Progress and preservation, and a typed program is stuck at no type.
    Soundness,
    /// The static half of the gradual guarantee.
    Static,
    /// The dynamic half.
    Dynamic,
    /// Types only add failures.
    Erasure,
    /// The blame theorem.
    Blame,
    /// After Greenman, Dimoulas and Felleisen, *Typed–Untyped Interactions*.
    CompleteMonitoring,
}

impl Guarantee {
    /// Every guarantee.
    pub const ALL: &[Self] =
        &[Self::Soundness, Self::Static, Self::Dynamic, Self::Erasure, Self::Blame, Self::CompleteMonitoring];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Soundness => "soundness",
            Self::Static => "static-guarantee",
            Self::Dynamic => "dynamic-guarantee",
            Self::Erasure => "erasure",
            Self::Blame => "blame",
            Self::CompleteMonitoring => "complete-monitoring",
        }
    }

    /// What it says, in one line.
    pub fn claim(self) -> &'static str {
        match self {
            Self::Soundness => {
                "an accepted program never goes wrong, and one without any or casts fails no check"
            }
            Self::Static => "an accepted program is still accepted once an annotation is made any",
            Self::Dynamic => "a program that runs is not stuck once an annotation is made any",
            Self::Erasure => "a program that runs gives the same value and output without its types",
            Self::Blame => "a failure at a boundary is charged to the untyped side",
            Self::CompleteMonitoring => "no value enters or leaves typed code along an unchecked channel",
        }
    }

    /// It holds of `program`. Complete monitoring says nothing of a program whose channels it does not know.
    fn check(self, program: &Program, examinee: &Examinee, subject: &Subject, tally: &mut Tally) -> Check {
        match self {
            Self::Soundness => soundness::holds(program, examinee, tally),
            Self::Static | Self::Dynamic => gradual::holds(self, program, examinee, tally),
            Self::Erasure => erasure(program, examinee, subject, tally),
            Self::Blame => blame::holds(program, examinee, tally),
            Self::CompleteMonitoring => Err(crate::Flaw::Discard),
        }
    }

    /// The properties that together test it.
    fn properties(self, examinee: &Examinee, pure: bool) -> Vec<Property> {
        let (name, claim, own) = (self.name(), self.claim(), examinee.clone());
        let on_any = instance(name, claim, &[self], examinee.clone(), move |dice, _| own.draw(dice, pure));
        match self {
            Self::Soundness => {
                vec![
                    on_any.weighing(8),
                    instance(name, claim, &[self], examinee.clone(), |dice, _| upcast(dice)),
                ]
            }
            Self::Static | Self::Dynamic | Self::Erasure => vec![on_any],
            Self::Blame => vec![on_any.weighing(60), blame::between_modules(examinee.clone()).weighing(1)],
            Self::CompleteMonitoring => vec![monitoring::property(examinee.clone())],
        }
    }
}

/// The `claim` that `examinee`, or the subject's semantics of that name, gives these `guarantees`.
pub(crate) fn instance(
    name: &'static str,
    claim: &'static str,
    guarantees: &[Guarantee],
    examinee: Examinee,
    draw: impl Fn(&mut Dice, &Subject) -> Program + Send + Sync + 'static,
) -> Property {
    let guarantees = guarantees.to_vec();
    Property::new(name, claim, draw, move |program, subject, tally| {
        let examinee = examinee.within(subject);
        guarantees.iter().try_for_each(|guarantee| guarantee.check(program, &examinee, subject, tally))
    })
}

/// Counts a program that `guarantee` has said something about.
fn met(guarantee: Guarantee, tally: &mut Tally) {
    tally.note(MET, guarantee.name());
}

/// A program that gives a value ends in the same way without its types.
fn erasure(program: &Program, examinee: &Examinee, subject: &Subject, tally: &mut Tally) -> Check {
    let (own, Some(eraser)) = (examinee.run(program, FUEL)?, examinee.erased(subject)) else { return Ok(()) };
    if !own.outcome.is_value() {
        return Ok(());
    }
    let Ok(erased) = eraser.run(program, AMPLE_FUEL) else { return Ok(()) };
    met(Guarantee::Erasure, tally);
    require(own == erased, "the outcome is not that of the erasure", || {
        format!("{own}, against {erased} under {}", eraser.name())
    })
    .map_err(|flaw| flaw.under(examinee.name()))
}
