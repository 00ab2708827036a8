//! `kafka trace`.

mod events;
mod source;
mod steps;

use std::ops::ControlFlow;
use std::path::PathBuf;

use kafka_core::text::count;
use kafka_core::{Diagnostic, Machine, Span};
use kafka_driver::{Bench, Compiled, Document, Options, System};
use kafka_playground::{Trace, export};
use serde_json::json;

use crate::console::Console;
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Limits, Subject};

/// The width of a step's number and rule.
const MARGIN: &str = "                   ";

/// Show every step of a run, with its rule and its redex
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka trace program.ts -s racket
  kafka trace program.ts -s racket --source  its own lines and variables, and what crosses
  kafka trace program.ts -s racket --wrappers
  kafka trace program.ts -s thorn --at 4  the configuration K e σ after four steps
  kafka trace program.js -s sjs --constraints
  kafka trace program.ts -s racket --html steps.html
  kafka trace program.ts -s racket --format dot | dot -Tsvg > heap.svg

Row n shows the term before step n, with the redex between ⟦ and ⟧. It has the same number under --source and in the
playground.")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    limits: Limits,
    /// Show the program's own lines and variables, and only the steps that are crossings, checks or wrappers
    #[arg(long, conflicts_with_all = ["wrappers", "constraints", "at", "format", "html"])]
    source: bool,
    /// Show only the generated classes, and the casts that caused them
    #[arg(long)]
    wrappers: bool,
    /// Show the constraints as `sjs` or `flow` solves them, before the run
    #[arg(long, conflicts_with_all = ["wrappers", "at", "format", "html"])]
    constraints: bool,
    /// Show only the whole configuration K e σ after this many steps
    #[arg(long, value_name = "STEP", conflicts_with = "wrappers")]
    at: Option<u64>,
    /// Print one JSON object for each step, and then the verdict
    #[arg(long)]
    json: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
    /// Write a web page with a stepper, which needs no server and no network
    #[arg(long, value_name = "OUT", conflicts_with_all = ["wrappers", "at", "json", "format"])]
    html: Option<PathBuf>,
    /// Replace the file that --html names, if it exists
    #[arg(long, requires = "html")]
    force: bool,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// Plain text
    #[default]
    Text,
    /// A LaTeX document
    Latex,
    /// The heap for Graphviz, at the end or --at a step
    #[value(alias = "graphviz")]
    Dot,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        if let (true, Some(flag)) = (self.wrappers, self.export()) {
            return Err(Failure::new(format!("--wrappers cannot be used with {flag}")));
        }
        let verdict = match (
            &system,
            self.export().or(self.at.map(|_| "--at")).or(self.source.then_some("--source")),
        ) {
            (System::Standalone(_), Some(flag)) => return Err(needs_translation(flag, &system)),
            (System::Standalone(semantics), None) => self.events(&document, &**semantics, console)?,
            _ if self.constraints => return Err(solves_none(system.name())),
            _ => match bench.compile(&document, &system, &self.subject.reading.options()).at(&document)? {
                Err(errors) => document.rejection(&system, errors).at(&document)?,
                Ok(compiled) if self.at.is_some() || self.format == Format::Dot => {
                    let machine = self.advance(&document, &compiled, console)?;
                    return self.configuration(&document, &system, &machine, console).map(|()| Answer::Yes);
                }
                Ok(compiled) if self.export().is_some() => {
                    return self.handout(&document, &system, &compiled, console).map(|()| Answer::Yes);
                }
                Ok(compiled) if self.source => {
                    document.source().at(&document)?;
                    self.moments(&document, &compiled, console)?
                }
                Ok(compiled) => self.steps(&document, &compiled, console)?,
            },
        };
        if self.json {
            console.line(document.verdict_json(&system, &verdict))?;
        } else if self.export().is_some() {
            console.explain(&document, &verdict);
        } else {
            console.conclude(&document, &verdict)?;
        }
        Ok((&verdict.outcome).into())
    }

    /// The bounds on a run whose steps are printed as they are taken.
    fn streaming(&self) -> Options {
        let mut options = self.limits.options(&self.subject.reading);
        options.stop = crate::interrupt::catch();
        options
    }

    /// The flag that asks for something other than text or JSON.
    fn export(&self) -> Option<&'static str> {
        match self.format {
            Format::Text => self.html.as_ref().map(|_| "--html"),
            Format::Latex => Some("--format latex"),
            Format::Dot => Some("--format dot"),
        }
    }

    /// The whole run, as HTML or LaTeX.
    fn handout(
        &self,
        document: &Document,
        system: &System,
        compiled: &Compiled,
        console: &mut Console,
    ) -> Result<()> {
        let trace = Trace::record(document, system, compiled, &self.limits.options(&self.subject.reading));
        match &self.html {
            Some(path) if path.as_os_str() == "-" => console.write(export::html_trace(document, &trace))?,

            Some(path) => {
                self.subject.save(path, &export::html_trace(document, &trace), self.force)?;
                console.line(format!("wrote {}", path.display()))?;
            }
            None => console.write(export::latex_trace(document, &trace))?,
        }
        if let omitted @ 1.. = usize::try_from(trace.omitted()).unwrap_or(usize::MAX) {
            console.complain(&format!(
                "note: the run is long, so {} in its middle are left out",
                count(omitted, "step")
            ));
        }
        Ok(())
    }

    /// The configuration that `--at` names, or else the last.
    fn advance(&self, document: &Document, compiled: &Compiled, console: &mut Console) -> Result<Machine> {
        let (mut machine, mut options) = (compiled.machine(), self.limits.options(&self.subject.reading));
        options.fuel = self.at.or(options.fuel);
        let run = Compiled::follow(&mut machine, &options, &mut |_, _| ControlFlow::Continue(()));
        let taken = document.explain(run).at(document)?.counts.steps;
        if !self.json && self.at.is_some_and(|steps| taken < steps) {
            console.complain(&format!(
                "note: the run ends after {taken} steps, so this is its last configuration"
            ));
        }
        Ok(machine)
    }

    fn configuration(
        &self,
        document: &Document,
        system: &System,
        machine: &Machine,
        console: &mut Console,
    ) -> Result<()> {
        match self.format {
            Format::Text if self.json => {
                let classes: Vec<String> = machine.classes().iter().map(ToString::to_string).collect();
                let heap: Vec<String> = machine.heap().iter().map(|(_, object)| object.to_string()).collect();
                let (step, term) = (machine.counts().steps, machine.term().expr.to_string());
                console.line(json!({ "step": step, "classes": classes, "term": term, "heap": heap }))
            }
            Format::Text => console.line(machine),
            Format::Latex => console.write(export::latex_listing(document, system, &machine.to_string())),
            Format::Dot => console.write(export::dot_heap(machine.heap())),
        }
    }
}

/// The refusal of `flag` under a semantics that has an interpreter of its own.
pub(super) fn needs_translation(flag: &str, system: &System) -> Failure {
    let message = format!("{flag} needs a translation to KafKa, and {} is not one", system.name());
    Diagnostic::new(Span::NONE, message).help("leave it out, or choose another semantics with -s").into()
}

/// The refusal of `--constraints` under the semantics of this `name`.
fn solves_none(name: &str) -> Failure {
    Diagnostic::new(Span::NONE, format!("{name} solves no constraints"))
        .help("choose -s sjs or -s flow; the conditions of two-phase and rsc are shown by `check --smt-lib`")
        .into()
}
