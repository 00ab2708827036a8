//! Holding one semantics against one implementation.

use std::time::Duration;

use kafka_core::{Diagnostic, Span};
use kafka_litmus::{Bench, Document, Options, Outcome, System, Verdict};

use crate::batch::{self, Job};
use crate::typed::Typed;
use crate::{Difference, Implementation, Observation, differences, mono, typescript};

/// The bounds on both sides of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The bounds on our own run.
    pub model: Options,
    /// The time for the real run of one program. A compiler gets a multiple of it that grows with its batch.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self { model: Options::default(), time: Duration::from_secs(10) }
    }
}

/// An implementation, and the semantics that models it.
#[derive(Clone)]
pub struct Oracle<'a> {
    pub(crate) bench: &'a Bench,
    pub(crate) implementation: Implementation,
    pub(crate) model: System,
    pub(crate) limits: Limits,
    /// The text of a random program, where the model is no translation to KafKa.
    pub(crate) generator: Option<fn(u64) -> String>,
}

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

impl<'a> Oracle<'a> {
    /// The oracle that runs TypeScript files under node as they are written. `model` interprets them without
    /// checking their types, and `generator` gives the one that a seed stands for.
    pub fn javascript(
        bench: &'a Bench,
        limits: &Limits,
        model: System,
        generator: fn(u64) -> String,
    ) -> Self {
        let (implementation, limits) = (Implementation::JavaScript, limits.clone());
        Self { bench, implementation, model, limits, generator: Some(generator) }
    }

    /// The implementation.
    pub fn implementation(&self) -> Implementation {
        self.implementation
    }

    /// The semantics.
    pub fn model(&self) -> &System {
        &self.model
    }

    /// Whether `document` is of the kind that it takes: source text, core text, or for JavaScript, TypeScript.
    pub fn takes(&self, document: &Document) -> bool {
        match (self.implementation, document.language()) {
            (Implementation::JavaScript, language) => {
                language.is_some_and(|language| language.name() == "typescript")
            }
            (_, language) => self.model.semantics().is_some() == language.is_some(),
        }
    }

    /// The self-contained file that the implementation runs, or the reason why there is none.
    pub fn spell(&self, document: &Document) -> Result<String, Diagnostic> {
        Ok(self.implementation.file(&self.job(document, "")?))
    }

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

    /// Our verdict.
    pub(crate) fn judge(&self, document: &Document) -> Result<Verdict, Diagnostic> {
        let verdict = self.bench.judge(document, &self.model, &self.limits.model)?;
        match verdict.diagnostics.first() {
            Some(refusal) if verdict.outcome == Outcome::Unsupported => Err(refusal.clone()),
            _ => Ok(verdict),
        }
    }

    /// The program for the implementation, which the model expects to print `output`.
    fn job(&self, document: &Document, output: &str) -> Result<Job, Diagnostic> {
        let semantics = match (self.implementation, self.model.semantics()) {
            (Implementation::JavaScript, _) => return Ok(typescript::as_written(document.text().to_owned())),
            (Implementation::Mono, _) | (_, None) => {
                let compiled = self.bench.compile(document, &self.model, &self.limits.model)?;
                return mono::job(compiled.map_err(|mut errors| errors.swap_remove(0))?.program, output);
            }
            (_, Some(semantics)) => semantics,
        };
        let (parsed, checked) = document.source()?;
        if let Some(beyond) = checked.beyond_paper().filter(|_| self.limits.model.pure) {
            return Err(beyond);
        }
        match (self.implementation.racket(), Typed::new(checked, semantics.convertibility())) {
            (Some(mode), typed) => mode.job(typed?),
            (None, Ok(typed)) => typescript::job(typed),
            // A program without types has no spelling of ours, but the front-end can still show it to tsc.
            (None, Err(error)) => {
                let language = self.bench.language("", Some("typescript"))?.ok_or(error)?;
                language.print(&parsed.program).map(typescript::as_written)
            }
        }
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

/// An error without a place.
pub(crate) fn about(message: &str) -> Diagnostic {
    Diagnostic::new(Span::NONE, message)
}
