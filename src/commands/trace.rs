//! `kafka trace`.

use std::cell::RefCell;
use std::ops::ControlFlow;

use kafka_core::text::quote;
use kafka_core::{Cause, Machine, Mark, Step, Term};
use kafka_litmus::{Bench, Compiled, Document, Event, Outcome, Standalone, System, Verdict};
use serde_json::json;

use crate::console::{BOLD, Console, DIM, NOTABLE};
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Subject};

/// A term is shown this many levels above and below its redex, so that a line costs the same at any depth.
const LEVELS: usize = 16;
/// The width of a step's number and rule.
const MARGIN: &str = "                   ";

/// Show every step of a run, with its rule and its redex
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka trace program.ts -s racket
  kafka trace program.ts -s racket --wrappers
  kafka trace program.ts -s thorn --at 4  the configuration K e σ after four steps

Each line shows the term before the step, with the redex between ⟦ and ⟧.")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    bounds: Bounds,
    /// Show only the generated classes, and the casts that caused them
    #[arg(long)]
    wrappers: bool,
    /// Show only the whole configuration K e σ after this many steps
    #[arg(long, value_name = "STEP", conflicts_with = "wrappers")]
    at: Option<u64>,
    /// Print one JSON object for each step, and then the verdict
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        let options = self.bounds.options(&self.subject.reading);
        let verdict = match &system {
            System::Standalone(semantics) => self.events(&document, &**semantics, console)?,
            _ => match (bench.compile(&document, &system, &options).at(&document)?, self.at) {
                (Err(errors), _) => Verdict::rejected(errors),
                (Ok(compiled), Some(steps)) => {
                    return self.configuration(&document, &compiled, steps, console);
                }
                (Ok(compiled), None) => self.steps(&document, &compiled, console)?,
            },
        };
        if self.json {
            console.line(document.verdict_json(&system, &verdict))?;
        } else {
            console.conclude(&document, &verdict)?;
        }
        Ok(status(&verdict))
    }

    /// The steps of a semantics that has its own interpreter.
    fn events(
        &self,
        document: &Document,
        semantics: &dyn Standalone,
        console: &mut Console,
    ) -> Result<Verdict> {
        if self.at.is_some() {
            return Err(Failure::new(format!(
                "--at needs a translation to KafKa, and {} is not one",
                semantics.name()
            )));
        }
        let program = match semantics.compile(document).at(document)? {
            Ok(program) => program,
            Err(verdict) => return Ok(verdict),
        };
        if !self.json && !self.wrappers {
            console.line(format!("{}\n", program.text().trim_end()))?;
        }
        let console = RefCell::new(console);
        let mut print = |text: &str| match self.json || self.wrappers {
            true => ControlFlow::Continue(()),
            false => console.borrow_mut().during_run(|console| {
                console
                    .line(format!("{MARGIN}  {}", console.paint(DIM, format!("prints {}", quote(text, '"')))))
            }),
        };
        let mut show = |event: &Event| match self.wrappers && !event.retypes {
            true => ControlFlow::Continue(()),
            false => console.borrow_mut().during_run(|console| self.event(document, event, console)),
        };
        let verdict = program.run(&self.bounds.options(&self.subject.reading), &mut print, Some(&mut show));
        console.borrow_mut().resume()?;
        verdict.at(document)
    }

    fn event(&self, document: &Document, event: &Event, console: &mut Console) -> Result<()> {
        let Event { step, rule, text, retypes, .. } = event;
        if self.json {
            let at = document.place_json(event.span);
            return console
                .line(json!({ "step": step, "rule": rule, "at": at, "text": text, "retypes": retypes }));
        }
        let line =
            document.place(event.span).map(|place| console.paint(DIM, format!("  (line {})", place.line)));
        console.line(format!(
            "{step:>5}  {} {text}{}",
            console.paint(BOLD, format!("{rule:<11}")),
            line.unwrap_or_default()
        ))
    }

    fn configuration(
        &self,
        document: &Document,
        compiled: &Compiled,
        steps: u64,
        console: &mut Console,
    ) -> Result {
        let (mut machine, mut options) = (compiled.machine(), self.bounds.options(&self.subject.reading));
        options.fuel = Some(steps);
        let run = Compiled::follow(&mut machine, &options, &mut |_, _| ControlFlow::Continue(()));
        let taken = document.explain(run).at(document)?.counts.steps;
        if self.json {
            let classes: Vec<String> = machine.classes().iter().map(ToString::to_string).collect();
            let heap: Vec<String> = machine.heap().iter().map(|(_, object)| object.to_string()).collect();
            console.line(json!({ "step": taken, "classes": classes, "term": machine.term().expr.to_string(), "heap": heap }))?;
        } else {
            if taken < steps {
                console.complain(&format!(
                    "note: the run ends after {taken} steps, so this is its last configuration"
                ));
            }
            console.line(machine)?;
        }
        Ok(true.into())
    }

    fn steps(&self, document: &Document, compiled: &Compiled, console: &mut Console) -> Result<Verdict> {
        let (mut machine, listing) = (compiled.machine(), !self.json && !self.wrappers);
        if listing {
            console.line(&compiled.program)?;
        }
        let mut before = machine.term_within(LEVELS);
        let run = Compiled::follow(
            &mut machine,
            &self.bounds.options(&self.subject.reading),
            &mut |machine, step| {
                if self.wrappers && step.class.is_none() {
                    return ControlFlow::Continue(());
                }
                let term =
                    (!self.wrappers).then(|| std::mem::replace(&mut before, machine.term_within(LEVELS)));
                console.during_run(|console| self.step(document, term.as_ref(), step, machine, console))
            },
        );
        console.resume()?;
        let verdict = document.explain(run).at(document)?;
        if listing {
            let label = if let Outcome::Stuck(_) = verdict.outcome { "stuck" } else { "" };
            console.line(format!("{:>5}  {label:<11} {}\n", "", marked(&before, console)))?;
        }
        Ok(verdict)
    }

    /// Shows a step, from the `term` before it, if that is wanted, and the `machine` after it.
    fn step(
        &self,
        document: &Document,
        term: Option<&Term>,
        step: &Step,
        machine: &Machine,
        console: &mut Console,
    ) -> Result<()> {
        let number = machine.counts().steps;
        let object = step.object.and_then(|a| {
            Some(format!("{a} ↦ {}", machine.heap().get(a).filter(|o| o.elements.len() <= 32)?))
        });
        if self.json {
            let mut line = json!({ "step": number, "rule": step.rule.to_string(), "at": document.place_json(step.span) });
            let optional = [
                ("term", term.map(|term| term.marked().text)),
                ("redex", term.and_then(|term| term.redex.as_ref()).map(ToString::to_string)),
                ("object", object),
                ("class", step.class.as_ref().map(ToString::to_string)),
                ("cause", wrapping(document, step, machine)),
                ("printed", step.printed.as_deref().map(str::to_owned)),
            ];
            optional
                .into_iter()
                .filter_map(|(key, text)| Some((key, text?)))
                .for_each(|(key, text)| line[key] = text.into());
            return console.line(line);
        }
        let mut remarks: Vec<String> = step.class.iter().map(ToString::to_string).collect();
        let margin = match term {
            Some(term) => {
                console.line(format!(
                    "{number:>5}  {} {}",
                    console.paint(BOLD, format!("{:<11}", step.rule)),
                    marked(term, console)
                ))?;
                remarks.extend(object);
                remarks.extend(step.printed.iter().map(|text| format!("prints {}", quote(text, '"'))));
                MARGIN
            }
            None => {
                console.line(format!(
                    "step {number}: {}",
                    wrapping(document, step, machine).unwrap_or_default()
                ))?;
                "  "
            }
        };
        remarks
            .iter()
            .flat_map(|remark| remark.lines())
            .try_for_each(|line| console.line(format!("{margin}  {}", console.paint(DIM, line))))
    }
}

/// The exit status for a verdict. A program that the semantics does not cover is a job that could not be done.
pub(super) fn status(verdict: &Verdict) -> Answer {
    if verdict.outcome == Outcome::Unsupported { Answer::Failed } else { verdict.outcome.is_value().into() }
}

/// The term, with its redex in brackets and colour.
fn marked(term: &Term, console: &Console) -> String {
    let printed = term.marked();
    let text = match printed.marks.iter().find(|(_, mark)| *mark == Mark::Redex) {
        Some((range, _)) => {
            let redex = console.paint(NOTABLE.bold(), format!("⟦{}⟧", &printed.text[range.clone()]));
            format!("{}{redex}{}", &printed.text[..range.start], &printed.text[range.end..])
        }
        None => printed.text,
    };
    if term.whole { text } else { format!("… {text} …") }
}

/// "<|E|> on `x` at line 13 wraps a2 (a W1 around a C) in a3 (a W2)".
fn wrapping(document: &Document, step: &Step, machine: &Machine) -> Option<String> {
    let (class, address) = (step.class.as_ref()?, step.object?);
    let (made, object) = (class.generated?, machine.heap().get(address)?);
    let cast = kafka_core::Cast::new(made.kind, made.target, kafka_core::Origin::Check);
    let line = document.place(step.span).map(|place| format!(" at line {}", place.line)).unwrap_or_default();
    let cause = match object.cause? {
        Cause::Guard(wrapper, at) => {
            format!("on {} in {wrapper}, called{line},", at.explain(document.words()))
        }
        _ => format!("on `{}`{line}", document.excerpt(step.span).unwrap_or_default()),
    };
    let inside = if made.from == object.born { String::new() } else { format!(" around {}", object.born) };
    Some(match object.wraps {
        Some(inner) => {
            format!("{cast} {cause} wraps {inner} ({}{inside}) in {address} ({})", made.from, class.name)
        }
        None => format!("{cast} {cause} changes the class of {address} from {} to {}", made.from, class.name),
    })
}
