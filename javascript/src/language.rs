//! JavaScript as a language on the bench.

use kafka_core::{Diagnostic, Span};
use kafka_sources::syntax::Program;
use kafka_sources::{Language, Parsed};
use kafka_typescript::TypeScript;

/// The name of the language, and of the semantics that runs it unchecked.
pub(crate) const NAME: &str = "javascript";

/// Files that end in `.js`. A translation to KafKa reads one as TypeScript without annotations.
pub(crate) struct JavaScript;

impl Language for JavaScript {
    fn name(&self) -> &'static str {
        NAME
    }

    fn extension(&self) -> &'static str {
        "js"
    }

    fn comment(&self) -> &'static str {
        "//"
    }

    fn semantics(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn parse(&self, text: &str) -> Result<Parsed, Diagnostic> {
        let mut parsed = TypeScript.parse(text)?;
        parsed.semantics = self.semantics();
        Ok(parsed)
    }

    fn print(&self, _: &Program) -> Result<String, Diagnostic> {
        Err(Diagnostic::new(Span::NONE, "JavaScript cannot spell types").help("write TypeScript"))
    }
}
