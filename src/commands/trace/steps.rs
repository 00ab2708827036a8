//! The steps of a core program, as lines of text or of JSON.

use std::ops::ControlFlow;

use kafka_core::text::quote;
use kafka_core::{Cause, Machine, Mark, Step, Term};
use kafka_driver::{Compiled, Document, Outcome, Verdict};
use serde_json::json;

use super::{Args, MARGIN};
use crate::console::{BOLD, Console, DIM, NOTABLE};
use crate::failure::{At, Result};

/// A term is shown this many levels above and below its redex, so that a line costs the same at any depth.
const LEVELS: usize = 16;

impl Args {
    pub(super) fn steps(
        &self,
        document: &Document,
        compiled: &Compiled,
        console: &mut Console,
    ) -> Result<Verdict> {
        let (mut machine, listing) = (compiled.machine(), !self.json && !self.wrappers);
        if listing {
            console.line(&compiled.program)?;
        }
        let mut before = machine.term_within(LEVELS);
        let mut options = self.streaming();
        options.reference = true;
        let run = Compiled::follow(&mut machine, &options, &mut |machine, step| {
            if self.wrappers && step.class.is_none() {
                return ControlFlow::Continue(());
            }
            let term = (!self.wrappers).then(|| std::mem::replace(&mut before, machine.term_within(LEVELS)));
            console.during_run(|console| self.step(document, term.as_ref(), step, machine, console))
        });
        console.resume()?;
        let verdict = compiled.verdict(document, run, &options).at(document)?;
        if listing {
            let label = if let Outcome::Stuck(_) = verdict.outcome { "stuck" } else { "" };
            console.line(format!("{:>5}  {label:<11} {}\n", "", marked(&before, console)))?;
        }
        if listing && document.is_everyday() {
            console.complain(
                "note: these are the core's steps; --source shows the program's own lines and variables\n",
            );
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
    let line = document.line(step.span).map(|line| format!(" at {line}")).unwrap_or_default();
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
