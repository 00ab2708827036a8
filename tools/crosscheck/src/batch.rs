//! Running many programs in one process, so that no program can lose the answers of the others.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use kafka_core::Program;
use kafka_driver::{Outcome, Verdict};
use serde::Deserialize;

use crate::Limits;
use crate::child::{Child, Trouble, folder};

/// A program in the form that an implementation takes.
#[derive(Default)]
pub(crate) struct Job {
    /// Its text, without the runtime.
    pub text: String,
    /// The core program, for a compiler.
    pub core: Option<Program>,
    /// Whether it runs as it was written, and so prints no outcome.
    pub as_written: bool,
    /// Whether it is likely to disturb the programs that are compiled with it.
    pub alone: bool,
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
}

/// What a driver says of one program: its two streams, and its output when it first wrote to the second.
#[derive(Deserialize)]
struct Record {
    out: String,
    err: String,
    before: String,
}

impl Observation {
    pub(crate) fn new(outcome: Outcome, message: impl Into<String>) -> Self {
        Self { outcome, output: String::new(), message: message.into(), beyond: None }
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

    fn recorded(Record { out, err, before }: Record, job: &Job) -> Self {
        if job.as_written {
            let exception = err.split([':', '\n']).next().unwrap_or_default().replace("Error", "-error");
            let outcome = if err.is_empty() {
                Outcome::Value(String::new())
            } else {
                Outcome::Stuck(exception.to_lowercase())
            };
            return Self { output: out, ..Self::new(outcome, err) };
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
        let outcome = match self.outcome.detail() {
            Some("") => self.outcome.word() == verdict.outcome.word(),
            _ => self.outcome == verdict.outcome,
        };
        let unfinished = !verdict.output.is_empty() && !verdict.output.ends_with('\n');
        outcome
            && matches!(
                (self.output.strip_prefix(&verdict.output), unfinished),
                (Some(""), _) | (Some("\n"), true)
            )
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

/// One start of an implementation, in a folder of its own. It observes some of the first of its programs.
pub(crate) struct Attempt<'a> {
    pub folder: &'a Path,
    pub limits: &'a Limits,
    observed: &'a mut Vec<Observation>,
    progress: &'a dyn Fn(),
}

impl Attempt<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<(), Trouble> {
        Ok(std::fs::write(self.folder.join(name), text)?)
    }

    /// The time for a tool to start and to compile this many programs.
    pub fn time_to_compile(&self, programs: usize) -> Duration {
        self.limits.time.saturating_mul(3 + programs.min(64) as u32 / 2)
    }

    /// Notes what became of the next program. Trouble while it ran is its outcome, and ends the attempt.
    pub fn observe(&mut self, observation: Result<Observation, Trouble>) -> Result<(), Trouble> {
        (self.progress)();
        match observation {
            Ok(observation) => self.observed.push(observation),
            Err(trouble) => {
                self.observed.push(Observation::new(Outcome::OutOfFuel, trouble.to_string()));
                return Err(trouble);
            }
        }
        Ok(())
    }

    /// Reads a driver's answer for `job`: the line `start`, within `preparation`, and then a record.
    pub fn follow(&mut self, driver: &mut Child, job: &Job, preparation: Duration) -> Result<(), Trouble> {
        driver.allow(preparation);
        while driver.line()? != "start" {}
        driver.allow(self.limits.time);
        let record =
            driver.line().and_then(|line| serde_json::from_str(&line).map_err(|_| driver.failure(&line)));
        self.observe(record.map(|record| Observation::recorded(record, job)))
    }
}

/// Starts an implementation on some programs.
pub(crate) type Start<'a> = &'a dyn Fn(&mut Attempt<'_>, &[Job]) -> Result<(), Trouble>;

/// An observation for each of `jobs`. After a program that hangs or crashes, the others get a new start. When
/// a start answers nothing, the batch is halved, unless the tools fail even on the `trivial` program.
pub(crate) fn run(
    start: Start<'_>,
    jobs: &[Job],
    trivial: &[Job],
    limits: &Limits,
    progress: &dyn Fn(),
) -> Result<Vec<Observation>, Trouble> {
    let attempt = |jobs: &[Job], observed: &mut Vec<Observation>, progress: &dyn Fn()| {
        start(&mut Attempt { folder: folder()?.path(), limits, observed, progress }, jobs)
    };
    let (mut observed, mut width, mut healthy) = (Vec::new(), jobs.len(), false);
    while observed.len() < jobs.len() {
        let done = observed.len();
        let pending = &jobs[done..jobs.len().min(done + width)];
        let Err(trouble) = attempt(pending, &mut observed, progress) else { continue };
        if observed.len() > done {
            continue;
        }
        if !std::mem::replace(&mut healthy, true) {
            let mut trial = Vec::new();
            attempt(trivial, &mut trial, &|| ())?;
            if !trial.iter().all(|observation| observation.outcome.is_value()) {
                return Err(trouble);
            }
        }
        width = if pending.len() > 1 { pending.len() / 2 } else { jobs.len() };
        if pending.len() == 1 {
            let late = matches!(trouble, Trouble::Late(..));
            let outcome = if late { Outcome::OutOfFuel } else { Outcome::Stuck("error".to_owned()) };
            observed.push(Observation::new(outcome, trouble.to_string()));
            progress();
        }
    }
    Ok(observed)
}
