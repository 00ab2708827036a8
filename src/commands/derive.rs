//! `kafka derive`.

use kafka_driver::{Bench, Document};
use kafka_playground::export::{Proof, Proofs, Section, Status, paper};
use serde_json::{Value, json};

use super::translate::Format;
use crate::console::{BAD, BOLD, Console, DIM, NOTABLE};
use crate::failure::{At, Result};
use crate::input::Subject;

/// The most judgments of one tree, as text and in LaTeX.
const MOST: usize = 20_000;
const MOST_IN_LATEX: usize = 400;

/// Print the typing derivation and the translation of the main expression or of a method, rule by rule
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka derive l3.source -s racket
  kafka derive program.ts -s thorn --method Stack.push
  kafka derive l3.source -s transient --format latex > l3.tex

A judgment's premises are indented under it. A premise that is false is marked ✗, and the status is then 1.")]
pub(crate) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// The method, as C.m or m, or the function [default: the main expression, and the methods that have errors]
    #[arg(short, long, value_name = "NAME")]
    method: Option<String>,
    /// The same as --method
    #[arg(value_name = "METHOD", conflicts_with = "method")]
    name: Option<String>,
    /// Print one JSON object, with the trees in "sections"
    #[arg(long)]
    json: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let (document, system) = self.subject.open(bench)?;
        let (method, options) = (self.method.or(self.name), self.subject.reading.options());
        let most = if self.format == Format::Latex { MOST_IN_LATEX } else { MOST };
        let proofs =
            Proofs::new(bench, &document, &system, method.as_deref(), &options, most).at(&document)?;
        if self.json {
            let section = |it: &Section| json!({ "heading": it.heading, "context": it.context, "proof": object(&it.proof, &document), "core": it.core });
            console.line(json!({
                "file": document.name(), "semantics": system.name(),
                "outcome": if proofs.accepted { "accepted" } else { "rejected" },
                "sections": proofs.sections.iter().map(section).collect::<Value>(),
            }))?;
            return Ok(proofs.accepted.into());
        } else if self.format == Format::Latex {
            console.write(paper::derivation(&document, &proofs))?;
        } else {
            text(&proofs, &document, console)?;
        }
        if !proofs.accepted {
            console.explain(&document, &document.rejection(&system, proofs.errors).at(&document)?);
        }
        Ok(proofs.accepted.into())
    }
}

fn object(proof: &Proof, document: &Document) -> Value {
    let premises: Value = proof.premises.iter().map(|premise| object(premise, document)).collect();
    json!({
        "claim": proof.claim, "rule": proof.rule, "status": proof.status, "remark": proof.remark,
        "line": document.place(proof.span).map(|place| place.line), "premises": premises,
    })
}

fn text(proofs: &Proofs, document: &Document, console: &mut Console) -> Result<()> {
    for section in &proofs.sections {
        let context = section.context.as_ref().map(|it| format!(", where Γ = {it}")).unwrap_or_default();
        let heading = format!("{} under {}", section.heading, proofs.title);
        console.line(format!("{}{context}", console.paint(BOLD, heading)))?;
        tree(&section.proof, ["", ""], document, console)?;
        console.line("")?;
        if let Some(core) = &section.core {
            console.line(format!("{}\n{core}", console.paint(BOLD, "In full")))?;
        }
    }
    if proofs.accepted || document.language().is_none() {
        Ok(())
    } else {
        console.line("A rejected program has no translation.\n")
    }
}

/// Prints `proof` after the `first` margin, and its premises after the `rest`.
fn tree(proof: &Proof, [first, rest]: [&str; 2], document: &Document, console: &mut Console) -> Result<()> {
    let mut line = console.paint(DIM, first);
    line.extend(proof.rule.iter().map(|rule| console.paint(NOTABLE, format!("[{rule}] "))));
    line += &match proof.status {
        Status::Holds => proof.claim.to_string(),
        Status::Fails => console.paint(BAD, &proof.claim),
        Status::Culprit => console.paint(BAD.bold(), format!("✗ {}", proof.claim)),
    };
    let place = document
        .line(proof.span)
        .filter(|_| proof.status != Status::Holds && proof.rule.as_deref() != Some("Seq"));
    let notes: Vec<String> = proof.remark.iter().cloned().chain(place).collect();
    if !notes.is_empty() {
        line += &console.paint(DIM, format!("   ({})", notes.join("; ")));
    }
    if proof.status == Status::Culprit {
        line += &console.paint(BAD, "   ← this premise fails");
    }
    console.line(line)?;
    for (index, premise) in proof.premises.iter().enumerate() {
        let margins =
            if index + 1 == proof.premises.len() { ["└─ ", "   "] } else { ["├─ ", "│  "] };
        let [first, rest] = margins.map(|margin| format!("{rest}{margin}"));
        tree(premise, [&first, &rest], document, console)?;
    }
    Ok(())
}
