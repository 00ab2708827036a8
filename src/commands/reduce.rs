//! `kafka reduce`.

use std::path::PathBuf;
use std::time::Duration;

use kafka_core::text::{count, list};
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document, Options, System};
use kafka_semantics_tests::{Reduction, reduce};
use serde_json::json;

use super::classify::named;
use super::fuzz::seconds;
use crate::console::Console;
use crate::failure::{Answer, At, Result};
use crate::input::{Bounds, Reading};
use crate::interrupt;

/// Cut a program down to the few lines on which it still ends as it does now
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka reduce program.py -s racket,transient > small.py && kafka litmus small.py
  kafka reduce program.ts -s thorn         keep the failure under one semantics
  kafka reduce program.rkt                 keep how it ends under each of the paper's four

A failure stays the same failure, at the same places. A value may become another value.
The result is your own text with parts left out, and an `expect` line for each semantics.")]
pub(crate) struct Args {
    /// The program, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The semantics, separated by commas [default: those of `compare`]
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    semantics: Vec<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    bounds: Bounds,
    /// Stop after this many seconds, with the smallest version so far
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Print one JSON object, with the file in "program"
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let document = self.reading.open(bench, &self.file)?;
        let mut options = self.bounds.options(&self.reading);
        let systems = self.systems(bench, &document)?;
        options.stop = interrupt::catch();
        let bar = console.progress(None);
        let reduction = reduce(bench, &document, &systems, &options, self.seconds, &|tried, text| {
            bar.set_position(tried);
            bar.set_message(count(lines(text), "line"));
        });
        drop(bar);
        let reduction = reduction.at(&document)?;
        let file = litmus_file(&reduction, &systems, &options);
        let (before, after) = (lines(document.text()), lines(reduction.document.text()));
        if self.json {
            let verdicts = systems.iter().zip(&reduction.verdicts);
            let outcomes: serde_json::Map<_, _> = verdicts
                .map(|(system, it)| (system.name().to_owned(), it.outcome.to_string().into()))
                .collect();
            console.line(json!({
                "file": document.name(), "program": file, "outcomes": outcomes, "lines": after,
                "original_lines": before, "tried": reduction.tried, "finished": reduction.finished,
            }))?;
            return Ok(Answer::Yes);
        }
        console.write(file)?;
        let versions = count(usize::try_from(reduction.tried).unwrap_or(usize::MAX), "version");
        let early = if reduction.finished { "" } else { "; it was stopped early, so more may go" };
        console.complain(&format!("{} to {after}, after trying {versions}{early}", count(before, "line")));
        let imports: Vec<&str> = reduction.document.imports().iter().map(Document::name).collect();
        if !imports.is_empty() {
            let imports = list(&imports, "and");
            console.complain(&format!(
                "note: only this file is cut; save it beside the original, since it needs {imports}"
            ));
        }
        Ok(Answer::Yes)
    }

    fn systems(&self, bench: &Bench, document: &Document) -> Result<Vec<System>> {
        let systems = named(bench, &self.semantics)?;
        Ok(match document.language() {
            None if systems.len() > 1 => {
                let error =
                    Diagnostic::new(Span::NONE, "core text runs as it is, under no choice of semantics");
                return Err(error.help("leave out -s")).at(document);
            }
            None => vec![System::Core],
            Some(_) if systems.is_empty() => {
                let reads = |system: &System| match system {
                    System::Standalone(checker) => !checker.compile(document).is_ok_and(|judged| {
                        judged.is_err_and(|verdict| verdict.outcome == kafka_driver::Outcome::Unsupported)
                    }),
                    _ => true,
                };
                let all = bench.defaults(document);
                let readers: Vec<System> = all.iter().filter(|system| reads(system)).cloned().collect();
                if readers.is_empty() { all } else { readers }
            }
            Some(_) => systems,
        })
    }
}

fn lines(text: &str) -> usize {
    text.lines().count()
}

/// The program under its `expect` lines, which come after a `#lang` line.
fn litmus_file(reduction: &Reduction, systems: &[System], options: &Options) -> String {
    let (text, comment) = (reduction.document.text().trim_matches('\n'), reduction.document.comment());
    let comment = if comment == ";" { ";;" } else { comment };
    let start = if text.starts_with("#lang") { text.find('\n').map_or(0, |end| end + 1) } else { 0 };
    let mut file = text[..start].to_owned();
    let fuel = options.fuel.map_or("unlimited".to_owned(), |fuel| fuel.to_string());
    let flags = [
        (options.fuel != Options::default().fuel, format!(" --fuel {fuel}")),
        (options.pure, " --pure".into()),
    ];
    let flags: String = flags.into_iter().filter_map(|(is_given, flag)| is_given.then_some(flag)).collect();
    if !flags.is_empty() {
        file += &format!("{comment} Check with: kafka litmus{flags}\n");
    }
    for (system, verdict) in systems.iter().zip(&reduction.verdicts) {
        file += &format!("{comment} expect {}: {}\n", system.name(), verdict.outcome);
    }
    format!("{file}{}\n", &text[start..])
}
