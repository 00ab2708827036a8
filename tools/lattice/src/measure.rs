//! Running every configuration under every semantics.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use cpu_time::ThreadTime;
use kafka_core::{Counts, Diagnostic};
use kafka_driver::{Compiled, Options, Outcome};
use kafka_translations::Semantics;
use rayon::prelude::*;

use crate::{Configuration, Lattice};

/// A run that is shorter than this is timed again, up to [`REPEATS`] times, and the least time counts.
const BRIEF: Duration = Duration::from_millis(20);
const REPEATS: usize = 4;

/// What overhead is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Reduction steps, which are the same on every machine.
    Steps,
    /// Seconds.
    Time,
}

impl Metric {
    /// Its name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Steps => "steps",
            Self::Time => "time",
        }
    }
}

/// One configuration under one semantics.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The outcome, or `None` for a run that was stopped at a limit of memory.
    pub outcome: Option<Outcome>,
    /// Its work.
    pub counts: Counts,
    /// Its CPU time, without checking and translating.
    pub time: Duration,
}

impl Measurement {
    /// The outcome's first word, or `exhausted`.
    pub fn word(&self) -> &'static str {
        self.outcome.as_ref().map_or("exhausted", Outcome::word)
    }

    /// Whether it gave a value.
    pub fn finished(&self) -> bool {
        self.outcome.as_ref().is_some_and(Outcome::is_value)
    }

    /// Its cost as a multiple of the baseline's, if both gave a value.
    pub fn overhead(&self, baseline: &Self, metric: Metric) -> Option<f64> {
        let cost = |run: &Self| match metric {
            Metric::Steps => run.counts.steps.max(1) as f64,
            Metric::Time => run.time.as_nanos().max(1) as f64,
        };
        (self.finished() && baseline.finished()).then(|| cost(self) / cost(baseline))
    }
}

/// All configurations under one semantics.
#[non_exhaustive]
pub struct Series {
    /// The semantics.
    pub semantics: Arc<dyn Semantics>,
    /// The untyped run that overheads are relative to.
    pub baseline: Measurement,
    /// One for each configuration, in their order.
    pub runs: Vec<Measurement>,
}

impl Series {
    /// The overheads of the configurations that gave a value, least first.
    pub fn overheads(&self, metric: Metric) -> Vec<f64> {
        let mut overheads: Vec<f64> =
            self.runs.iter().filter_map(|run| run.overhead(&self.baseline, metric)).collect();
        overheads.sort_by(f64::total_cmp);
        overheads
    }
}

/// A measured lattice.
#[non_exhaustive]
pub struct Report<'a> {
    /// The lattice.
    pub lattice: &'a Lattice<'a>,
    /// The configurations that were run.
    pub configurations: Vec<Configuration>,
    /// One for each semantics.
    pub series: Vec<Series>,
    pub(crate) options: Options,
}

impl Lattice<'_> {
    /// Runs `configurations` under each of `semantics`, in parallel, calling `tick` after each run. Overheads are
    /// relative to the first configuration, under `baseline` or else under the same semantics.
    pub fn measure(
        &self,
        configurations: Vec<Configuration>,
        semantics: &[Arc<dyn Semantics>],
        baseline: Option<&dyn Semantics>,
        options: &Options,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Report<'_>, Diagnostic> {
        let row = |configuration: &Configuration| {
            let run = |semantics: &Arc<dyn Semantics>| {
                self.run(configuration, &**semantics, options).inspect(|_| tick())
            };
            semantics.par_iter().map(run).collect::<Result<Vec<_>, _>>()
        };
        let rows = configurations.par_iter().map(row).collect::<Result<Vec<_>, _>>()?;
        let common = baseline
            .zip(configurations.first())
            .map(|(semantics, untyped)| self.run(untyped, semantics, options));
        let common = common.transpose()?;
        let series = semantics.iter().enumerate().filter_map(|(index, semantics)| {
            let runs: Vec<Measurement> = rows.iter().map(|row| row[index].clone()).collect();
            Some(Series {
                semantics: semantics.clone(),
                baseline: common.as_ref().or(runs.first())?.clone(),
                runs,
            })
        });
        Ok(Report { lattice: self, series: series.collect(), configurations, options: options.clone() })
    }

    /// The core program of a configuration, unless the semantics rejects it.
    pub(crate) fn compile(
        &self,
        configuration: &Configuration,
        semantics: &dyn Semantics,
    ) -> Result<Option<Compiled>, Diagnostic> {
        let checked = kafka_sources::check(&self.program(configuration))?;
        Ok(kafka_translations::compile(semantics, &checked)
            .ok()
            .map(|program| Compiled::new(program, semantics.rules())))
    }

    fn run(
        &self,
        configuration: &Configuration,
        semantics: &dyn Semantics,
        options: &Options,
    ) -> Result<Measurement, Diagnostic> {
        let Some(compiled) = self.compile(configuration, semantics)? else {
            return Ok(Measurement {
                outcome: Some(Outcome::Rejected),
                counts: Counts::default(),
                time: Duration::ZERO,
            });
        };
        let timed = || {
            let start = ThreadTime::now();
            (compiled.run(options, &mut |_| ControlFlow::Continue(())), start.elapsed())
        };
        let (run, mut time) = timed();
        if let Err(kafka_core::Abort::Exhausted(_)) = run {
            return Ok(Measurement { outcome: None, counts: Counts::default(), time });
        }
        let verdict = self.document.explain(run)?;
        if verdict.outcome.is_value() && time < BRIEF {
            time = (0..REPEATS).map(|_| timed().1).fold(time, Duration::min);
        }
        Ok(Measurement { outcome: Some(verdict.outcome), counts: verdict.counts, time })
    }
}
