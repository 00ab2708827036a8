//! Running programs on both sides, and relating the results.

use kafka_core::Diagnostic;
use kafka_driver::{Document, Outcome, System, Verdict};

use crate::batch::{self, Job};
use crate::oracle::about;
use crate::{Difference, Observation, Oracle, differences};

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
        let mut observed = self.observe(&jobs, progress)?.into_iter();
        let compare = |(model, document): (Result<Verdict, Diagnostic>, &&Document)| {
            let (model, real) = (model?, observed.next().ok_or_else(|| about("the tools gave no answer"))?);
            Ok(Comparison { finding: self.finding(document, &model, &real), model, real })
        };
        Ok(models.into_iter().zip(documents).map(compare).collect())
    }

    fn observe(&self, jobs: &[Job], progress: &dyn Fn()) -> Result<Vec<Observation>, Diagnostic> {
        let name = if matches!(self.model, System::Core) { "trivial.kafka" } else { "trivial.ts" };
        let trivial = self.job(&self.bench.open(name, b"1", None)?, "")?;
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
        } else if let Some(causes) = differences::explain(self, document, real) {
            Finding::Known(causes)
        } else if endless.contains(&true) && model.ran() && real.outcome != Outcome::Rejected {
            Finding::Undecided
        } else {
            Finding::Unexplained
        }
    }
}
