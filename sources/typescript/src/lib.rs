//! The TypeScript front-end of the kafka workbench.
//!
//! A first pass reads the text into a tree of TypeScript, and a second respells that as the source tree.
//!
//! ```
//! use kafka_sources::Language;
//! use kafka_typescript::TypeScript;
//!
//! let parsed = TypeScript.parse("class A { m(x: A): A { return this } }\nnew A()")?;
//! assert_eq!(parsed.program.classes[0].name.name, "A");
//! let refusal = TypeScript.parse("function* count() {}").unwrap_err();
//! assert_eq!(refusal.message, "generators are outside KafKa");
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod differences;
mod helpers;
mod print;
#[doc(hidden)]
pub mod read;
mod refusals;
mod respell;
#[doc(hidden)]
pub mod tree;

use std::sync::LazyLock;

use kafka_core::Diagnostic;
use kafka_sources::syntax::Program;
use kafka_sources::{Dialect, Files, Habits, Language, Parsed, Table};

/// TypeScript, in files that end in `.ts`.
#[derive(Clone, Copy, Debug, Default)]
pub struct TypeScript;

static LIBRARY: Table = Table::new(include_str!("library/table.source"));

static DIALECT: LazyLock<Dialect> = LazyLock::new(|| {
    let mut dialect = Dialect::COMMON;
    dialect.literals = ["true", "false", "undefined", "null"];
    dialect.bases = ["number", "boolean", "string", "void"];
    dialect.shows_by = Some((helpers::STRING_WORDS, "toString"));
    dialect.function = |params, result| format!("({}) => {result}", params.join(", "));
    dialect.floats = ["number", "number"];
    dialect.generic = |name, types| match name {
        "#Dict" => format!("Map<{}>", types.join(", ")),
        "#Table" => format!("Record<string, {}>", types.concat()),
        _ => (Dialect::COMMON.generic)(name, types),
    };
    dialect.habits = Habits {
        library: Some(&LIBRARY),
        names: refusals::NAMES,
        truth: Some("js"),
        has_doubles: true,
        is_python: false,
    };
    dialect
});

impl Language for TypeScript {
    fn name(&self) -> &'static str {
        "typescript"
    }

    fn extension(&self) -> &'static str {
        "ts"
    }

    fn comment(&self) -> &'static str {
        "//"
    }

    fn semantics(&self) -> Option<&'static str> {
        Some("typescript")
    }

    fn parse(&self, text: &str) -> Result<Parsed, Diagnostic> {
        self.parse_files(&mut Files::new("", text, None))
    }

    fn parse_files(&self, files: &mut Files<'_>) -> Result<Parsed, Diagnostic> {
        let file = read::program(files)?;
        respell::program(files.text(), &file)
    }

    fn print(&self, program: &Program) -> Result<String, Diagnostic> {
        kafka_sources::front::pitfalls::no_presets("TypeScript", program)?;
        print::program(&kafka_sources::front::plain("TypeScript", program)?)
    }
}

#[doc(hidden)]
pub use refusals::is_global;
