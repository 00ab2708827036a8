//! `kafka compare`.

use std::path::{Path, PathBuf};

use kafka_core::{Span, Stop};
use kafka_driver::{Bench, Document, Options, Outcome, System, Verdict};
use kafka_playground::export;

use super::translate::{Format, Typeset};
use crate::console::{BOLD, Console, DIM, NOTABLE, style_of};
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Reading, Selection};
use crate::table::Table;
use crate::{render, watch};

/// Run programs under several semantics, with the reason for each failure
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka compare program.ts
  kafka compare program.py -s racket,transient
  kafka compare program.rkt --watch
  kafka compare *.source --all --json
  kafka compare *.source --format latex > verdicts.tex")]
pub(crate) struct Args {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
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
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
    #[command(flatten)]
    typeset: Typeset,
    /// Run again whenever one of the files, or one that they import, is saved
    #[arg(long)]
    watch: bool,
}

/// A program and its verdicts.
type Comparison = (Document, Vec<(System, Verdict)>);

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        if !self.watch {
            self.compare_all(bench, Stop::default(), console)
        } else if self.files.iter().any(|file| {
            file.as_os_str() == "-" || file.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
        }) {
            Err(Failure::new("--watch needs files: standard input or a pipe can be read only once"))
        } else {
            watch::each_save(
                console,
                || self.inputs(bench),
                |stop, console| self.compare_all(bench, stop, console),
            )
        }
    }

    /// The files, the programs in those that are folders, and what they import.
    fn inputs(&self, bench: &Bench) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for file in &self.files {
            // What cannot be read is reported by the comparison.
            let _ = kafka_litmus::files(bench, file, &mut paths);
            if let Ok(document) = self.reading.open(bench, file) {
                paths.extend(document.imports().iter().map(|import| PathBuf::from(import.name())));
            }
        }
        paths
    }

    fn compare_all(&self, bench: &Bench, stop: Stop, console: &mut Console) -> Result {
        let (mut answer, mut for_latex) = (Answer::Yes, Vec::new());
        let mut options = self.bounds.options(&self.reading);
        options.stop = stop;
        if self.json {
            console.json = Some(self.selection.systems(bench)?.iter().map(System::name).collect());
        }
        for (index, file) in self.files.iter().enumerate() {
            if index > 0 && !self.json && self.format == Format::Text {
                console.line("")?;
            }
            let result = self.compare(bench, file, &options, &mut for_latex, console);
            answer = answer.max(console.carry_on(result)?);
        }
        if !for_latex.is_empty() {
            console.write(self.typeset.choose([export::paper::comparison, export::latex_comparison])(
                &for_latex,
            ))?;
        }
        Ok(answer)
    }

    fn compare(
        &self,
        bench: &Bench,
        file: &Path,
        options: &Options,
        for_latex: &mut Vec<Comparison>,
        console: &mut Console,
    ) -> Result {
        let document = self.reading.open(bench, file)?;
        let systems = match document.language() {
            None => vec![System::Core],
            Some(_) if self.selection.is_given() => self.selection.systems(bench)?,
            Some(_) => bench.defaults(&document),
        };
        console.json.iter_mut().for_each(|names| *names = systems.iter().map(System::name).collect());
        if !systems.iter().any(|system| matches!(system, System::Standalone(_))) {
            document.load().at(&document)?;
        }
        let (mut answer, mut verdicts) = (Answer::Yes, Vec::new());
        for system in systems {
            match bench.judge_in_comparison(&document, &system, options) {
                _ if options.stop.is_requested() => return Ok(answer),
                Ok(verdict) => verdicts.push((system, verdict)),
                Err(error) if error.span() != Span::NONE || document.load() == Err(error.clone()) => {
                    return Err(error).at(&document);
                }
                Err(mut error) => {
                    error.message = format!("under {}, {}", system.name(), error.message);
                    let all =
                        console.json.as_mut().map(|names| std::mem::replace(names, vec![system.name()]));
                    answer = console.carry_on(Err(error).at(&document))?;
                    console.json = all;
                }
            }
        }
        // Of the checkers that nobody has named, only those that can read the file get a row.
        let is_unread = |it: &mut (System, Verdict)| {
            matches!(it.0, System::Standalone(_)) && it.1.outcome == Outcome::Unsupported
        };
        let hides = !self.selection.is_given() && !verdicts.iter_mut().all(is_unread);
        let unread: Vec<_> = verdicts.extract_if(.., |it| hides && is_unread(it)).collect();
        bench.contrast(&document, options, verdicts.iter_mut().map(|(system, verdict)| (&*system, verdict)));
        if self.json {
            verdicts
                .iter()
                .try_for_each(|(system, verdict)| console.line(document.verdict_json(system, verdict)))?;
        } else if self.format == Format::Latex {
            for_latex.push((document, verdicts));
        } else {
            table(&document, &verdicts, console)?;
            outputs(&verdicts, console)?;
            caveats(&document, &verdicts, &unread, console)?;
        }
        Ok(answer)
    }
}

fn table(document: &Document, verdicts: &[(System, Verdict)], console: &mut Console) -> Result<()> {
    let mut table = Table::with_numbers_in([2, 3]);
    let explained = verdicts.iter().any(|(_, verdict)| !verdict.diagnostics.is_empty());
    table.row(
        ["semantics", "outcome", "steps", "wrappers", if explained { "reason" } else { "" }]
            .map(|head| console.paint(DIM, head)),
    );
    for (system, verdict) in verdicts {
        let count = |n: u64| if verdict.ran() { n.to_string() } else { "-".to_owned() };
        let reason = document.reason(verdict).unwrap_or_default();
        let outcome = verdict.outcome.to_string();
        let outcome = if outcome.len() > 60 {
            format!("{}…", &outcome[..outcome.floor_char_boundary(56)])
        } else {
            outcome
        };
        let outcome = console.paint(style_of(&verdict.outcome), outcome);
        table.row([
            system.title().to_owned(),
            outcome,
            count(verdict.counts.steps),
            count(verdict.counts.wrappers),
            reason,
        ]);
    }
    console.line(console.paint(BOLD, document.name()))?;
    console.write(table)
}

/// Where the file's own language would do something else, each place once; what monitors have seen; and why
/// some checkers have left it `unread`.
fn caveats(
    document: &Document,
    verdicts: &[(System, Verdict)],
    unread: &[(System, Verdict)],
    console: &mut Console,
) -> Result<()> {
    let mut lines = Vec::new();
    let contrast = verdicts.iter().find_map(|(_, verdict)| verdict.contrast.as_ref());
    for caveat in verdicts.iter().flat_map(|(_, verdict)| &verdict.caveats) {
        let line =
            format!("{} {}", console.paint(NOTABLE, "note:"), render::one_line(document, &caveat.note));
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    let notes = contrast
        .map(|it| &it.note)
        .into_iter()
        .chain(verdicts.iter().flat_map(|it| &it.1.witness))
        .chain(unread.iter().flat_map(|it| &it.1.diagnostics));
    lines.extend(
        notes.map(|note| format!("{} {}", console.paint(NOTABLE, "note:"), render::one_line(document, note))),
    );
    if lines.is_empty() { Ok(()) } else { console.prose(format!("\n{}", lines.join("\n"))) }
}

/// What the program printed, once for each different output.
fn outputs(verdicts: &[(System, Verdict)], console: &mut Console) -> Result<()> {
    const MOST_LINES: usize = 20;
    for (index, (_, verdict)) in verdicts.iter().enumerate() {
        let same = |(_, other): &&(System, Verdict)| other.output == verdict.output;
        if verdict.output.is_empty() || verdicts[..index].iter().any(|earlier| same(&earlier)) {
            continue;
        }
        let titles: Vec<&str> = verdicts.iter().filter(same).map(|(system, _)| system.title()).collect();
        console.prose(
            console.paint(DIM, format!("\nprinted under {}:", kafka_core::text::list(&titles, "and"))),
        )?;
        verdict.output.lines().take(MOST_LINES).try_for_each(|line| console.line(format!("  {line}")))?;
        if let more @ 1.. = verdict.output.lines().count().saturating_sub(MOST_LINES) {
            console.line(console.paint(DIM, format!("  … and {more} more; `kafka run` shows every line")))?;
        }
    }
    Ok(())
}
