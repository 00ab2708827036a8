//! A verdict, and the messages that explain it.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Outcome, System, Verdict};
use serde::Serialize;

use super::code::{Extent, Source, clip};

const MOST_MESSAGES: usize = 20;
const MESSAGE_BYTES: usize = 1000;
const OUTPUT_BYTES: usize = 8 << 10;
const MORE_FUEL: &str = "for more, give `kafka serve` or `kafka site` a larger `--fuel N`, or save the file and use `kafka run --fuel unlimited`";

/// A diagnostic.
#[derive(Serialize)]
pub(crate) struct Message {
    pub text: String,
    labels: Vec<Label>,
    pub notes: Vec<String>,
    help: Option<String>,
}

#[derive(Serialize)]
struct Label {
    at: Extent,
    line: usize,
    text: String,
}

impl Message {
    /// A message that concerns no place.
    pub fn plain(text: &str) -> Self {
        Self { text: clip(text, MESSAGE_BYTES), labels: Vec::new(), notes: Vec::new(), help: None }
    }

    pub fn new(source: &Source<'_>, diagnostic: &Diagnostic) -> Self {
        let short = |text: &String| clip(text, MESSAGE_BYTES);
        let labels = diagnostic.labels.iter().filter_map(|label| {
            let line = source.document.place(label.span)?.line;
            Some(Label { at: source.extent(label.span)?, line, text: short(&label.text) })
        });
        // Advice on the flags of a run is no use to somebody who has only the page.
        let help = diagnostic.help.as_ref().filter(|_| diagnostic.span() != Span::NONE);
        Self {
            text: short(&diagnostic.message),
            labels: labels.take(MOST_MESSAGES).collect(),
            notes: diagnostic.notes.iter().take(MOST_MESSAGES).map(short).collect(),
            help: help.map(short),
        }
    }
}

/// What one semantics says.
#[derive(Serialize)]
pub(crate) struct VerdictView {
    name: &'static str,
    pub title: &'static str,
    /// The first word of the outcome, or `stopped` for a run that passed a limit and has none.
    pub outcome: &'static str,
    pub detail: Option<String>,
    /// The steps and the wrappers of the run, if there was one.
    counts: Option<[u64; 2]>,
    output: String,
    pub messages: Vec<Message>,
    /// Whether some of those say that the program's own language would do something else.
    differs: bool,
}

impl VerdictView {
    pub fn new(source: &Source<'_>, system: &System, verdict: &Result<Verdict, Diagnostic>) -> Self {
        let (name, title) = (system.name(), system.title());
        match verdict {
            Ok(verdict) => Self {
                name,
                title,
                outcome: verdict.outcome.word(),
                detail: verdict.outcome.detail().map(|detail| clip(detail, 120)),
                counts: verdict.ran().then_some([verdict.counts.steps, verdict.counts.wrappers]),
                output: clip(&verdict.output, OUTPUT_BYTES),
                messages: (verdict.diagnostics.iter().take(MOST_MESSAGES))
                    .chain(verdict.caveats.iter().map(|caveat| &caveat.note))
                    .chain(verdict.contrast.iter().map(|contrast| &contrast.note))
                    .chain(&verdict.witness)
                    .map(|diagnostic| match verdict.outcome {
                        Outcome::OutOfFuel if diagnostic.span() == Span::NONE => {
                            Message { help: Some(MORE_FUEL.to_owned()), ..Message::new(source, diagnostic) }
                        }
                        _ => Message::new(source, diagnostic),
                    })
                    .collect(),
                differs: !verdict.caveats.is_empty() || verdict.contrast.is_some(),
            },
            Err(error) => {
                let stopped = Ok(Verdict::new(Outcome::Unsupported, vec![error.clone()]));
                Self { outcome: "stopped", ..Self::new(source, system, &stopped) }
            }
        }
    }
}
