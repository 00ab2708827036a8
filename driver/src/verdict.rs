//! What a semantics says of a program.

use std::fmt;

use kafka_core::text::count;
use kafka_core::{Blame, Counts, Diagnostic, Quirk, Span};
use kafka_translations::Departure;

use crate::follow::Scene;

/// The outcome of a program under one semantics, with its explanation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The outcome.
    pub outcome: Outcome,
    /// The work of the run, if there was one.
    pub counts: Counts,
    /// What the program printed.
    pub output: String,
    /// Why it did not give a value. The first message is the one-line reason.
    pub diagnostics: Vec<Diagnostic>,
    /// Who answers for a failure in a wrapper.
    pub blame: Option<Blame>,
    /// Where the file's own language would do something else.
    pub caveats: Vec<Caveat>,
    /// What was special about the steps of the run.
    pub quirks: Vec<Quirk>,
    /// What the language as it ships says instead, if [`Bench::contrast`](crate::Bench::contrast) has found that.
    pub contrast: Option<Contrast>,
    /// For a rejection, what its checker sees in a run without it, if the same has found that.
    pub witness: Option<Diagnostic>,
    /// The circumstances of a failure, if the run was followed.
    pub(crate) scene: Option<Scene>,
}

/// Another verdict than a model's, by the language as it ships.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contrast {
    /// The name of its semantics.
    pub semantics: &'static str,
    /// Whether that rejects the program.
    pub rejects: bool,
    /// The rules that make the difference.
    pub causes: Vec<Departure>,
    /// All that, in one line.
    pub note: Diagnostic,
}

/// A place where the model and a real language differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caveat {
    /// The place, and what the language does there.
    pub note: Diagnostic,
    /// How many bytes of the output are beyond doubt, as far as this goes.
    pub printed: usize,
}

impl Verdict {
    /// A verdict without counts or output.
    pub fn new(outcome: Outcome, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            outcome,
            counts: Counts::default(),
            output: String::new(),
            diagnostics,
            blame: None,
            caveats: Vec::new(),
            quirks: Vec::new(),
            contrast: None,
            witness: None,
            scene: None,
        }
    }

    /// The verdict on a program with these static errors.
    pub fn rejected(errors: Vec<Diagnostic>) -> Self {
        Self::new(Outcome::Rejected, errors)
    }

    /// The verdict on a program that has a construct which the semantics does not cover.
    pub fn unsupported(refusal: Diagnostic) -> Self {
        Self::new(Outcome::Unsupported, vec![refusal])
    }

    /// The verdict on a program that is still running after `counts`.
    pub fn out_of_fuel(counts: Counts) -> Self {
        let steps = count(usize::try_from(counts.steps).unwrap_or(usize::MAX), "step");
        let reason = Diagnostic::new(Span::NONE, format!("still running after {steps}"));
        Self {
            counts,
            ..Self::new(
                Outcome::OutOfFuel,
                vec![reason.help("give it more with --fuel N or --fuel unlimited")],
            )
        }
    }

    /// Whether the program was run.
    pub fn ran(&self) -> bool {
        !matches!(self.outcome, Outcome::Rejected | Outcome::Unsupported)
    }
}

impl fmt::Display for Verdict {
    /// As in an `expect` line: `stuck behavioral-cast steps=11 wrappers=4`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.outcome)?;
        if self.ran() {
            write!(f, " steps={} wrappers={}", self.counts.steps, self.counts.wrappers)
        } else {
            Ok(())
        }
    }
}

/// The outcomes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A literal, or the class of the innermost wrapped object.
    Value(String),
    /// Stuck, in this way.
    Stuck(String),
    /// Ill-typed.
    Rejected,
    /// Still running when the fuel was gone.
    OutOfFuel,
    /// Outside the language that the semantics covers.
    Unsupported,
}

impl Outcome {
    /// The first words of all outcomes.
    pub(crate) const WORDS: &[&str] = &["value", "stuck", "rejected", "out-of-fuel", "unsupported"];

    /// Its first word.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Value(_) => "value",
            Self::Stuck(_) => "stuck",
            Self::Rejected => "rejected",
            Self::OutOfFuel => "out-of-fuel",
            Self::Unsupported => "unsupported",
        }
    }

    /// What follows that word.
    pub fn detail(&self) -> Option<&str> {
        if let Self::Value(detail) | Self::Stuck(detail) = self { Some(detail) } else { None }
    }

    /// Whether it is a value.
    pub fn is_value(&self) -> bool {
        matches!(self, Self::Value(_))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())?;
        self.detail().map_or(Ok(()), |detail| write!(f, " {detail}"))
    }
}
