//! What a property is.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use kafka_driver::Bench;
use kafka_sources::Language;
use kafka_translations::Semantics;

use crate::{Case, Dice, Tally, shrink};

/// The most candidates that shrinking one counterexample may test.
const SHRINK_BUDGET: usize = 20_000;

/// What the properties are about.
#[derive(Clone)]
#[non_exhaustive]
pub struct Subject {
    /// The semantics. A property about one of ours in particular uses the one here that has its name, if any.
    pub semantics: Vec<Arc<dyn Semantics>>,
    /// The front-ends.
    pub languages: Vec<Arc<dyn Language>>,
    /// Whether to generate only programs of the paper's calculus.
    pub pure: bool,
}

impl Subject {
    /// These semantics, with the built-in front-ends and the whole language.
    pub fn new(semantics: Vec<Arc<dyn Semantics>>) -> Self {
        Self { semantics, languages: Bench::default().languages().to_vec(), pure: false }
    }

    /// The semantics here that has the name of `ours`, or else that.
    pub(crate) fn version_of<'a>(&'a self, ours: &'a dyn Semantics) -> &'a dyn Semantics {
        self.semantics.iter().find(|known| known.name() == ours.name()).map_or(ours, |known| &**known)
    }
}

impl Default for Subject {
    /// The paper's four semantics.
    fn default() -> Self {
        Self::new(kafka_translations::paper())
    }
}

/// Why a program does not bear a property out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// It tests nothing, as when it is ill-typed.
    Discard,
    /// It is a counterexample.
    Broken {
        /// Which part of the property fails. Shrinking keeps this the same.
        kind: String,
        /// How it fails on this program.
        detail: String,
    },
}

impl Flaw {
    /// A counterexample.
    pub fn broken(kind: impl ToString, detail: impl ToString) -> Self {
        Self::Broken { kind: kind.to_string(), detail: detail.to_string() }
    }

    /// The same flaw, found under the semantics or in the language called `name`.
    pub(crate) fn under(self, name: &str) -> Self {
        match self {
            Self::Broken { kind, detail } => Self::Broken { kind: format!("under {name}, {kind}"), detail },
            other => other,
        }
    }
}

/// The verdict of a property on one program.
pub type Check = Result<(), Flaw>;

/// A claim about all programs, with a way to draw one.
#[derive(Clone)]
pub struct Property {
    name: &'static str,
    claim: &'static str,
    holds: bool,
    /// Its share of the programs, in a run of several properties.
    pub(crate) weight: usize,
    pub(crate) trial: Arc<dyn Trial>,
}

impl Property {
    /// The `claim` that `check` passes whatever `generate` makes. Both must be deterministic. While shrinking,
    /// `check` also gets ill-typed programs, which it must discard. A panic in it is a counterexample.
    pub fn new<C: Case>(
        name: &'static str,
        claim: &'static str,
        generate: impl Fn(&mut Dice, &Subject) -> C + Send + Sync + 'static,
        check: impl Fn(&C, &Subject, &mut Tally) -> Check + Send + Sync + 'static,
    ) -> Self {
        let trial = Arc::new(Typed { generate: Box::new(generate), check: Box::new(check) });
        Self { name, claim, holds: true, weight: 2, trial }
    }

    /// The same claim, as one that the fuzzer is expected to refute.
    pub fn known_false(self) -> Self {
        Self { holds: false, ..self }
    }

    pub(crate) fn weighing(self, weight: usize) -> Self {
        Self { weight, ..self }
    }

    /// Its name for `--property`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it says, in one line.
    pub fn claim(&self) -> &'static str {
        self.claim
    }

    /// Whether it is believed to be true.
    pub fn holds(&self) -> bool {
        self.holds
    }
}

/// A property, whatever its type of program.
pub(crate) trait Trial: Send + Sync {
    fn run(&self, seed: u64, subject: &Subject, tally: &mut Tally) -> Check;

    /// Shrinks the program of `seed`, which has a flaw of `kind`.
    fn shrink(&self, seed: u64, subject: &Subject, kind: &str) -> Shrunk;
}

pub(crate) struct Shrunk {
    pub text: String,
    pub extension: &'static str,
    pub verdict: Check,
}

type Generate<C> = dyn Fn(&mut Dice, &Subject) -> C + Send + Sync;
type Judge<C> = dyn Fn(&C, &Subject, &mut Tally) -> Check + Send + Sync;

struct Typed<C> {
    generate: Box<Generate<C>>,
    check: Box<Judge<C>>,
}

impl<C: Case> Typed<C> {
    fn judge(&self, case: &C, subject: &Subject, tally: &mut Tally) -> Check {
        catch_unwind(AssertUnwindSafe(|| (self.check)(case, subject, tally))).unwrap_or_else(|panic| {
            let message =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Flaw::broken("the code under test crashes", message.unwrap_or("it gave no message")))
        })
    }
}

impl<C: Case> Trial for Typed<C> {
    fn run(&self, seed: u64, subject: &Subject, tally: &mut Tally) -> Check {
        self.judge(&(self.generate)(&mut Dice::new(seed), subject), subject, tally)
    }

    fn shrink(&self, seed: u64, subject: &Subject, kind: &str) -> Shrunk {
        let judge = |case: &C| self.judge(case, subject, &mut Tally::default());
        let same = |case: &C| matches!(judge(case), Err(Flaw::Broken { kind: found, .. }) if found == kind);
        let case = shrink(&(self.generate)(&mut Dice::new(seed), subject), SHRINK_BUDGET, same);
        Shrunk { text: case.text(), extension: C::EXTENSION, verdict: judge(&case) }
    }
}
