//! The Thorn front-end of the kafka workbench.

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

/// Thorn, with concrete types and like types.
#[derive(Clone, Copy, Debug, Default)]
pub struct Thorn;

static DIALECT: Dialect = {
    let mut dialect = Dialect::COMMON;
    dialect.any = "dyn";
    dialect.habits = kafka_sources::Habits::NONE;
    dialect.bases = ["Int", "Bool", "String", "Void"];
    dialect.array = |element| format!("[{element}]");
    dialect
};

/// How `println` spells values.
static STYLE: LazyLock<Arc<Style>> =
    LazyLock::new(|| Arc::new(Style::new(["true", "false", "null", "[", ", ", "]", ""])));

impl Language for Thorn {
    fn name(&self) -> &'static str {
        "thorn"
    }

    fn extension(&self) -> &'static str {
        "th"
    }

    fn comment(&self) -> &'static str {
        "#"
    }

    fn semantics(&self) -> Option<&'static str> {
        Some("thorn")
    }

    fn parse(&self, text: &str) -> Result<Parsed> {
        Ok(Parsed::new(respell::program(read::file(text)?)?, Some("thorn")))
    }

    fn print(&self, program: &Program) -> Result<String> {
        kafka_sources::front::pitfalls::no_presets("Thorn", program)?;
        print::program(&kafka_sources::front::plain("Thorn", program)?)
    }
}
