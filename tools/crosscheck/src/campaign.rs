//! Many programs against one oracle: which ones, and in which batches.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::panic::resume_unwind;
use std::sync::Arc;

use kafka_core::Diagnostic;
use kafka_driver::{Document, System};

use crate::{Comparison, Finding, Oracle};

/// The fewest programs that are worth another start of the tools, and about the most that one start is given.
const BATCH: RangeInclusive<usize> = 25..=256;

/// Why a program is run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    File,
    Random,
    /// It is in the litmus suite, which is what was asked for.
    Litmus,
    /// It is one of the paper's three tests, which go along with other programs and are not counted with them.
    Probe,
}

/// A program, and what became of it or why it could not be compared.
pub struct Case {
    pub role: Role,
    pub document: Arc<Document>,
    pub result: Result<Comparison, Diagnostic>,
}

pub type Programs = Vec<(Role, Arc<Document>)>;

impl Case {
    pub(crate) fn disagreement(&self) -> Option<(&Document, &Comparison)> {
        let comparison = self.result.as_ref().ok()?;
        matches!(comparison.finding, Finding::Known(_) | Finding::Unexplained)
            .then_some((&*self.document, comparison))
    }
}

/// What to run.
pub struct Campaign {
    pub programs: Programs,
    /// How many random programs follow those, and their seed.
    pub random: usize,
    pub seed: u64,

    /// How many batches run at once.
    pub jobs: Option<NonZeroUsize>,
}

impl Campaign {
    fn given(&self, oracle: &Oracle<'_>) -> Vec<&(Role, Arc<Document>)> {
        let probes = |role: Role| role == Role::Probe && oracle.as_written == Some(true) && self.random > 0;
        self.programs.iter().filter(|(role, document)| oracle.takes(document) || probes(*role)).collect()
    }

    fn random(&self, oracle: &Oracle<'_>) -> usize {
        if oracle.as_written != Some(false) && !matches!(oracle.model(), System::Core) {
            self.random
        } else {
            0
        }
    }

    /// Whether it has more than probes for `oracle` to run.
    pub fn concerns(&self, oracle: &Oracle<'_>) -> bool {
        self.random(oracle) > 0 || self.given(oracle).iter().any(|(role, _)| *role != Role::Probe)
    }

    /// How many programs `oracle` runs.
    pub fn size(&self, oracle: &Oracle<'_>) -> usize {
        self.given(oracle).len() + self.random(oracle)
    }

    /// Runs them, a round of batches for each item. The error is that the tools do not work.
    pub fn rounds(
        &self,
        oracle: &Oracle<'_>,
        progress: &(dyn Fn() + Sync),
    ) -> impl Iterator<Item = Result<Vec<Case>, Diagnostic>> {
        let (given, total) = (self.given(oracle), self.size(oracle));
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let jobs = self.jobs.map_or(cores.min(4), NonZeroUsize::get).min(total);
        let least = if self.jobs.is_some() { 1 } else { *BATCH.start() };
        let size = total.div_ceil(total.div_ceil(*BATCH.end()).max(jobs.min(total / least)));
        let batch = move |start: usize| -> Result<Vec<_>, Diagnostic> {
            let program = |index: usize| match given.get(index) {
                Some(&program) => Ok(program.clone()),
                None => Ok((Role::Random, Arc::new(oracle.draw(self.seed, (index - given.len()) as u64)?))),
            };
            let batch =
                (start..total.min(start + size)).map(program).collect::<Result<Programs, Diagnostic>>()?;
            let documents: Vec<_> = batch.iter().map(|(_, document)| &**document).collect();
            let results = oracle.compare(&documents, progress)?;
            let cases = batch.into_iter().zip(results);
            Ok(cases.map(|((role, document), result)| Case { role, document, result }).collect())
        };
        (0..total).step_by(size * jobs).map(move |round| {
            let starts: Vec<_> = (round..total).step_by(size).take(jobs).collect();
            // The batches wait for their tools, so there may be more of them than cores.
            std::thread::scope(|scope| {
                let threads: Vec<_> = starts
                    .into_iter()
                    .map(|start| {
                        scope.spawn({
                            let batch = &batch;
                            move || batch(start)
                        })
                    })
                    .collect();
                let batches = threads
                    .into_iter()
                    .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
                Ok(batches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
            })
        })
    }
}
