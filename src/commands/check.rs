//! `kafka check`.

use std::path::{Path, PathBuf};

use kafka_core::{Counts, Diagnostic, Span};
use kafka_driver::{Bench, Outcome, System, Verdict};
use serde_json::json;

use crate::console::{BOLD, Console, GOOD, NOTABLE};
use crate::failure::{Answer, At, Failure, Result};
use crate::input::Reading;
use crate::render;

/// Type-check programs without running them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka check program.ts
  kafka check *.py
  kafka check program.source              under each of the paper's four
  kafka check program.js                  the types that SJS and FlowCore infer
  kafka check program.ts -s rsc           the refinements that are inferred, and what is trusted
  kafka check program.ts --pure           is it inside the paper's calculus?")]
pub(crate) struct Args {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The semantics [default: that of each file's language]
    #[arg(short, long, value_name = "NAME")]
    semantics: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// Print one JSON object for each file and semantics
    #[arg(long)]
    json: bool,
    /// Print the verification conditions of two-phase or rsc as SMT-LIB instead
    #[arg(long, conflicts_with = "json")]
    smt_lib: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (several, mut answer) = (self.files.len() > 1, Answer::Yes);
        if several && self.smt_lib {
            return Err(Failure::new("--smt-lib prints one script, so it takes one file"));
        }
        for (index, file) in self.files.iter().enumerate() {
            if several && !self.json {
                let gap = if index > 0 { "\n" } else { "" };
                console.line(format!("{gap}{}", console.paint(BOLD, file.display())))?;
            }
            let result = self.check(bench, file, console);
            answer = answer.max(console.carry_on(result)?);
        }
        Ok(answer)
    }

    fn check(&self, bench: &Bench, file: &Path, console: &mut Console) -> Result {
        let (document, system) = self.reading.open_under(bench, file, self.semantics.as_deref())?;
        if self.smt_lib {
            let conditions = if let Some(System::Standalone(checker)) = &system {
                checker.conditions(&document)
            } else {
                None
            };
            let error = || {
                Diagnostic::new(Span::NONE, "this semantics has no verification conditions")
                    .help("add -s rsc or -s two-phase")
            };
            return match conditions.unwrap_or_else(|| Err(error())).at(&document)? {
                Ok(script) => console.write(script).map(|()| Answer::Yes),
                Err(verdict) => {
                    console.explain(&document, &verdict);
                    Ok((&verdict.outcome).into())
                }
            };
        }
        let (mut answer, mut shown) = (Answer::Yes, Vec::new());
        let mut checkers =
            document.language().map(|language| bench.made_for(language.name())).unwrap_or_default();
        checkers.retain(|checker| {
            self.semantics.is_none() && system.as_ref().is_none_or(|own| own.name() != checker.name())
        });
        let is_unreadable = |it: &System| matches!(it, System::Standalone(it) if matches!(it.compile(&document), Ok(Err(it)) if it.outcome == Outcome::Unsupported));
        if !checkers.iter().all(is_unreadable) {
            checkers.retain(|it| !is_unreadable(it));
        } else if checkers.is_empty() {
            checkers = system.map_or_else(|| bench.paper().to_vec(), |system| vec![system]);
        }
        for system in checkers {
            let mut types = Vec::new();
            let mut judged = match &system {
                System::Standalone(semantics) => semantics.compile(&document).at(&document)?.map(|program| {
                    types = program.types();
                    program.remarks()
                }),
                _ => {
                    let compiled =
                        bench.compile(&document, &system, &self.reading.options()).at(&document)?;
                    match compiled {
                        Ok(_) => Ok(document
                            .standing_caveats()
                            .into_iter()
                            .chain(document.shipped_caveat(&system))
                            .map(|caveat| caveat.note)
                            .chain(document.revealed(&system))
                            .collect()),
                        Err(errors) => Err(document.rejection(&system, errors).at(&document)?),
                    }
                }
            };
            let (mut accepted, mut options) =
                (Verdict::out_of_fuel(Counts::default()), self.reading.options());
            options.fuel = Some(0);
            bench.contrast(&document, &options, [(&system, judged.as_mut().err().unwrap_or(&mut accepted))]);
            answer =
                answer.max(judged.as_ref().map_or_else(|verdict| (&verdict.outcome).into(), |_| Answer::Yes));
            match judged {
                Ok(remarks) if self.json => {
                    let remarks: Vec<_> =
                        remarks.iter().map(|remark| document.diagnostic_json(remark)).collect();
                    let (file, semantics) = (document.name(), system.name());
                    let mut object = json!({ "file": file, "semantics": semantics, "outcome": "accepted", "diagnostics": remarks });
                    if !types.is_empty() {
                        object["types"] =
                            types.iter().map(|(name, ty)| json!({ "name": name, "type": ty })).collect();
                    }
                    if let Some(contrast) = &accepted.contrast {
                        object["shipped"] = document.contrast_json(contrast);
                    }
                    console.line(object)?;
                }
                Err(verdict) if self.json => console.line(document.verdict_json(&system, &verdict))?,
                Ok(remarks) => {
                    types.iter().try_for_each(|(name, ty)| console.line(format!("{name}: {ty}")))?;
                    for remark in
                        remarks.iter().chain(accepted.contrast.iter().map(|contrast| &contrast.note))
                    {
                        console.line(format!(
                            "{}: {}",
                            document.name(),
                            render::one_line(&document, remark)
                        ))?;
                    }
                    console.line(format!("{}: {}", system.name(), console.paint(GOOD, "accepted")))?;
                }
                Err(mut verdict) => {
                    verdict.diagnostics.retain(|error| !shown.contains(error));
                    verdict.caveats.retain(|caveat| !shown.contains(&caveat.note));
                    console.explain(&document, &verdict);
                    shown.extend(
                        verdict
                            .diagnostics
                            .into_iter()
                            .chain(verdict.caveats.into_iter().map(|caveat| caveat.note)),
                    );
                    console.line(format!(
                        "{}: {}",
                        system.name(),
                        console.paint(NOTABLE, verdict.outcome)
                    ))?;
                }
            }
        }
        Ok(answer)
    }
}
