//! A program for an implementation, and what that did with it.

use std::fmt;

use kafka_core::Program;
use kafka_core::text::among;
use kafka_driver::{Outcome, Verdict};
use serde::Deserialize;

use crate::Difference;

/// A program in the form that an implementation takes.
#[derive(Default)]
pub(crate) struct Job {
    /// Its text, without the runtime.
    pub text: String,
    /// The core program, for a compiler.
    pub core: Option<Program>,
    /// How it ends, if it has no runtime of ours to print its outcome.
    pub bare: Option<&'static Ends>,
    /// Whether it is likely to disturb the programs that are compiled with it.
    pub alone: bool,
}

/// How a language's own programs end.
#[derive(Debug)]
pub(crate) struct Ends {
    /// Its exceptions, each with the outcome or the ways of being stuck that it stands for.
    pub exceptions: &'static [(&'static str, &'static str)],
    /// If it prints a program's last value, whether some text is how it prints one of ours.
    pub prints: Option<fn(&str, &str) -> bool>,
}

impl Ends {
    fn meaning(&self, exception: &str) -> &'static str {
        self.exceptions.iter().find(|known| known.0 == exception).map_or("", |known| known.1)
    }
}

impl Job {
    pub fn bare(text: &str, ends: &'static Ends) -> Self {
        Self { text: text.to_owned(), bare: Some(ends), ..Self::default() }
    }
}

/// What an implementation did with a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observation {
    /// The outcome, in KafKa's words. It is out of fuel if it ran out of time, stack or memory. A program that
    /// runs as it was written has an empty value, or is stuck with the name of its exception, as in `type-error`.
    pub outcome: Outcome,
    /// What the program printed.
    pub output: String,
    /// The implementation's own words for a failure.
    pub message: String,
    /// Where the run first did something that KafKa's base values cannot: what, and the output until then.
    pub(crate) beyond: Option<(String, String)>,
    pub(crate) bare: Option<&'static Ends>,
    /// What it did when it was told to overlook the difference that had stopped it.
    pub(crate) lenient: Option<(Difference, Box<Self>)>,
}

/// What a driver says of one program: its two streams, and its output when it first wrote to the second.
#[derive(Deserialize)]
pub(crate) struct Record {
    out: String,
    err: String,
    #[serde(default)]
    before: String,
    /// The run in which Python leaves annotations unevaluated.
    lazily: Option<Box<Record>>,
}

impl Observation {
    pub(crate) fn new(outcome: Outcome, message: impl Into<String>) -> Self {
        Self {
            outcome,
            output: String::new(),
            message: message.into(),
            beyond: None,
            bare: None,
            lenient: None,
        }
    }

    /// Reads a program's output, whose last line is its outcome.
    pub(crate) fn reported(out: &str, message: &str) -> Self {
        let (output, last) = out.split_at(out.trim_end_matches('\n').rfind('\n').map_or(0, |at| at + 1));
        let last = last.trim_end();
        let (outcome, message) = match last.split_once(' ').unwrap_or((last, "")) {
            ("value", value) => (Outcome::Value(value.to_owned()), message),
            ("stuck", kind) => (Outcome::Stuck(kind.to_owned()), message),
            ("rejected", "") => (Outcome::Rejected, message),
            ("out-of-fuel" | "error:", _) => (Outcome::OutOfFuel, message),
            _ => (Outcome::Stuck("error".to_owned()), if message.is_empty() { last } else { message }),
        };
        Self { output: output.to_owned(), ..Self::new(outcome, message.trim_end()) }
    }

    pub(crate) fn recorded(Record { out, err, before, lazily }: Record, job: &Job) -> Self {
        if let Some(ends) = job.bare {
            let exception =
                err.split([':', '\n']).next().unwrap_or_default().replace("Error", "-error").to_lowercase();
            let outcome = match ends.meaning(&exception) {
                _ if err.is_empty() => Outcome::Value(String::new()),
                "rejected" => Outcome::Rejected,
                "out-of-fuel" => Outcome::OutOfFuel,
                _ => Outcome::Stuck(exception),
            };
            let lenient = lazily
                .map(|record| (Difference::EvaluatedAnnotations, Box::new(Self::recorded(*record, job))));
            return Self { output: out, bare: job.bare, lenient, ..Self::new(outcome, err) };
        }
        match err.strip_prefix("beyond KafKa: ").and_then(|rest| rest.split_once('\n')) {
            Some((what, err)) => {
                Self { beyond: Some((what.to_owned(), before)), ..Self::reported(&out, err) }
            }
            None => Self::reported(&out, &err),
        }
    }

    /// Whether `verdict` has this outcome and this output. A last line counts the same without its end.
    pub fn is(&self, verdict: &Verdict) -> bool {
        let Some(rest) = self.output.strip_prefix(&verdict.output) else { return false };
        let unfinished = !verdict.output.is_empty() && !verdict.output.ends_with('\n');
        let ends_alike = match (&self.outcome, &verdict.outcome, self.bare) {
            (Outcome::Value(_), Outcome::Value(value), Some(Ends { prints: Some(prints), .. })) => {
                return prints(rest, value);
            }
            (Outcome::Value(_), Outcome::Value(_), Some(_)) => true,
            (Outcome::Stuck(_), Outcome::Stuck(kind), Some(_)) if kind == "exception" => {
                self.throws_alike(verdict)
            }
            (Outcome::Stuck(exception), Outcome::Stuck(kind), Some(ends)) => {
                (exception == kind || among(kind, ends.meaning(exception))) && self.blames_alike(verdict)
            }
            (Outcome::Stuck(theirs), Outcome::Stuck(ours), None) if ours == "contract-cast" => {
                theirs == "behavioral-cast"
            }
            (theirs, ours, _) => theirs == ours,
        };
        ends_alike && (rest.is_empty() || unfinished && rest == "\n" && self.bare.is_none())
    }

    /// Whether what nothing catches has the same text in `verdict`. Each language has its own words for the class.
    fn throws_alike(&self, verdict: &Verdict) -> bool {
        let text = |whole: &str| {
            let line = whole.lines().next().unwrap_or_default();
            line.split_once(": ").map_or(line, |it| it.1).trim_matches([':', '"', '\'']).to_owned()
        };
        let ours = verdict.diagnostics.first().and_then(|it| it.message.strip_prefix("nothing catches "));
        ours.is_some_and(|ours| text(ours) == text(&self.message))
    }

    /// Whether Racket's message blames the party that `verdict` does, if that names one. It names a module by its path.
    fn blames_alike(&self, verdict: &Verdict) -> bool {
        let Some(ours) = verdict.blame.as_ref().and_then(|blame| blame.crossing.party) else { return true };
        let theirs = self.message.split_once("blaming: ").map_or("", |it| it.1);
        let theirs = theirs.split_once("(assuming").map_or(theirs, |it| it.0).trim();
        match theirs.rsplit_once(".rkt") {
            Some((_, inner)) => {
                ours.as_str().trim_start_matches("module ") == inner.trim_matches([')', '"', ' ', '\n'])
            }
            None => ours.as_str().split(", ").next() == Some(theirs),
        }
    }

    /// Whether it says nothing of the value of a program that gave one.
    pub fn hides_value(&self) -> bool {
        self.outcome.is_value() && self.bare.is_some_and(|ends| ends.prints.is_none())
    }

    /// Whether `verdict` has this outcome, if all ways of being stuck count as one.
    pub fn resembles(&self, verdict: &Verdict) -> bool {
        matches!((&self.outcome, &verdict.outcome), (Outcome::Stuck(_), Outcome::Stuck(_)))
            || self.outcome == verdict.outcome
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.outcome.to_string().trim_end())
    }
}
