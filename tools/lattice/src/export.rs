//! A report as CSV and as JSON.

use kafka_core::Diagnostic;
use serde_json::{Map, Value, json};

use crate::{Configuration, Measurement, Metric, Report, Series, Spread};

impl Report<'_> {
    /// A header, and a row for each semantics and configuration.
    pub fn csv(&self) -> Result<String, csv::Error> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for (index, row) in self.series.iter().flat_map(|series| self.rows(series)).enumerate() {
            if index == 0 {
                writer.write_record(row.keys())?;
            }
            writer.write_record(row.values().map(|cell| match cell {
                Value::Null => String::new(),
                Value::String(text) => text.clone(),
                number => number.to_string(),
            }))?;
        }
        writer.flush()?;
        Ok(String::from_utf8_lossy(writer.get_ref()).into_owned())
    }

    /// An object for each semantics, with its summary and its runs.
    pub fn json(&self) -> Result<Vec<Value>, Diagnostic> {
        let document = self.lattice.document;
        let spread = |spread: Option<Spread>| {
            spread.map(|spread| {
                json!({
                "median": spread.median,
                "max": spread.max,
                "median_at_least": spread.median_at_least,
                "max_at_least": spread.max_at_least,
                })
            })
        };
        let object = |series: &Series| {
            let summary = self.summary(series)?;
            let costliest = summary.costliest.map(|worst| {
                json!({
                    "at": document.place_json(worst.span),
                    "configuration": worst.configuration.to_string(),
                    "steps": worst.counts.steps,
                    "checks": worst.counts.checks,
                    "wrappers": worst.counts.wrappers,
                })
            });
            Ok(json!({
                "file": document.name(),
                "semantics": series.semantics.name(),
                "units": self.lattice.units().collect::<Vec<_>>(),
                "configurations": self.configurations.len(),
                "sampled": self.lattice.size() != Some(self.configurations.len()),
                "interrupted": self.options.stop.is_requested(),
                "fuel": series.fuel,
                "outcomes": Map::from_iter(summary.outcomes.iter().map(|&(word, count)| (word.to_owned(), count.into()))),
                "step_overhead": spread(summary.steps),
                "time_overhead": spread(summary.time),
                "checks": spread(summary.checks),
                "wrappers": spread(summary.wrappers),
                "costliest": costliest,
                "runs": self.rows(series).collect::<Vec<_>>(),
            }))
        };
        self.series.iter().map(object).collect()
    }

    fn rows(&self, series: &Series) -> impl Iterator<Item = Map<String, Value>> {
        let row = |(configuration, run): (&Configuration, &Measurement)| {
            let cells = [
                ("semantics", json!(series.semantics.name())),
                ("configuration", json!(configuration.to_string())),
                ("typed", json!(configuration.typed())),
                ("outcome", json!(run.word())),
                ("detail", json!(run.outcome.as_ref().and_then(|outcome| outcome.detail()))),
                ("steps", json!(run.counts.steps)),
                ("checks", json!(run.counts.checks)),
                ("wrappers", json!(run.counts.wrappers)),
                ("seconds", json!(run.time.as_secs_f64())),
                ("step_overhead", json!(run.overhead(&series.baseline, Metric::Steps))),
                ("time_overhead", json!(run.overhead(&series.baseline, Metric::Time))),
                ("step_overhead_at_least", json!(series.least_overhead(run, Metric::Steps))),
                ("time_overhead_at_least", json!(series.least_overhead(run, Metric::Time))),
            ];
            cells.into_iter().map(|(key, cell)| (key.to_owned(), cell)).collect()
        };
        self.configurations.iter().zip(&series.runs).map(row)
    }
}
