//! Running every configuration under every semantics.

use crate::sheet::Plan;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use cpu_time::ThreadTime;
use kafka_core::{Abort, Counts, Diagnostic};
use kafka_driver::{Options, Outcome, System, Verdict};
use kafka_translations::Semantics;
use rayon::prelude::*;

use crate::configurations::Version;
use crate::{Configuration, Lattice};

/// A run that is shorter than this is timed again, up to [`REPEATS`] times, and the least time counts.
const BRIEF: Duration = Duration::from_millis(20);
const REPEATS: usize = 4;
/// The fuel of an untyped run that nothing else bounds, in a lattice with a limit.
const BASELINE_FUEL: u64 = 10_000_000_000;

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

    /// Whether it was stopped, for lack of fuel or of memory.
    pub fn unfinished(&self) -> bool {
        self.outcome.as_ref().is_none_or(|outcome| *outcome == Outcome::OutOfFuel)
    }

    /// Its cost as a multiple of the baseline's, if both gave a value.
    pub fn overhead(&self, baseline: &Self, metric: Metric) -> Option<f64> {
        (self.finished() && baseline.finished()).then(|| self.cost(metric) / baseline.cost(metric))
    }

    fn cost(&self, metric: Metric) -> f64 {
        match metric {
            Metric::Steps => self.counts.steps.max(1) as f64,
            Metric::Time => self.time.as_nanos().max(1) as f64,
        }
    }
}

/// What a lattice can be measured under.
#[doc(hidden)]
pub trait Measured: Clone + Send + Sync {
    /// It as a way to run a configuration.
    fn runner(&self) -> Runner<'_>;
}

impl Measured for Arc<dyn Semantics> {
    fn runner(&self) -> Runner<'_> {
        Runner::Translation(&**self)
    }
}

impl Measured for System {
    fn runner(&self) -> Runner<'_> {
        self.semantics().map_or(Runner::Other(self), Measured::runner)
    }
}

/// A translation runs the program with ★ in its tree, and anything else with `any` in its text.
#[doc(hidden)]
#[allow(missing_docs)]
#[derive(Clone, Copy)]
pub enum Runner<'a> {
    Translation(&'a dyn Semantics),
    Other(&'a System),
}

impl Runner<'_> {
    /// Its name and its title.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Translation(semantics) => (semantics.name(), semantics.title()),
            Self::Other(system) => (system.name(), system.title()),
        }
    }
}

/// All configurations under one semantics.
#[non_exhaustive]
pub struct Series<S = Arc<dyn Semantics>> {
    /// The semantics.
    pub semantics: S,
    /// The untyped run that overheads are relative to.
    pub baseline: Measurement,
    /// One for each configuration, in their order.
    pub runs: Vec<Measurement>,
    /// The steps that each was allowed.
    pub fuel: Option<u64>,
}

impl<S> Series<S> {
    /// The overhead that `run` has at least, if it is unfinished. One that ran out of memory counts as having
    /// used up its fuel.
    pub fn least_overhead(&self, run: &Measurement, metric: Metric) -> Option<f64> {
        let fuel = self.fuel.filter(|_| metric == Metric::Steps).unwrap_or(0) as f64;
        (run.unfinished() && self.baseline.finished())
            .then(|| run.cost(metric).max(fuel) / self.baseline.cost(metric))
    }

    pub(crate) fn options(&self, options: &Options) -> Options {
        let mut options = options.clone();
        options.fuel = self.fuel;
        options
    }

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
pub struct Report<'a, S = Arc<dyn Semantics>> {
    /// The lattice.
    pub lattice: &'a Lattice<'a>,
    /// The configurations that were run.
    pub configurations: Vec<Configuration>,
    /// One for each semantics.
    pub series: Vec<Series<S>>,
    pub(crate) options: Options,
    pub(crate) plan: Plan,
}

impl Lattice<'_> {
    /// Runs `configurations` under each of `semantics`, in parallel, calling `tick` after each run. Overheads are
    /// relative to the first configuration, under `baseline` or else under the same semantics. If the options'
    /// stop is requested, the report has only the configurations that were done by then.
    pub fn measure(
        &self,
        configurations: Vec<Configuration>,
        semantics: &[Arc<dyn Semantics>],
        baseline: Option<&dyn Semantics>,
        options: &Options,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Report<'_>, Diagnostic> {
        self.measure_under(configurations, semantics, baseline.map(Runner::Translation), options, tick)
    }

    /// The same, for semantics that need not be translations.
    #[doc(hidden)]
    pub fn measure_under<S: Measured>(
        &self,
        configurations: Vec<Configuration>,
        semantics: &[S],
        baseline: Option<Runner<'_>>,
        options: &Options,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Report<'_, S>, Diagnostic> {
        let (plan, options_given) =
            (Plan::new(self, &configurations, baseline.map(|it| it.names().0))?, options.clone());
        let Some(untyped) = configurations.first() else {
            return Ok(Report {
                lattice: self,
                series: Vec::new(),
                configurations,
                options: options_given,
                plan,
            });
        };
        let bottom = self.version(untyped)?;
        let mut patient = options.clone();
        patient.fuel = options.fuel.or(self.limit.map(|_| BASELINE_FUEL));
        let common = baseline.map(|semantics| self.run(&bottom, untyped, semantics, &patient)).transpose()?;
        let start = |semantics: &S| {
            let baseline = common
                .clone()
                .map_or_else(|| self.run(&bottom, untyped, semantics.runner(), &patient), Ok)?;
            let fuel = self.fuel(&baseline).into_iter().chain(options.fuel).min();
            Ok(Series { semantics: semantics.clone(), baseline, runs: Vec::new(), fuel })
        };
        let mut series = semantics.par_iter().map(start).collect::<Result<Vec<_>, Diagnostic>>()?;
        let row = |configuration: &Configuration| {
            let version = self.version(configuration)?;
            let run = |series: &Series<S>| match baseline {
                None if configuration == untyped => Ok(series.baseline.clone()),
                _ => self.run(&version, configuration, series.semantics.runner(), &series.options(options)),
            };
            let row = series.par_iter().map(|series| run(series).inspect(|_| tick())).collect();
            match row {
                Err(_) if options.stop.is_requested() => Ok(None),
                row => Result::<Vec<_>, _>::map(row, Some),
            }
        };
        let wanted = |configuration| if options.stop.is_requested() { Ok(None) } else { row(configuration) };
        let own: Vec<_> = configurations.iter().skip(self.shard.0).step_by(self.shard.1).cloned().collect();
        let rows = own.par_iter().with_max_len(1).map(wanted).collect::<Result<Vec<_>, _>>()?;
        let mut done = Vec::new();
        for (configuration, row) in own.into_iter().zip(rows) {
            done.extend(row.is_some().then_some(configuration));
            series.iter_mut().zip(row.into_iter().flatten()).for_each(|(series, run)| series.runs.push(run));
        }
        Ok(Report { lattice: self, series, configurations: done, options: options_given, plan })
    }

    /// The steps that the limit allows. Without an end to the untyped run there is nothing to multiply.
    fn fuel(&self, baseline: &Measurement) -> Option<u64> {
        let multiple = self.limit?;
        if baseline.finished() {
            Some((baseline.cost(Metric::Steps) * multiple) as u64)
        } else {
            Options::default().fuel
        }
    }

    /// Runs the `version` of a `configuration`.
    fn run(
        &self,
        version: &Version<'_>,
        configuration: &Configuration,
        runner: Runner<'_>,
        options: &Options,
    ) -> Result<Measurement, Diagnostic> {
        let (quiet, unrun) = (
            |_: &str| ControlFlow::Continue(()),
            |outcome| Measurement { outcome: Some(outcome), counts: Counts::default(), time: Duration::ZERO },
        );
        match runner {
            Runner::Translation(semantics) => match version.compile(semantics)? {
                Some(compiled) => timed(
                    || compiled.run(options, &mut { quiet }),
                    |run| match run {
                        Err(Abort::Exhausted(_)) => Ok(None),
                        run => {
                            version.document().explain(run).map(Some).map_err(|error| version.placed(error))
                        }
                    },
                ),
                None => Ok(unrun(Outcome::Rejected)),
            },
            Runner::Other(System::Standalone(semantics)) => {
                match semantics.compile(&self.rewritten(configuration)?)? {
                    Ok(program) => timed(
                        || program.run(options, &mut { quiet }, None),
                        |run| if options.stop.is_requested() { run.map(Some) } else { Ok(run.ok()) },
                    ),
                    Err(verdict) => Ok(unrun(verdict.outcome)),
                }
            }
            Runner::Other(_) => Ok(unrun(Outcome::Unsupported)),
        }
    }
}

/// The measurement of a `run`. `judge` gives its verdict, or none if it has reached a limit.
fn timed<T, E>(
    run: impl Fn() -> Result<T, E>,
    judge: impl FnOnce(Result<T, E>) -> Result<Option<Verdict>, Diagnostic>,
) -> Result<Measurement, Diagnostic> {
    let once = || {
        let start = ThreadTime::now();
        (run(), start.elapsed())
    };
    let (first, mut time) = once();
    let Some(verdict) = judge(first)? else {
        return Ok(Measurement { outcome: None, counts: Counts::default(), time });
    };
    if verdict.outcome.is_value() && time < BRIEF {
        time = (0..REPEATS)
            .map(|_| once())
            .filter(|again| again.0.is_ok())
            .map(|again| again.1)
            .fold(time, Duration::min);
    }
    Ok(Measurement { outcome: Some(verdict.outcome), counts: verdict.counts, time })
}
