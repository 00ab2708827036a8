//! `kafka run`.

use kafka_driver::Bench;

use crate::console::Console;
use crate::failure::{At, Result};
use crate::input::{Bounds, Subject};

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
        let options = self.bounds.options(&self.subject.reading);
        if self.json {
            let verdict = bench.judge(&document, &system, &options).at(&document)?;
            console.line(document.verdict_json(&system, &verdict))?;
            return Ok((&verdict.outcome).into());
        }
        let mut print = |text: &str| console.during_run(|console| console.program_output(text));
        let verdict = bench.judge_printing(&document, &system, &options, &mut print);
        console.resume()?;
        console.conclude(&document, &verdict.at(&document)?)
    }
}
