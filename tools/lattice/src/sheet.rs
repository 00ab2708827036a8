//! The results under one semantics as plain data, which every format is made from and which shards are merged as.

use crate::measure::Measured;
use std::hash::BuildHasher;

use kafka_core::Diagnostic;
use kafka_core::text::list;
use kafka_driver::Document;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Configuration, Lattice, Measurement, Metric, Report, Series};

/// The fields are the JSON keys of the manual.
#[derive(Clone, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Sheet {
    pub file: String,
    pub semantics: String,
    pub title: String,
    pub units: Vec<String>,
    pub interrupted: bool,
    pub fuel: Option<u64>,
    pub plan: Plan,
    /// The outcome of the run that overheads are relative to.
    pub baseline: String,
    /// A number from 1, and the number of shards, unless this is the whole.
    pub shard: Option<(usize, usize)>,
    pub costliest: Option<Boundary>,
    pub runs: Vec<Row>,
}

/// What the shards of one lattice have in common.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// A hash of the texts and of the configurations.
    pub fingerprint: String,
    pub configurations: usize,
    /// The semantics of the baseline, unless each has its own.
    pub baseline: Option<String>,
    pub limit: Option<f64>,
    pub seed: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Boundary {
    pub at: Value,
    /// Its line and its text, in words.
    pub place: String,
    pub configuration: String,
    pub steps: u64,
    pub checks: u64,
    pub wrappers: u64,
    /// The steps of the run that these counts are for, if that is not all of it.
    pub within: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub semantics: String,
    pub configuration: String,
    pub typed: usize,
    pub outcome: String,
    pub detail: Option<String>,
    pub steps: u64,
    pub checks: u64,
    pub wrappers: u64,
    pub seconds: f64,
    pub step_overhead: Option<f64>,
    pub time_overhead: Option<f64>,
    pub step_overhead_at_least: Option<f64>,
    pub time_overhead_at_least: Option<f64>,
}

impl Plan {
    pub(crate) fn new(
        lattice: &Lattice<'_>,
        all: &[Configuration],
        baseline: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        let untyped = lattice.benchmark.map(|it| it.document(|_| false)).transpose()?;
        let files = untyped.iter().chain([lattice.document]).flat_map(|it| it.imports().iter().chain([it]));
        let (texts, bits): (Vec<_>, Vec<_>) =
            (files.map(Document::text).collect(), all.iter().map(Configuration::to_string).collect());
        Ok(Self {
            fingerprint: format!("{:016x}", rustc_hash::FxBuildHasher.hash_one((texts, bits))),
            configurations: all.len(),
            baseline: baseline.map(str::to_owned),
            limit: lattice.limit,
            seed: 0,
        })
    }
}

impl Row {
    pub fn is_unfinished(&self) -> bool {
        self.outcome == "out-of-fuel" || self.outcome == "exhausted"
    }

    pub fn overhead(&self, metric: Metric) -> Option<f64> {
        if metric == Metric::Steps { self.step_overhead } else { self.time_overhead }
    }

    pub fn least_overhead(&self, metric: Metric) -> Option<f64> {
        if metric == Metric::Steps { self.step_overhead_at_least } else { self.time_overhead_at_least }
    }
}

impl Sheet {
    /// Whether it has every configuration.
    pub fn is_whole(&self) -> bool {
        u32::try_from(self.units.len()).ok().and_then(|n| 1usize.checked_shl(n)) == Some(self.runs.len())
    }
}

impl<S: Measured> Report<'_, S> {
    /// A sheet for each semantics, with its costliest boundary if the runs are to be `profiled` for that.
    #[doc(hidden)]
    pub fn sheets(&self, profiled: bool) -> Result<Vec<Sheet>, Diagnostic> {
        use rayon::prelude::*;
        let sheet = |series| {
            Ok(Sheet {
                costliest: if profiled { self.costliest(series)?.map(|it| it.1) } else { None },
                ..self.sheet(series)
            })
        };
        self.series.par_iter().map(sheet).collect()
    }

    pub(crate) fn sheet(&self, series: &Series<S>) -> Sheet {
        let row = |(configuration, run): (&Configuration, &Measurement)| Row {
            semantics: series.semantics.runner().names().0.to_owned(),
            configuration: configuration.to_string(),
            typed: configuration.typed(),
            outcome: run.word().to_owned(),
            detail: run.outcome.as_ref().and_then(|outcome| outcome.detail()).map(str::to_owned),
            steps: run.counts.steps,
            checks: run.counts.checks,
            wrappers: run.counts.wrappers,
            seconds: run.time.as_secs_f64(),
            step_overhead: run.overhead(&series.baseline, Metric::Steps),
            time_overhead: run.overhead(&series.baseline, Metric::Time),
            step_overhead_at_least: series.least_overhead(run, Metric::Steps),
            time_overhead_at_least: series.least_overhead(run, Metric::Time),
        };
        let (lattice, (index, count)) = (self.lattice, self.lattice.shard);
        Sheet {
            file: lattice.benchmark.map_or(lattice.document.name().to_owned(), |it| it.name()),
            semantics: series.semantics.runner().names().0.to_owned(),
            title: series.semantics.runner().names().1.to_owned(),
            units: lattice.units().map(str::to_owned).collect(),
            interrupted: self.options.stop.is_requested(),
            fuel: series.fuel,
            plan: self.plan.clone(),
            baseline: series.baseline.word().to_owned(),
            shard: (count > 1).then_some((index + 1, count)),
            costliest: None,
            runs: self.configurations.iter().zip(&series.runs).map(row).collect(),
        }
    }
}

/// One sheet for each semantics, from those of all its shards. Each comes with the name of the file that it is from.
pub fn merge(all: &[(String, Sheet)]) -> Result<Vec<Sheet>, String> {
    let mut merged: Vec<Sheet> = Vec::new();
    if let Some((name, _)) =
        all.iter().find(|(_, it)| (&it.plan, &it.units) != (&all[0].1.plan, &all[0].1.units))
    {
        return Err(format!(
            "{name} is for another program than {}, or was made with other options",
            all[0].0
        ));
    }
    for (name, first) in all {
        if merged.iter().any(|it| it.semantics == first.semantics) {
            continue;
        }
        let (shard, mut seen) = (|sheet: &Sheet| sheet.shard.unwrap_or((1, 1)), Vec::new());
        let (count, mut whole) = (shard(first).1, Sheet { shard: None, runs: Vec::new(), ..first.clone() });
        let mut boundaries = Vec::new();
        for (other, part) in all.iter().filter(|it| it.1.semantics == first.semantics) {
            if (shard(part).1, part.fuel) != (count, first.fuel) {
                return Err(format!(
                    "{other} was made with other fuel or another number of shards than {name}"
                ));
            } else if seen.contains(&shard(part).0) {
                return Err(format!(
                    "{other} has shard {}/{count} under {} a second time",
                    shard(part).0,
                    part.semantics
                ));
            }
            seen.push(shard(part).0);
            whole.runs.extend(part.runs.iter().cloned());
            whole.interrupted |= part.interrupted;
            boundaries.extend(&part.costliest);
        }
        let missing: Vec<String> =
            (1..=count).filter(|it| !seen.contains(it)).take(10).map(|it| format!("{it}/{count}")).collect();
        if !missing.is_empty() {
            return Err(format!("no file has shard {} under {}", list(&missing, "or"), first.semantics));
        }
        whole.runs.sort_by(|a, b| a.configuration.cmp(&b.configuration));
        let longest = whole.longest().map(|at| &whole.runs[at].configuration);
        whole.costliest = boundaries.into_iter().find(|it| Some(&it.configuration) == longest).cloned();
        merged.push(whole);
    }
    Ok(merged)
}
