//! What a series of measurements comes to.

use kafka_core::{Counts, Diagnostic, Span};

use crate::{Configuration, Measurement, Metric, Report, Series};

/// One semantics over the whole lattice. The spreads are over the configurations that gave a value or are unfinished.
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
    /// Whether the true median may be greater, because of an unfinished run.
    pub median_at_least: bool,
    /// The same, for the maximum.
    pub max_at_least: bool,
}

impl Spread {
    /// Over the runs that gave a value and the unfinished ones, whose number is a lower bound.
    fn of(series: &Series, number: impl Fn(&Measurement) -> Option<f64>) -> Option<Self> {
        let counted = series.runs.iter().filter(|run| run.finished() || run.unfinished());
        let mut numbers: Vec<_> = counted.filter_map(|run| Some((number(run)?, run.unfinished()))).collect();
        numbers.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let lower = numbers.get(..=numbers.len() / 2)?;
        let [median_at_least, max_at_least] =
            [lower, &numbers].map(|part| part.iter().any(|number| number.1));
        Some(Self { median: lower.last()?.0, max: numbers.last()?.0, median_at_least, max_at_least })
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
        let overhead = |metric| {
            Spread::of(series, |run| {
                run.overhead(&series.baseline, metric).or(series.least_overhead(run, metric))
            })
        };
        Ok(Summary {
            outcomes: words
                .map(|word| (word, series.runs.iter().filter(|run| run.word() == word).count()))
                .into(),
            steps: overhead(Metric::Steps),
            time: overhead(Metric::Time),
            checks: Spread::of(series, |run| Some(run.counts.checks as f64)),
            wrappers: Spread::of(series, |run| Some(run.counts.wrappers as f64)),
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
            .and_then(|core| core.profile(&series.options(&self.options)).ok());
        let costliest = profile.and_then(|(_, costs)| {
            costs.into_iter().find(|(span, cost)| *span != Span::NONE && cost.checks + cost.wrappers > 0)
        });
        Ok(costliest.map(|(span, counts)| Costliest { configuration: configuration.clone(), span, counts }))
    }
}
