//! `kafka litmus`.

use std::path::{Path, PathBuf};

use kafka_core::text::count;
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document, Expectation, Outcome, System, Verdict};
use kafka_litmus::suite;
use kafka_playground::export::paper::{self, Cell, Matrix};

use super::translate::Format;
use crate::console::{BAD, BOLD, Console, DIM, GOOD, style_of};
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Reading, Selection};
use crate::table::Table;

/// Check programs against their `expect` lines; with no path, show the built-in suite as a table
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka litmus                            the paper's table, and more tests like it
  kafka litmus --show L3 > l3.source      one of them, to compare or trace
  kafka litmus my-tests/ other.py
  kafka litmus --format latex > table.tex

An expectation is a comment; the word after the outcome and the counts are optional:
  // expect racket: stuck behavioral-cast steps=11 wrappers=4
  // expect transient: value C")]
pub(crate) struct Args {
    /// Files, or folders to search
    #[arg(value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Print the text of this built-in test
    #[arg(long, value_name = "TEST", conflicts_with_all = ["paths", "json"])]
    show: Option<String>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    bounds: Bounds,
    /// Print one JSON object for each file and semantics
    #[arg(long)]
    json: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t, conflicts_with_all = ["json", "show"])]
    format: Format,
}

/// How many expectations were met, and how many were not.
#[derive(Default)]
struct Tally {
    met: usize,
    failed: usize,
    /// For LaTeX: each file with the title of each semantics and its entry.
    rows: Vec<(String, Vec<(&'static str, Cell)>)>,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        if let Some(name) = &self.show {
            let test = suite()
                .iter()
                .find(|test| [test.name, test.file].iter().any(|own| own.eq_ignore_ascii_case(name)));
            let test = test.ok_or_else(|| {
                Failure::new(format!("the suite has no test `{name}`; `kafka litmus` lists them"))
            })?;
            return console.write(test.text).map(|()| Answer::Yes);
        }
        let mut tally = Tally::default();
        let answer = if self.paths.is_empty() {
            self.built_in(bench, &mut tally, console)
        } else {
            self.files(bench, &mut tally, console)
        }?;
        if self.format == Format::Latex && !tally.rows.is_empty() {
            console.write(latex(std::mem::take(&mut tally.rows), self.paths.is_empty()))?;
        } else if self.is_text() {
            let unread = if answer == Answer::Failed { "; some files could not be checked" } else { "" };
            console.line(format!(
                "\n{} met, {} not met{unread}",
                count(tally.met, "expectation"),
                tally.failed
            ))?;
        }
        Ok(answer.max((tally.failed == 0).into()))
    }

    fn is_text(&self) -> bool {
        !self.json && self.format == Format::Text
    }

    fn built_in(&self, bench: &Bench, tally: &mut Tally, console: &mut Console) -> Result {
        let mut systems = self.selection.systems(bench)?;
        // The suite is in the common syntax, which only the translations read.
        systems.retain(|system| !self.selection.all || system.semantics().is_some());
        let mut tables = [Table::default(), Table::default()];
        for table in &mut tables {
            table.row(
                [""].into_iter()
                    .chain(systems.iter().map(System::title))
                    .map(|title| console.paint(BOLD, title)),
            );
        }
        for test in suite() {
            let document = bench.open(test.file, test.text.as_bytes(), None)?;
            let expectations = bench.expectations(&document).at(&document)?;
            let mut row = vec![test.name.to_owned()];
            for system in &systems {
                let expected = expectations.iter().find(|expected| expected.system.name() == system.name());
                let outcome = self.judge(bench, &document, system, expected, tally, console)?.outcome;
                let word = if let Outcome::Value(_) = outcome { "runs" } else { outcome.word() };
                row.push(console.paint(style_of(&outcome), word));
            }
            row.extend(
                test.in_paper.then(|| console.paint(DIM, test.lesson())).filter(|_| systems.len() <= 4),
            );
            tables[usize::from(!test.in_paper)].row(row);
        }
        if self.is_text() {
            console.write(format!("{}\n{}", tables[0], tables[1]))?;
            console.line(console.paint(DIM, "\nRead one with `kafka litmus --show L3`."))?;
        }
        Ok(Answer::Yes)
    }

    fn files(&self, bench: &Bench, tally: &mut Tally, console: &mut Console) -> Result {
        let mut answer = Answer::Yes;
        for path in &self.paths {
            let mut files = Vec::new();
            let found = match kafka_litmus::files(bench, path, &mut files) {
                Ok(()) if files.is_empty() => {
                    Err(Failure::new(format!("{}: this folder has no programs in it", path.display())))
                }
                result => result.map(|()| Answer::Yes).map_err(Failure::from),
            };
            answer = answer.max(console.carry_on(found)?);
            for file in files {
                let result = self.file(bench, &file, tally, console);
                answer = answer.max(console.carry_on(result)?);
            }
        }
        if answer == Answer::Yes && tally.met + tally.failed == 0 {
            return Err(Failure::new(
                "no `expect` line names one of these semantics, so nothing was checked",
            ));
        }
        Ok(answer)
    }

    fn file(&self, bench: &Bench, path: &Path, tally: &mut Tally, console: &mut Console) -> Result {
        let document = self.reading.open(bench, path)?;
        let mut expectations = bench.expectations(&document).at(&document)?;
        if expectations.is_empty() {
            let help = format!(
                "add a line such as `{} expect racket: value`, or use `kafka compare`",
                document.comment()
            );
            return Err(Diagnostic::new(Span::NONE, "the file has no `expect` line").help(help))
                .at(&document);
        }
        if self.selection.is_given() {
            let chosen = self.selection.systems(bench)?;
            expectations
                .retain(|expected| chosen.iter().any(|system| system.name() == expected.system.name()));
        }
        let failed = tally.failed;
        for expected in &expectations {
            self.judge(bench, &document, &expected.system, Some(expected), tally, console)?;
        }
        if self.is_text() && !expectations.is_empty() {
            let (style, word) = if tally.failed == failed { (GOOD, "ok  ") } else { (BAD, "FAIL") };
            console.line(format!("{}  {}", console.paint(style, word), document.name()))?;
        }
        Ok(Answer::Yes)
    }

    /// The verdict of one semantics, held against its expectation if there is one.
    fn judge(
        &self,
        bench: &Bench,
        document: &Document,
        system: &System,
        expected: Option<&Expectation>,
        tally: &mut Tally,
        console: &mut Console,
    ) -> Result<Verdict> {
        let options = self.bounds.options(&self.reading);
        let verdict = bench.judge_in_comparison(document, system, &options).at(document)?;
        if self.format == Format::Latex {
            let (cell, is_met) =
                (Cell::from(&verdict.outcome), expected.is_none_or(|it| it.is_met_by(&verdict)));
            let entry = (system.title(), if is_met { cell } else { Cell::Unexpected(Box::new(cell)) });
            match tally.rows.last_mut().filter(|row| row.0 == document.name()) {
                Some(row) => row.1.push(entry),
                None => tally.rows.push((document.name().to_owned(), vec![entry])),
            }
        }
        let mut object = self.json.then(|| document.verdict_json(system, &verdict));
        if let Some(expected) = expected {
            let met = expected.is_met_by(&verdict);
            *(if met { &mut tally.met } else { &mut tally.failed }) += 1;
            if let Some(object) = &mut object {
                (object["expected"], object["met"]) = (expected.text.as_str().into(), met.into());
            } else if !met {
                let message = format!(
                    "{} was expected to give `{}`, and gives `{verdict}`",
                    system.name(),
                    expected.text
                );
                let mut error = Diagnostic::new(expected.span, message);
                error.notes.extend(
                    verdict.diagnostics.first().map(|reason| crate::render::one_line(document, reason)),
                );
                console.diagnose("not met", document, &[error]);
            }
        }
        object.map_or(Ok(()), |object| console.line(object))?;
        Ok(verdict)
    }
}

/// The outcomes as a table. The built-in suite has the paper's table first, and the paper's programs last.
fn latex(mut rows: Vec<(String, Vec<(&'static str, Cell)>)>, is_suite: bool) -> String {
    let in_paper = suite().iter().filter(|test| is_suite && test.in_paper);
    if is_suite {
        rows.iter_mut().zip(suite()).for_each(|(row, test)| row.0 = test.name.to_owned());
    }
    let others = rows.split_off(in_paper.clone().count());
    let titles =
        if is_suite { ["The litmus tests of the paper", "More tests"] } else { ["", "Litmus tests"] };
    let tables = titles.into_iter().zip([rows, others]).filter(|it| !it.1.is_empty());
    let tables: Vec<Matrix> = tables.map(|(title, rows)| Matrix::of_outcomes(title, rows)).collect();
    let programs =
        in_paper.map(|test| (test.name.to_owned(), test.lesson().to_owned(), test.text.to_owned()));
    paper::tables(&tables, &programs.collect::<Vec<_>>())
}
