//! The Typed Racket front-end of the kafka workbench.

mod differences;
mod print;
mod read;
mod refusals;
mod respell;
mod tree;

use std::sync::{Arc, LazyLock};

use kafka_core::{Diagnostic, Style};
use kafka_sources::syntax::Program;
use kafka_sources::{Dialect, Language, Parsed};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Racket and Typed Racket, as the modules of one file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Racket;

static DIALECT: Dialect = {
    let mut dialect = Dialect::COMMON;
    (dialect.any, dialect.top) = ("Any", "Any");
    dialect.inherits_in_paper = true;
    dialect.bases = ["Integer", "Boolean", "String", "Void"];
    dialect.array = |element| format!("(Vectorof {element})");
    dialect.function = |params, result| {
        format!("(-> {}{result})", params.iter().map(|param| format!("{param} ")).collect::<String>())
    };
    dialect
};

/// How `display` spells values.
static DISPLAY: LazyLock<Arc<Style>> =
    LazyLock::new(|| Arc::new(Style::new(["#t", "#f", "#<void>", "#(", " ", ")", ""])));

impl Language for Racket {
    fn name(&self) -> &'static str {
        "racket"
    }

    fn extension(&self) -> &'static str {
        "rkt"
    }

    fn comment(&self) -> &'static str {
        ";"
    }

    fn semantics(&self) -> Option<&'static str> {
        Some("racket")
    }

    fn parse(&self, text: &str) -> Result<Parsed> {
        respell::program(text, &read::file(text)?)
    }

    fn print(&self, program: &Program) -> Result<String> {
        kafka_sources::front::pitfalls::no_presets("Racket", program)?;
        print::program(&kafka_sources::front::plain("Racket", program)?)
    }
}
