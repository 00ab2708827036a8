//! `kafka translate`.

use kafka_driver::{Bench, System};
use kafka_playground::export;
use serde_json::json;

use super::trace::needs_translation;
use crate::console::Console;
use crate::failure::{Answer, At, Result};
use crate::input::Subject;

/// Print a program's translation to KafKa, as text that `run` reads back
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka translate program.ts -s thorn
  kafka translate program.ts -s thorn --format latex > thorn.tex
  kafka translate program.py | kafka run --lang kafka -")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Print one JSON object, with the translation in "core"
    #[arg(long)]
    json: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
    #[command(flatten)]
    typeset: Typeset,
}

/// How `--format latex` sets code.
#[derive(clap::Args)]
pub(super) struct Typeset {
    /// With --format latex: set code as typewriter text, instead of in the paper's notation
    #[arg(long, requires = "format")]
    typewriter: bool,
}

impl Typeset {
    /// The function that writes the document: one of `export::paper`, or its like in typewriter text.
    pub fn choose<F>(&self, [paper, typewriter]: [F; 2]) -> F {
        if self.typewriter { typewriter } else { paper }
    }
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    /// Plain text
    #[default]
    Text,
    /// A LaTeX document, in the notation of the paper
    Latex,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        let translation = match &system {
            System::Standalone(_) if self.format == Format::Latex => {
                return Err(needs_translation("--format latex", &system));
            }
            System::Standalone(semantics) => {
                semantics.compile(&document).at(&document)?.map(|program| program.text())
            }
            _ => match bench.compile(&document, &system, &self.subject.reading.options()).at(&document)? {
                Ok(compiled) => Ok(compiled.program.to_string()),
                Err(errors) => Err(document.rejection(&system, errors).at(&document)?),
            },
        };
        match &translation {
            Ok(core) if self.json => console.line(
                json!({ "file": document.name(), "semantics": system.name(), "outcome": "accepted", "core": core }),
            )?,
            Ok(core) if self.format == Format::Latex => {
                console.write(self.typeset.choose([export::paper::listing, export::latex_listing])(&document, &system, core))?;
            }
            Ok(core) => console.line(core.trim_end_matches('\n'))?,
            Err(verdict) if self.json => console.line(document.verdict_json(&system, verdict))?,
            Err(verdict) => console.explain(&document, verdict),
        }
        Ok(translation.map_or_else(|verdict| (&verdict.outcome).into(), |_| Answer::Yes))
    }
}
