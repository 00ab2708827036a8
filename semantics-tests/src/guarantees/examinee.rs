//! A semantics of either kind, as the guarantees see it: a source program goes in, and an ending comes out.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use kafka_driver::{Bench, Options, Outcome, System};
use kafka_sources::syntax::Program;
use kafka_translations::{Semantics, TypeScript};

use super::upcast;
use crate::generate::channels::Channel;
use crate::generate::crossings;
use crate::properties::{checked, crossing_program, outcome};
use crate::{Dice, Flaw, Subject};

/// The extension of the language in which a semantics that is no translation is given a program.
const FOREIGN: &str = "ts";

#[derive(Clone)]
pub(crate) enum Examinee {
    Translation(Arc<dyn Semantics>),
    /// A checker and an interpreter of its own, and the bench that it is on.
    Standalone(Arc<Bench>, System),
}

/// How a program ends, and what it has printed.
#[derive(PartialEq)]
pub(crate) struct Ending {
    pub outcome: Outcome,
    output: String,
}

impl Ending {
    pub fn is_stuck(&self) -> bool {
        matches!(self.outcome, Outcome::Stuck(_))
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.outcome)?;
        if self.output.is_empty() { Ok(()) } else { write!(f, " after printing {:?}", self.output) }
    }
}

impl Examinee {
    pub fn of(semantics: impl Semantics + 'static) -> Self {
        Self::Translation(Arc::new(semantics))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Translation(semantics) => semantics.name(),
            Self::Standalone(_, system) => system.name(),
        }
    }

    /// The semantics of `subject` that has its name, or else itself.
    pub fn within(&self, subject: &Subject) -> Self {
        let own = subject.semantics.iter().find(|known| known.name() == self.name());
        own.map_or_else(|| self.clone(), |own| Self::Translation(own.clone()))
    }

    /// The semantics that runs the same programs without their types, unless that is this one.
    pub fn erased(&self, subject: &Subject) -> Option<Self> {
        match self {
            Self::Translation(_) => Some(Self::of(TypeScript).within(subject)),
            Self::Standalone(bench, System::Standalone(own)) => {
                Some(Self::Standalone(bench.clone(), bench.find(own.unchecked()?).ok()?))
            }
            Self::Standalone(..) => None,
        }
    }

    /// A program that it is likely to accept.
    pub fn draw(&self, dice: &mut Dice, pure: bool) -> Program {
        let channel = |dice: &mut Dice| {
            let mut channel = Channel::random(dice);
            channel.is_honest = dice.chance(50);
            channel.program()
        };
        match (self, dice.below(10)) {
            (_, 0..3) => {
                let mut program = crossings::upward(dice);
                program.classes.iter_mut().filter(|_| pure).for_each(|class| class.implements.clear());
                program
            }
            (Self::Translation(_), 3) if !pure => channel(dice),
            (Self::Translation(semantics), _) => crossing_program(dice, &**semantics, pure),
            (Self::Standalone(..), 3..6) if !pure => upcast(dice),
            (Self::Standalone(..), 6..9) if !pure => channel(dice),
            (Self::Standalone(..), _) => crossings::any(dice),
        }
    }

    /// The extension and the text of a file in which it reads `program`.
    pub fn file(&self, program: &Program) -> Option<(&'static str, String)> {
        match self {
            Self::Translation(_) => Some(("source", program.to_string())),
            Self::Standalone(bench, _) => {
                Some((FOREIGN, bench.language("", Some(FOREIGN)).ok()??.print(program).ok()?))
            }
        }
    }

    /// How `program` ends within `fuel`. One that the semantics does not cover tests nothing, and nor does one on
    /// which it breaks down: that is for `soundness` to report.
    pub fn ending(&self, program: &Program, fuel: u64) -> Result<Ending, Flaw> {
        let checked = checked(program)?;
        let run = || match self {
            Self::Translation(semantics) => {
                let Some(run) = outcome(&**semantics, &checked, fuel).ok()? else {
                    return Some(Ending { outcome: Outcome::Rejected, output: String::new() });
                };
                let outcome = match run.outcome {
                    kafka_core::Outcome::Value(value) => Outcome::Value(value.to_string()),
                    kafka_core::Outcome::Stuck(stuck) => Outcome::Stuck(stuck.kind.to_string()),
                    _ => Outcome::OutOfFuel,
                };
                Some(Ending { outcome, output: run.output })
            }
            Self::Standalone(bench, system) => {
                let (mut options, (extension, text)) = (Options::default(), self.file(program)?);
                options.fuel = Some(fuel);
                let document = bench.open("program", text.as_bytes(), Some(extension)).ok()?;
                let verdict = bench.judge(&document, system, &options).ok()?;
                (verdict.outcome != Outcome::Unsupported)
                    .then_some(Ending { outcome: verdict.outcome, output: verdict.output })
            }
        };
        catch_unwind(AssertUnwindSafe(run)).ok().flatten().ok_or(Flaw::Discard)
    }

    /// The same, for a program that tests nothing if it is rejected.
    pub fn run(&self, program: &Program, fuel: u64) -> Result<Ending, Flaw> {
        Some(self.ending(program, fuel)?).filter(|it| it.outcome != Outcome::Rejected).ok_or(Flaw::Discard)
    }
}
