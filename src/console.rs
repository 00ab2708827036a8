//! Standard output and standard error. Colour and progress bars reach only a terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::ControlFlow;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kafka_core::Diagnostic;
use kafka_driver::{Document, Outcome, Verdict};

use crate::failure::{Answer, Failure, Result};
use crate::render;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const BAD: Style = AnsiColor::Red.on_default();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default();

/// The colour of an outcome.
pub(crate) fn style_of(outcome: &Outcome) -> Style {
    match outcome {
        Outcome::Value(_) => GOOD,
        Outcome::Stuck(_) => BAD,
        _ => NOTABLE,
    }
}

pub(crate) struct Console {
    out: BufWriter<io::Stdout>,
    terminal: bool,
    colour: bool,
    /// Whether the program's own output stopped in the middle of a line.
    mid_line: bool,
    /// A failure met while a program was running, where it could not be returned.
    interruption: Option<Failure>,
    /// With `--json`, the semantics that were asked for.
    pub json: Option<Vec<&'static str>>,
}

impl Console {
    pub fn new() -> Self {
        let out = io::stdout();
        let (terminal, colour) = (out.is_terminal(), AutoStream::choice(&out) != ColorChoice::Never);
        Self { out: BufWriter::new(out), terminal, colour, mid_line: false, interruption: None, json: None }
    }

    /// `text` in `style`, where standard output has colour.
    pub fn paint(&self, style: Style, text: impl Display) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    /// Writes a line of the answer.
    pub fn line(&mut self, text: impl Display) -> Result<()> {
        let start = if std::mem::take(&mut self.mid_line) { "\n" } else { "" };
        self.write(format_args!("{start}{text}\n"))
    }

    /// Writes a line of prose, which is broken to fit the terminal.
    pub fn prose(&mut self, text: impl Display) -> Result<()> {
        self.line(crate::table::paragraph(&text.to_string()))
    }

    /// Writes text as it is.
    pub fn write(&mut self, text: impl Display) -> Result<()> {
        write!(self.out, "{text}")?;
        if self.terminal { self.flush() } else { Ok(()) }
    }

    /// Writes what the running program prints.
    pub fn program_output(&mut self, text: &str) -> Result<()> {
        self.mid_line = if text.is_empty() { self.mid_line } else { !text.ends_with('\n') };
        self.write(text)
    }

    /// Does `write` from inside a run, and tells the run to stop if it fails. [`Console::resume`] reports that.
    pub fn during_run(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> ControlFlow<()> {
        self.interruption = write(self).err();
        if self.interruption.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The failure that interrupted a run, if one did.
    pub fn resume(&mut self) -> Result<()> {
        self.interruption.take().map_or(Ok(()), Err)
    }

    /// A progress bar on standard error, which shows only on a terminal. Without a `length` it is a spinner.
    pub fn progress(&self, length: Option<u64>) -> ProgressBar {
        let template = if length.is_some() {
            "{wide_bar} {pos}/{len} {elapsed} {msg}"
        } else {
            "{spinner} {pos} {elapsed} {msg}"
        };
        let bar = length.map_or_else(ProgressBar::new_spinner, ProgressBar::new);
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        bar.with_style(style).with_finish(ProgressFinish::AndClear)
    }

    pub fn flush(&mut self) -> Result<()> {
        Ok(self.out.flush()?)
    }

    /// Writes a rendered message to standard error, after the output so far.
    pub fn complain(&mut self, text: &str) {
        // If either stream is closed, there is nobody left to tell.
        let _ = self.out.flush();
        let _ = writeln!(anstream::stderr(), "{text}");
    }

    /// Reports a failure on one file of several, so that the command can go on to the next.
    pub fn carry_on(&mut self, result: Result) -> Result {
        match result {
            Err(Failure::Message(text, object)) => {
                self.complain(&text);
                match (self.json.clone(), object) {
                    (Some(names), Some(object)) if names.is_empty() => self.line(object)?,
                    (Some(names), Some(mut object)) => names.into_iter().try_for_each(|name| {
                        object["semantics"] = name.into();
                        self.line(&object)
                    })?,
                    _ => {}
                }
                Ok(Answer::Failed)
            }
            other => other,
        }
    }

    /// Shows messages at their places in the source, under `heading`.
    pub fn diagnose(&mut self, heading: &str, document: &Document, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            self.complain(&(render::diagnostic(heading, Some(document), diagnostic) + "\n"));
        }
    }

    /// Shows the reasons for a verdict, and its caveats.
    pub fn explain(&mut self, document: &Document, verdict: &Verdict) {
        self.diagnose(verdict.outcome.word(), document, &verdict.diagnostics);
        verdict
            .caveats
            .iter()
            .for_each(|caveat| self.diagnose("note", document, std::slice::from_ref(&caveat.note)));
        for note in verdict.contrast.iter().map(|contrast| &contrast.note).chain(&verdict.witness) {
            self.complain(&format!("note: {}", render::one_line(document, note)));
        }
    }

    /// Ends a run: its explanation on standard error, and its outcome as the last line of standard output.
    pub fn conclude(&mut self, document: &Document, verdict: &Verdict) -> Result {
        if std::mem::take(&mut self.mid_line) {
            self.write("\n")?;
        }
        self.explain(document, verdict);
        self.line(self.paint(style_of(&verdict.outcome), verdict))?;
        Ok((&verdict.outcome).into())
    }
}
