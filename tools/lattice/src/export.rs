//! Results as CSV, as JSON and as gtp-plot's data.

use kafka_core::Diagnostic;
use serde_json::{Map, Value, json};

use crate::{Metric, Report, Sheet};

impl Report<'_> {
    /// A header, and a row for each semantics and configuration.
    pub fn csv(&self) -> Result<String, csv::Error> {
        csv(&self.series.iter().map(|series| self.sheet(series)).collect::<Vec<_>>())
    }

    /// An object for each semantics, with its summary and its runs.
    pub fn json(&self) -> Result<Vec<Value>, Diagnostic> {
        Ok(self.sheets(true)?.iter().map(Sheet::json).collect())
    }
}

impl Sheet {
    /// Its own fields, and its summary.
    pub fn json(&self) -> Value {
        let (summary, mut object) = (self.summary(), json!(self));
        let outcomes = summary.outcomes.iter().map(|&(word, count)| (word.to_owned(), count.into()));
        object["configurations"] = self.runs.len().into();
        object["sampled"] = (!self.is_whole()).into();
        object["outcomes"] = Map::from_iter(outcomes).into();
        let spreads = [summary.steps, summary.time, summary.checks, summary.wrappers];
        for (key, spread) in ["step_overhead", "time_overhead", "checks", "wrappers"].into_iter().zip(spreads)
        {
            object[key] = json!(spread);
        }
        object
    }
}

/// As [`Report::csv`].
pub fn csv(sheets: &[Sheet]) -> Result<String, csv::Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    sheets.iter().flat_map(|sheet| &sheet.runs).try_for_each(|row| writer.serialize(row))?;
    writer.flush()?;
    Ok(String::from_utf8_lossy(writer.get_ref()).into_owned())
}

/// The output of gtp-measure, as gtp-plot reads it: a whole number for each configuration, which is known by its position.
pub fn gtp(sheet: &Sheet, metric: Metric) -> Result<String, String> {
    if !sheet.is_whole() {
        return Err("gtp-plot needs every configuration: raise --sample, or merge all the shards".to_owned());
    }
    let mut text = "#lang gtp-measure/output/typed-untyped\n".to_owned();
    for run in &sheet.runs {
        if run.outcome != "value" {
            return Err(format!(
                "gtp-plot needs a time for every configuration, and {} is {}",
                run.configuration, run.outcome
            ));
        }
        let cost =
            if metric == Metric::Steps { run.steps } else { (run.seconds * 1e3).round() as u64 }.max(1);
        text += &format!("(\"{}\" (\"cpu time: {cost} real time: {cost} gc time: 0\"))\n", run.configuration);
    }
    Ok(text)
}
