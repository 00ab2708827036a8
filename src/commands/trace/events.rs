//! The trace of a semantics that is no translation to KafKa.

use std::cell::RefCell;
use std::ops::ControlFlow;

use kafka_core::text::quote;
use kafka_driver::{Document, Event, Standalone, Verdict};
use serde_json::json;

use super::{Args, MARGIN, solves_none};
use crate::console::{BOLD, Console, DIM};
use crate::failure::{At, Result};

impl Args {
    /// The steps of a semantics that has its own interpreter.
    pub(super) fn events(
        &self,
        document: &Document,
        semantics: &dyn Standalone,
        console: &mut Console,
    ) -> Result<Verdict> {
        let mut show =
            |event: &Event| console.during_run(|console| self.event(document, event, "constraint", console));
        let compiled = match self.constraints {
            true => semantics.solve(document, &mut show).ok_or_else(|| solves_none(semantics.name()))?,
            false => semantics.compile(document),
        };
        console.resume()?;
        let program = match compiled.at(document)? {
            Ok(program) => program,
            Err(verdict) => return Ok(verdict),
        };
        if !self.json && !self.wrappers {
            console.line(format!(
                "{}{}\n",
                if self.constraints { "\n" } else { "" },
                program.text().trim_end()
            ))?;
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
            false => console.borrow_mut().during_run(|console| self.event(document, event, "step", console)),
        };
        let verdict = program.run(&self.streaming(), &mut print, Some(&mut show));
        console.borrow_mut().resume()?;
        verdict.at(document)
    }

    /// An `event`, whose number is that of a step or of a constraint, as `key` says.
    fn event(&self, document: &Document, event: &Event, key: &str, console: &mut Console) -> Result<()> {
        let Event { step, rule, text, retypes, .. } = event;
        if self.json {
            let at = document.place_json(event.span);
            return console
                .line(json!({ key: step, "rule": rule, "at": at, "text": text, "retypes": retypes }));
        }
        let line = document.line(event.span).map(|line| console.paint(DIM, format!("  ({line})")));
        console.line(format!(
            "{step:>5}  {} {text}{}",
            console.paint(BOLD, format!("{rule:<11}")),
            line.unwrap_or_default()
        ))
    }
}
