//! A program in another language.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Options, System};
use serde::Serialize;

use super::code::Source;
use super::verdict::Message;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Conversion {
    /// The program as that language's printer writes it.
    Text(String),
    /// Why that language cannot say it.
    Refused(Message),
}

impl Conversion {
    /// `source` in the language called `to`. In core text, that is its translation under `system`. The error is that
    /// there is no source program to convert.
    pub fn new(
        bench: &Bench,
        source: &Source<'_>,
        to: &str,
        system: &System,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        let (parsed, _) = source.document.source()?;
        let rejected = |_| Diagnostic::new(Span::NONE, format!("{} rejects the program", system.title()));
        let text = match bench.language("", Some(to))? {
            Some(language) => language.print(&parsed.program),
            None => (bench.compile(source.document, system, options))
                .and_then(|compiled| Ok(compiled.map_err(rejected)?.program.to_string())),
        };
        Ok(text.map_or_else(|why| Self::Refused(Message::new(source, &why)), Self::Text))
    }
}
