//! `kafka emit`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use kafka_core::{Diagnostic, Span};
use kafka_crosscheck::{Implementation, Limits};
use kafka_driver::{Bench, Document};

use crate::console::Console;
use crate::failure::{Answer, At, Result};
use crate::input::Subject;

/// Write a program in another language, or compile it to C#
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka emit program.ts --to python
  kafka emit program.ts --to deep -o deep.rkt && racket deep.rkt
  kafka emit program.ts -s racket --to csharp -o p.cs && mcs p.cs && mono p.exe")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// The language to write
    #[arg(long, value_name = "TARGET", ignore_case = true, value_parser = targets())]
    to: String,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

/// Each target, its other name and what it is.
const TARGETS: &[(&str, &str, &str)] = &[
    ("source", "common", "the common syntax"),
    ("typescript", "ts", "TypeScript, as kafka reads it"),
    ("thorn", "th", "Thorn, as kafka reads it"),
    ("racket", "rkt", "Typed Racket, as kafka reads it"),
    ("python", "py", "Reticulated Python, as kafka reads it"),
    ("deep", "racket-deep", "for real Typed Racket, which checks it with contracts"),
    ("shallow", "racket-shallow", "for real Typed Racket, which checks shapes"),
    ("optional", "racket-optional", "for real Typed Racket, which checks nothing at run time"),
    ("tsc", "node", "for the real tsc and node"),
    ("csharp", "cs", "the translation under -s, compiled to C#"),
];

fn targets() -> PossibleValuesParser {
    PossibleValuesParser::new(
        TARGETS.iter().map(|&(name, alias, help)| PossibleValue::new(name).alias(alias).help(help)),
    )
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let to = self.to.to_lowercase();
        let to = TARGETS.iter().find(|target| target.1 == to).map_or(&*to, |target| target.0);
        let text = if to == "csharp" {
            let (document, system) = self.subject.open(bench)?;
            let plain = document.plain("the compiler to C#").at(&document)?;
            match bench.compile(&plain, &system, &self.subject.reading.options()).at(&document)? {
                Ok(compiled) => kafka_csharp::compile(&compiled.program).at(&document)?,
                Err(errors) => {
                    console.diagnose("rejected", &document, &errors);
                    return Ok(Answer::No);
                }
            }
        } else {
            let document = self.subject.reading.open(bench, &self.subject.file)?;
            if self.subject.semantics.is_some() {
                let note = format!("-s has no effect on --to {to}, which writes the source program");
                console.diagnose("note", &document, &[Diagnostic::new(Span::NONE, note)]);
            }
            self.respell(bench, &document, to).at(&document)?
        };
        match &self.output {
            Some(path) => self.subject.save(path, &text, self.force)?,
            None => console.write(text)?,
        }
        Ok(Answer::Yes)
    }

    fn respell(
        &self,
        bench: &Bench,
        document: &Document,
        to: &str,
    ) -> std::result::Result<String, Diagnostic> {
        let (parsed, checked) = document.source()?;
        if let Some(beyond) = checked.beyond_paper().filter(|_| self.subject.reading.pure) {
            return Err(beyond.help("leave out --pure to allow them"));
        }
        let real = Implementation::ALL.iter().filter(|implementation| implementation.name() == to);
        let oracles = real.map(|real| real.oracles(bench, &Limits::default())).next().transpose()?;
        match (
            oracles.iter().flatten().next(),
            bench.languages().iter().find(|language| language.name() == to),
        ) {
            (_, Some(language)) => language.print(&parsed.program),
            (Some(oracle), _) => oracle.spell(document),
            (None, None) => Err(Diagnostic::new(Span::NONE, format!("there is no language called `{to}`"))),
        }
    }
}
