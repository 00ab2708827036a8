//! `kafka translate`.

use kafka_litmus::{Bench, System, Verdict};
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
        let translation = match &system {
            System::Standalone(semantics) => {
                semantics.compile(&document).at(&document)?.map(|program| program.text())
            }
            _ => bench
                .compile(&document, &system, &self.subject.reading.options())
                .at(&document)?
                .map(|compiled| compiled.program.to_string())
                .map_err(Verdict::rejected),
        };
        match &translation {
            Ok(core) if self.json => console.line(
                json!({ "file": document.name(), "semantics": system.name(), "outcome": "accepted", "core": core }),
            )?,
            Ok(core) => console.line(core.trim_end_matches('\n'))?,
            Err(verdict) if self.json => console.line(document.verdict_json(&system, verdict))?,
            Err(verdict) => console.diagnose(verdict.outcome.word(), &document, &verdict.diagnostics),
        }
        Ok(translation.map_or_else(|verdict| super::trace::status(&verdict), |_| Answer::Yes))
    }
}
