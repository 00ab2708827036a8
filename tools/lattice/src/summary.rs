//! What a series of measurements comes to.

use crate::measure::{Measured, Runner};
use kafka_core::{Counts, Diagnostic, Span};

use crate::sheet::{Boundary, Row};
use crate::{Configuration, Metric, Report, Series, Sheet};

/// The costliest boundary is looked for in this many steps of a run, since the search is slow.
const PROFILED: u64 = 100_000_000;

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
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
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
    fn of(runs: &[Row], number: impl Fn(&Row) -> Option<f64>) -> Option<Self> {
        let counted = runs.iter().filter(|run| run.outcome == "value" || run.is_unfinished());
        let mut numbers: Vec<_> =
            counted.filter_map(|run| Some((number(run)?, run.is_unfinished()))).collect();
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

impl Sheet {
    /// Its summary, but for the costliest boundary.
    pub fn summary(&self) -> Summary {
        let (words, runs) = (["value", "rejected", "stuck", "out-of-fuel", "exhausted"], &self.runs);
        let overhead = |metric| Spread::of(runs, |run| run.overhead(metric).or(run.least_overhead(metric)));
        Summary {
            outcomes: words.map(|word| (word, runs.iter().filter(|run| run.outcome == word).count())).into(),
            steps: overhead(Metric::Steps),
            time: overhead(Metric::Time),
            checks: Spread::of(runs, |run| Some(run.checks as f64)),
            wrappers: Spread::of(runs, |run| Some(run.wrappers as f64)),
            costliest: None,
        }
    }

    /// The index of the run with checks that takes the most steps. One that ran out of fuel counts too: it is the likeliest
    /// to have a costly boundary.
    pub(crate) fn longest(&self) -> Option<usize> {
        let runs = self.runs.iter().enumerate().filter(|(_, run)| run.checks > 0);
        runs.max_by_key(|(_, run)| (run.steps, run.checks)).map(|it| it.0)
    }
}

impl<S: Measured> Report<'_, S> {
    /// The summary of one of this report's series.
    pub fn summary(&self, series: &Series<S>) -> Result<Summary, Diagnostic> {
        Ok(Summary { costliest: self.costliest(series)?.map(|it| it.0), ..self.sheet(series).summary() })
    }

    pub(crate) fn costliest(&self, series: &Series<S>) -> Result<Option<(Costliest, Boundary)>, Diagnostic> {
        let (Some(at), Runner::Translation(semantics)) =
            (self.sheet(series).longest(), series.semantics.runner())
        else {
            return Ok(None);
        };
        let (configuration, within) =
            (&self.configurations[at], (series.runs[at].counts.steps > PROFILED).then_some(PROFILED));
        let (version, mut options) = (self.lattice.version(configuration)?, series.options(&self.options));
        options.fuel = within.or(options.fuel);
        let profile = version.compile(semantics)?.and_then(|core| core.profile(&options).ok());
        let mut costs = profile.into_iter().flat_map(|(_, costs)| costs);
        let found = costs.find(|(span, cost)| *span != Span::NONE && cost.checks + cost.wrappers > 0);
        Ok(found.map(|(span, counts @ Counts { steps, checks, wrappers, .. })| {
            let document = version.document();
            let place = format!(
                "{}, `{}`",
                document.line(span).unwrap_or_default(),
                document.excerpt(span).unwrap_or_default()
            );
            let boundary = Boundary {
                at: document.place_json(span),
                place,
                configuration: configuration.to_string(),
                steps,
                checks,
                wrappers,
                within,
            };
            (Costliest { configuration: configuration.clone(), span, counts }, boundary)
        }))
    }
}
