//! `kafka run`.

use std::ops::ControlFlow;

use kafka_driver::Bench;

use crate::console::Console;
use crate::failure::{At, Failure, Result};
use crate::input::{Bounds, Subject};
use crate::interrupt;

/// Run one program under one semantics
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka run program.py                    under its own semantics, Transient
  kafka run program.py -s racket --json
  kafka run program.kafka --fuel unlimited")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    bounds: Bounds,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        let mut options = self.bounds.options(&self.subject.reading);
        options.stop = interrupt::catch();
        let contrasted = |mut verdict| {
            bench.contrast(&document, &options, [(&system, &mut verdict)]);
            verdict
        };
        if self.json {
            let mut output = String::new();
            let judged = bench.judge_printing(&document, &system, &options, &mut |text| {
                output += text;
                ControlFlow::Continue(())
            });
            let verdict = judged.map(contrasted).map_err(|error| {
                let mut failure = Failure::at(&document, &error);
                if let (true, Failure::Message(_, Some(object))) = (interrupt::came(), &mut failure) {
                    object["output"] = output.into();
                }
                failure
            })?;
            console.line(document.verdict_json(&system, &verdict))?;
            return Ok((&verdict.outcome).into());
        }
        console.diagnose("note", &document, &document.revealed(&system));
        let mut print = |text: &str| console.during_run(|console| console.program_output(text));
        let verdict = bench.judge_printing(&document, &system, &options, &mut print);
        console.resume()?;
        console.conclude(&document, &contrasted(verdict.at(&document)?))
    }
}
