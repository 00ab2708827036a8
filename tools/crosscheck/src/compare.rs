//! Running programs on both sides, and relating the results.

use kafka_core::{Diagnostic, Quirk};
use kafka_driver::{Document, Outcome, System, Verdict};

use crate::observation::Job;
use crate::oracle::about;
use crate::{Difference, Observation, Oracle, batch, differences};

/// One program on both sides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Our verdict.
    pub model: Verdict,
    /// What the implementation did.
    pub real: Observation,
    /// How the two relate.
    pub finding: Finding,
    /// Whether the implementation ran the file itself, and not a program that we emitted for it.
    pub as_written: bool,
}

/// How our verdict relates to what an implementation did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// Both reject the program, or both give the same outcome and output.
    Agree,
    /// They differ, and the model with just these rules changed agrees.
    Known(Vec<Difference>),
    /// They differ, and no known differences account for it.
    Unexplained,
    /// Neither finishes.
    Endless,
    /// Only one of them finishes within its limits.
    Undecided,
}

impl Finding {
    /// The names of the known differences behind it.
    #[doc(hidden)]
    pub fn causes(&self) -> Vec<&'static str> {
        if let Self::Known(causes) = self {
            causes.iter().map(|cause| cause.name()).collect()
        } else {
            Vec::new()
        }
    }

    /// Its name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Known(_) => "known-difference",
            Self::Unexplained => "unexplained",
            Self::Endless => "endless",
            Self::Undecided => "undecided",
        }
    }
}

impl Oracle<'_> {
    /// Runs `documents` on both sides, as one batch, and calls `progress` once for each. An inner error says why
    /// that program cannot be compared, and the outer one that the tools do not work.
    pub fn compare(
        &self,
        documents: &[&Document],
        progress: &dyn Fn(),
    ) -> Result<Vec<Result<Comparison, Diagnostic>>, Diagnostic> {
        let mut jobs = Vec::new();
        let prepare = |document: &&Document| {
            let model = self.judge(document)?;
            jobs.push(self.job(document, &model.output)?);
            Ok(model)
        };
        let models: Vec<Result<_, Diagnostic>> = documents.iter().map(prepare).collect();
        (jobs.len()..documents.len()).for_each(|_| progress());
        let is_bare: Vec<bool> = jobs.iter().map(|job| job.bare.is_some()).collect();
        let (bare, spelled): (Vec<_>, Vec<_>) = jobs.into_iter().partition(|job| job.bare.is_some());
        let mut parts =
            [self.observe(&spelled, progress)?, self.observe(&bare, progress)?].map(Vec::into_iter);
        let mut observed = is_bare.into_iter().filter_map(|is_bare| parts[usize::from(is_bare)].next());
        let compare = |(model, document): (Result<Verdict, Diagnostic>, &&Document)| {
            let (model, real) = (model?, observed.next().ok_or_else(|| about("the tools gave no answer"))?);
            let (finding, as_written) =
                (self.finding(document, &model, &real), self.runs_as_written(document));
            if finding == Finding::Unexplained && !as_written && model.quirks.contains(&Quirk::Layout) {
                return Err(about(
                    "a re-emitted program does not lay out arrays as this file's language does",
                ));
            }
            Ok(Comparison { finding, model, real, as_written })
        };
        Ok(models.into_iter().zip(documents).map(compare).collect())
    }

    fn observe(&self, jobs: &[Job], progress: &dyn Fn()) -> Result<Vec<Observation>, Diagnostic> {
        let name = if matches!(self.model, System::Core) { "trivial.kafka" } else { "trivial.source" };
        let trivial = match jobs.first().map(|job| job.bare) {
            None => return Ok(Vec::new()),
            Some(None) => self.job(&self.bench.open(name, b"1", None)?, "")?,
            Some(Some(_)) if self.implementation.racket().is_some() => {
                self.implementation.bare("#lang racket/base")
            }
            Some(Some(_)) => self.implementation.bare("1"),
        };
        let start =
            &|attempt: &mut batch::Attempt<'_>, jobs: &[Job]| self.implementation.start(attempt, jobs);
        batch::run(start, jobs, &[trivial], &self.limits, progress).map_err(|trouble| {
            let tools = self.implementation.tools();
            let named =
                tools.iter().find(|tool| trouble.to_string().starts_with(&format!("`{}`", tool.command)));
            named.map_or_else(|| about(&trouble.to_string()), |tool| tool.unusable(&trouble))
        })
    }

    fn finding(&self, document: &Document, model: &Verdict, real: &Observation) -> Finding {
        let endless = [&model.outcome, &real.outcome].map(|outcome| *outcome == Outcome::OutOfFuel);
        if endless == [true; 2] {
            Finding::Endless
        } else if real.is(model) {
            Finding::Agree
        } else if let Some(causes) =
            differences::explain(self, document, real).filter(|_| real.lenient.is_none())
        {
            Finding::Known(causes)
        } else if let Some((cause, lenient)) = &real.lenient {
            match self.finding(document, model, lenient) {
                Finding::Agree | Finding::Endless => Finding::Known(vec![*cause]),
                Finding::Known(causes) => Finding::Known([vec![*cause], causes].concat()),
                other => other,
            }
        } else if endless.contains(&true) && model.ran() && real.outcome != Outcome::Rejected {
            Finding::Undecided
        } else {
            Finding::Unexplained
        }
    }
}
