//! `kafka check`.

use kafka_litmus::{Bench, Verdict};
use serde_json::json;

use crate::console::{Console, GOOD, NOTABLE};
use crate::failure::{Answer, At, Result};
use crate::input::Subject;

/// Type-check a program without running it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka check program.ts
  kafka check program.source              under each of the paper's four
  kafka check program.ts --pure           is it inside the paper's calculus?")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Print one JSON object for each semantics
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open_any(bench)?;
        let (mut answer, mut shown) = (Answer::Yes, Vec::new());
        for system in system.map_or_else(|| bench.paper().to_vec(), |system| vec![system]) {
            let errors =
                bench.compile(&document, &system, &self.subject.reading.options()).at(&document)?.err();
            answer = answer.max(errors.is_none().into());
            match errors {
                None if self.json => {
                    console.line(
                        json!({ "file": document.name(), "semantics": system.name(), "outcome": "accepted" }),
                    )?;
                }
                Some(errors) if self.json => {
                    console.line(document.verdict_json(&system, &Verdict::rejected(errors)))?
                }
                None => console.line(format!("{}: {}", system.name(), console.paint(GOOD, "accepted")))?,
                Some(mut errors) => {
                    errors.retain(|error| !shown.contains(error));
                    console.diagnose("rejected", &document, &errors);
                    shown.append(&mut errors);
                    console.line(format!("{}: {}", system.name(), console.paint(NOTABLE, "rejected")))?;
                }
            }
        }
        Ok(answer)
    }
}
