//! `kafka translate`.

use kafka_litmus::{Bench, Verdict};
use serde_json::json;

use crate::console::Console;
use crate::failure::{Answer, At, Result};
use crate::input::Subject;

/// Print a program's translation to KafKa, as text that `run` reads back
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka translate program.ts -s thorn
  kafka translate program.py | kafka run --lang kafka -")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Print one JSON object, with the translation in "core"
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        let compiled = bench.compile(&document, &system, &self.subject.reading.options()).at(&document)?;
        let answer = Answer::from(compiled.is_ok());
        match compiled {
            Ok(compiled) if self.json => {
                let (file, core) = (document.name(), compiled.program.to_string());
                console.line(
                    json!({ "file": file, "semantics": system.name(), "outcome": "accepted", "core": core }),
                )?;
            }
            Ok(compiled) => console.write(compiled.program)?,
            Err(errors) if self.json => {
                console.line(document.verdict_json(&system, &Verdict::rejected(errors)))?
            }
            Err(errors) => console.diagnose("rejected", &document, &errors),
        }
        Ok(answer)
    }
}
