//! What a front-end provides.

use kafka_core::{Base, Diagnostic, Span};

use crate::syntax::Program;

/// A concrete syntax for the source tree.
pub trait Language: Send + Sync {
    /// Its name for `--lang` and `--to`, in lower case.
    fn name(&self) -> &'static str;

    /// The extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// What starts a comment that runs to the end of the line.
    fn comment(&self) -> &'static str;

    /// Reads a program. Lines of `text` end in `\n` alone, and it has no byte-order mark and no shebang.
    fn parse(&self, text: &str) -> Result<Parsed, Diagnostic>;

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
}

impl Parsed {
    /// `program`, whose own semantics is `semantics`.
    pub fn new(program: Program, semantics: Option<&'static str>) -> Self {
        Self { program, semantics }
    }
}

/// The refusal of a valid construct that we do not model. `what` is a plural, such as "generic classes".
pub fn outside(span: Span, what: &str, instead: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} are outside KafKa")).help(instead)
}

/// A language's own words, for messages and for the names of the classes that lowering generates.
///
/// Make one in a `static`, by changing the fields of a copy of [`Dialect::COMMON`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// The dynamic type.
    pub any: &'static str,
    /// The base types int, bool, string and void.
    pub bases: [&'static str; 4],
    /// The method that adds an element to an array.
    pub push: &'static str,
    /// Whether the paper's own programs in this language use inheritance, so that `--pure` allows it.
    pub inherits_in_paper: bool,
    /// The type of arrays with this element type.
    pub array: fn(&str) -> String,
    /// The type of functions with these parameter types and this result type.
    pub function: fn(&[String], &str) -> String,
}

impl Dialect {
    /// The words of the common syntax.
    pub const COMMON: Self = Self {
        any: "any",
        bases: ["int", "bool", "string", "void"],
        push: "push",
        inherits_in_paper: false,
        array: |element| {
            if element.contains(' ') { format!("({element})[]") } else { format!("{element}[]") }
        },
        function: |params, result| format!("({}) -> {result}", params.join(", ")),
    };

    /// The word for a base type.
    pub fn base(&self, base: Base) -> &'static str {
        let index = Base::ALL.iter().position(|&known| known == base);
        index.and_then(|index| self.bases.get(index).copied()).unwrap_or(base.keyword())
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        (self.any, self.bases, self.push) == (other.any, other.bases, other.push)
    }
}
