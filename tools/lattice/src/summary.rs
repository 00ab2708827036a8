//! What a series of measurements comes to.

use kafka_core::{Counts, Diagnostic, Span};

use crate::{Configuration, Metric, Report, Series};

/// One semantics over the whole lattice. The spreads are over the configurations that gave a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How many configurations had each outcome: `value`, `rejected`, `stuck`, `out-of-fuel` and `exhausted`.
    pub outcomes: Vec<(&'static str, usize)>,
    /// Steps, as a multiple of the untyped run's.
    pub steps: Option<Spread>,
    /// Time, likewise.
    pub time: Option<Spread>,
    /// The number of checks. The untyped run may have none, so this is no ratio.
    pub checks: Option<Spread>,
    /// The number of wrappers.
    pub wrappers: Option<Spread>,
    /// The cast that costs most, in the configuration that takes the most steps.
    pub costliest: Option<Costliest>,
}

/// The middle and the largest of some numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The median; of an even number, the upper one.
    pub median: f64,
    /// The maximum.
    pub max: f64,
}

impl Spread {
    fn of(mut numbers: Vec<f64>) -> Option<Self> {
        numbers.sort_by(f64::total_cmp);
        Some(Self { median: *numbers.get(numbers.len() / 2)?, max: *numbers.last()? })
    }
}

/// A boundary and its cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Costliest {
    /// The configuration.
    pub configuration: Configuration,
    /// The expression that is cast.
    pub span: Span,
    /// The work of the casts there, and of the wrappers that descend from them.
    pub counts: Counts,
}

impl Report<'_> {
    /// The summary of one of this report's series.
    pub fn summary(&self, series: &Series) -> Result<Summary, Diagnostic> {
        let words = ["value", "rejected", "stuck", "out-of-fuel", "exhausted"];
        let finished = series.runs.iter().filter(|run| run.finished());
        Ok(Summary {
            outcomes: words
                .map(|word| (word, series.runs.iter().filter(|run| run.word() == word).count()))
                .into(),
            steps: Spread::of(series.overheads(Metric::Steps)),
            time: Spread::of(series.overheads(Metric::Time)),
            checks: Spread::of(finished.clone().map(|run| run.counts.checks as f64).collect()),
            wrappers: Spread::of(finished.map(|run| run.counts.wrappers as f64).collect()),
            costliest: self.costliest(series)?,
        })
    }

    /// A configuration that ran out of fuel counts too: it is the likeliest to have a costly boundary.
    fn costliest(&self, series: &Series) -> Result<Option<Costliest>, Diagnostic> {
        let runs = self.configurations.iter().zip(&series.runs).filter(|(_, run)| run.counts.checks > 0);
        let Some((configuration, _)) = runs.max_by_key(|(_, run)| (run.counts.steps, run.counts.checks))
        else {
            return Ok(None);
        };
        let profile = self
            .lattice
            .compile(configuration, &*series.semantics)?
            .and_then(|core| core.profile(&self.options).ok());
        let costliest = profile.and_then(|(_, costs)| {
            costs.into_iter().find(|(span, cost)| *span != Span::NONE && cost.checks + cost.wrappers > 0)
        });
        Ok(costliest.map(|(span, counts)| Costliest { configuration: configuration.clone(), span, counts }))
    }
}
