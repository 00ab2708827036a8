//! What `crosscheck` prints: a line for each program worth one, the agreement table, and the litmus matches.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use kafka_core::{Diagnostic, text};
use kafka_crosscheck::campaign::{Case, Role};
use kafka_crosscheck::score::{SKIPPED, Score};
use kafka_crosscheck::{Comparison, Finding, Oracle};
use kafka_driver::{Bench, Document, Outcome, System};
use kafka_litmus::suite;
use serde_json::{Value, json};

use crate::console::{BAD, Console, DIM, GOOD, NOTABLE, style_of};
use crate::failure::{Answer, Result};
use crate::render;
use crate::table::Table;

/// The columns of the agreement table, each with the findings that it counts.
const COLUMNS: &[(&str, &[&str])] = &[
    ("agree", &["agree"]),
    ("known difference", &["known-difference"]),
    ("unexplained", &["unexplained"]),
    ("unfinished", &["endless", "undecided"]),
    (SKIPPED, &[SKIPPED]),
];

pub(super) struct Report<'a> {
    bench: &'a Bench,
    json: bool,
    rows: Vec<Score>,
    /// Each file, with the first reason for skipping it if everything has.
    files: Vec<(Arc<Document>, Option<Diagnostic>)>,
    /// Whether a line stands above the tables.
    started: bool,
}

impl<'a> Report<'a> {
    pub fn new(bench: &'a Bench, json: bool) -> Self {
        Self { bench, json, rows: Vec::new(), files: Vec::new(), started: false }
    }

    /// Starts the row that the next cases go to.
    pub fn begin(&mut self, oracle: &Oracle<'_>, tools: Option<String>) {
        self.rows.push(Score::new(oracle, tools));
    }

    /// Notes that the present row has all of its cases.
    pub fn complete(&mut self) {
        self.rows.last_mut().into_iter().for_each(|row| row.complete = true);
    }

    /// Counts a case, which was saved as `kept` if it is a disagreement, and prints its line.
    pub fn add(
        &mut self,
        oracle: &Oracle<'_>,
        case: &Case,
        kept: Option<PathBuf>,
        console: &mut Console,
    ) -> Result<()> {
        let Some(row) = self.rows.last_mut() else { return Ok(()) };
        if !row.add(self.bench, case) {
            return Ok(());
        }
        if case.role == Role::File {
            let reason = case.result.as_ref().err().cloned();
            match self.files.iter_mut().find(|(file, _)| Arc::ptr_eq(file, &case.document)) {
                Some((_, first)) => *first = reason.and(first.take()),
                None => self.files.push((case.document.clone(), reason)),
            }
        }
        if self.json {
            return console.line(object(oracle, case, kept.as_deref()));
        }
        let shown = match case.result.as_ref().ok().map(|comparison| &comparison.finding) {
            Some(Finding::Unexplained | Finding::Undecided) => true,
            Some(Finding::Known(_)) => case.role != Role::Random,
            _ => case.role == Role::File,
        };
        self.started |= shown;
        if shown { describe(&row.title, case, kept.as_deref(), console) } else { Ok(()) }
    }

    /// Prints the tables, and gives the exit status.
    pub fn finish(self, folder: Option<&Path>, console: &mut Console) -> Result {
        let any = |finding: &str| self.rows.iter().any(|row| row.findings.contains_key(finding));
        let mut answer = Answer::from(!any("unexplained"));
        if any("undecided") || self.rows.iter().any(|row| !row.complete) {
            answer = Answer::Failed;
        }
        // Skipping some files is part of the job, unless they are no programs or nothing else was done.
        let idle = self.files.iter().all(|(_, reason)| reason.is_some());
        for (document, reason) in &self.files {
            if let Some(reason) = reason.clone().filter(|_| idle || document.load().is_err()) {
                console.diagnose("not compared", document, &[reason]);
                answer = Answer::Failed;
            }
        }
        if self.json {
            self.rows.iter().try_for_each(|row| console.line(row.summary(self.bench)))?;
            return Ok(answer);
        }
        let tables = [self.agreement(console), self.differences(console), self.litmus(console)];
        let kept = folder.map(|folder| format!("The disagreements are in {}\n", folder.display()));
        let parts: Vec<_> =
            tables.into_iter().filter(|table| table.lines().count() > 1).chain(kept).collect();
        console.write(format_args!("{}{}", if self.started { "\n" } else { "" }, parts.join("\n")))?;
        Ok(answer)
    }

    fn agreement(&self, console: &Console) -> String {
        let mut table = Table::with_numbers_in(2..4 + COLUMNS.len());
        let heads = ["implementation", "model", "programs", "re-emitted"]
            .into_iter()
            .chain(COLUMNS.iter().map(|column| column.0));
        table.row(heads.chain(["tools"]).map(|head| console.paint(DIM, head)));
        for row in &self.rows {
            let count =
                |names: &[&str]| names.iter().filter_map(|name| row.findings.get(name)).sum::<usize>();
            let all: usize = row.findings.values().sum();
            let counts = [all, all - count(&[SKIPPED]) - row.as_written]
                .into_iter()
                .chain(COLUMNS.iter().map(|column| count(column.1)));
            let counts = counts.map(|n| if row.tools.is_some() { n.to_string() } else { "-".to_owned() });
            let tools = match &row.tools {
                Some(tools) if row.complete => tools.clone(),
                Some(_) if crate::interrupt::came() => console.paint(BAD, "not finished: interrupted"),
                Some(tools) => console.paint(BAD, format!("not finished: {tools} failed")),
                None => console.paint(BAD, "not run: a tool is missing"),
            };
            let model = row.model.title();
            table.row([row.title.clone(), model.to_owned()].into_iter().chain(counts).chain([tools]));
        }
        table.to_string()
    }

    fn differences(&self, console: &Console) -> String {
        let mut table = Table::with_numbers_in([2]);
        table
            .row(["implementation", "known difference", "programs", ""].map(|head| console.paint(DIM, head)));
        for row in &self.rows {
            for (cause, count) in &row.causes {
                table.row([&row.title, cause.name(), &count.to_string(), cause.summary()].map(str::to_owned));
            }
        }
        table.to_string()
    }

    fn litmus(&self, console: &Console) -> String {
        let paper = suite().iter().filter(|test| test.in_paper).map(|test| test.name);
        let (first, systems) = (1 + paper.clone().count(), self.bench.paper());
        let mut table = Table::with_numbers_in(first..first + systems.len());
        let heads = ["litmus"].into_iter().chain(paper).chain(systems.iter().map(System::title));
        table.row(heads.chain(["matches"]).map(|head| console.paint(DIM, head)));
        for row in self.rows.iter().filter(|row| row.tests > 0) {
            let outcomes = row.paper.iter().map(|outcome| {
                console.paint(style_of(outcome), if outcome.is_value() { "runs" } else { outcome.word() })
            });
            let scores = row.alike.iter().map(|alike| format!("{alike}/{}", row.tests));
            let best: Vec<_> = row.matches(self.bench).map(System::title).collect();
            let partly = if row.alike.contains(&row.tests) { "" } else { " (nearest)" };
            let matches = text::list(&best, "and") + partly;
            table.row([row.title.clone()].into_iter().chain(outcomes).chain(scores).chain([matches]));
        }
        table.to_string()
    }
}

fn object(oracle: &Oracle<'_>, case: &Case, kept: Option<&Path>) -> Value {
    let mut object = json!({
        "file": case.document.name(),
        "against": oracle.implementation().name(),
        "semantics": oracle.model().name(),
    });
    match &case.result {
        Ok(Comparison { model, real, finding, as_written, .. }) => {
            object["as_written"] = json!(as_written);
            object["finding"] = json!(finding.name());
            object["causes"] = json!(finding.causes());
            object["model"] = json!({ "outcome": model.outcome.to_string(), "output": model.output });
            object["real"] =
                json!({ "outcome": real.to_string(), "output": real.output, "message": real.message });
            object["saved"] = json!(kept.map(Path::to_string_lossy));
        }
        Err(reason) => (object["finding"], object["reason"]) = (json!(SKIPPED), json!(reason.message)),
    }
    object
}

fn describe(title: &str, case: &Case, kept: Option<&Path>, console: &mut Console) -> Result<()> {
    let start = format!("{}: {title}", case.document.name());
    let Comparison { model, real, finding, as_written, .. } = match &case.result {
        Ok(comparison) => comparison,
        Err(reason) => {
            let reason = render::one_line(&case.document, reason);
            return console.prose(format_args!("{start}: {}: {reason}", console.paint(DIM, SKIPPED)));
        }
    };
    let start = format!("{start}, {}", if *as_written { "as written" } else { "re-emitted" });
    let (style, verdict) = match finding {
        Finding::Agree if real.hides_value() => {
            let agrees = console.paint(GOOD, "agrees");
            return console.prose(format_args!("{start}: {agrees}: it ends, with the same output"));
        }
        Finding::Agree if *as_written && real.outcome.is_value() => {
            return console.prose(format_args!(
                "{start}: {}: {}",
                console.paint(GOOD, "agrees"),
                model.outcome
            ));
        }
        Finding::Agree => {
            return console.prose(format_args!("{start}: {}: {real}", console.paint(GOOD, "agrees")));
        }
        Finding::Endless => return console.prose(format_args!("{start}: neither side finishes")),
        Finding::Known(_) => (NOTABLE, format!("known difference ({})", finding.causes().join(", "))),
        Finding::Undecided => (NOTABLE, "undecided (raise --fuel or --timeout)".to_owned()),
        _ => (BAD, "unexplained".to_owned()),
    };
    let verdict = console.paint(style, verdict);
    console.prose(format_args!("{start}: {verdict}: {real}, where we have {}", model.outcome))?;
    let (theirs, ours) =
        (real.output.lines().map(Some).chain([None]), model.output.lines().map(Some).chain([None]));
    let ran = model.ran() && real.outcome != Outcome::Rejected && *finding != Finding::Undecided;
    let parting = theirs.zip(ours).enumerate().find(|(_, (theirs, ours))| ran && theirs != ours).map(
        |(index, (theirs, ours))| {
            let line = |line: Option<&str>| line.map_or("nothing".to_owned(), |line| text::quote(line, '"'));
            format!("line {} of the output is {}, where we have {}", index + 1, line(theirs), line(ours))
        },
    );
    let message = real.message.lines().take(2).map(str::trim).collect::<Vec<_>>().join(" ");
    let notes = model
        .caveats
        .iter()
        .filter(|_| *as_written)
        .map(|caveat| render::one_line(&case.document, &caveat.note));
    let details = parting
        .into_iter()
        .chain([message])
        .chain(notes)
        .chain(kept.map(|path| format!("saved as {}", path.display())));
    details
        .filter(|detail| !detail.is_empty())
        .try_for_each(|detail| console.prose(format_args!("  {detail}")))
}
