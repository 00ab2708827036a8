//! What a front-end provides.

use kafka_core::{Diagnostic, Refusal, Span};

use crate::syntax::Program;

/// A concrete syntax for the source tree.
pub trait Language: Send + Sync {
    /// Its name for `--lang` and `--to`, in lower case.
    fn name(&self) -> &'static str;

    /// The extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// What starts a comment that runs to the end of the line.
    fn comment(&self) -> &'static str;

    /// The name of the semantics that its files usually have, if they have one.
    fn semantics(&self) -> Option<&'static str> {
        None
    }

    /// Reads a program. Lines of `text` end in `\n` alone, and it has no byte-order mark and no shebang.
    fn parse(&self, text: &str) -> Result<Parsed, Diagnostic>;

    /// Reads a program that may import other files.
    #[doc(hidden)]
    fn parse_files(&self, files: &mut crate::Files<'_>) -> Result<Parsed, Diagnostic> {
        self.parse(&files.all[0].text)
    }

    /// Writes a program so that [`Language::parse`] reads it back with the same outcomes, or names the
    /// construct that the language cannot spell.
    fn print(&self, program: &Program) -> Result<String, Diagnostic>;
}

/// A program as a front-end read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The program.
    pub program: Program,
    /// The name of the semantics that the file's language has, if it has one.
    pub semantics: Option<&'static str>,
    /// Where the file's language parts from the model.
    #[doc(hidden)]
    pub differences: crate::differences::Differences,
}

impl Parsed {
    /// `program`, whose own semantics is `semantics`.
    pub fn new(program: Program, semantics: Option<&'static str>) -> Self {
        Self { program, semantics, differences: Default::default() }
    }
}

/// The refusal of a valid construct that we do not model. `what` is a plural, such as "generic classes".
pub fn outside(span: Span, what: &str, instead: &str) -> Diagnostic {
    Refusal::of(what, instead).at(span)
}
