//! The Typed Racket front-end of the kafka workbench.

mod differences;
mod expand;
mod print;
mod read;
mod refusals;
mod respell;
mod tree;

use std::sync::{Arc, LazyLock};

use kafka_core::{Diagnostic, Style};
use kafka_sources::syntax::Program;
use kafka_sources::{Dialect, Files, Habits, Language, Parsed, Table};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Racket and Typed Racket, with their modules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Racket;

static LIBRARY: Table =
    Table::new(concat!(include_str!("library/data.source"), include_str!("library/numbers.source")));

static DIALECT: Dialect = {
    let mut dialect = Dialect::COMMON;
    (dialect.any, dialect.top) = ("Any", "Any");
    dialect.inherits_in_paper = true;
    dialect.literals = ["#t", "#f", "#<void>", "'()"];
    dialect.bases = ["Integer", "Boolean", "String", "Void"];
    dialect.array = |element| format!("(Vectorof {element})");
    dialect.function = |params, result| {
        format!("(-> {}{result})", params.iter().map(|param| format!("{param} ")).collect::<String>())
    };
    dialect.floats = ["Float", "Real"];
    dialect.union = |members| match members {
        [cell, void]
            if void == "Void"
                && let Some(rest) = cell.strip_prefix("(Pairof ")
                && let Some(at) = rest.find(" (Listof ")
                && rest[at + 9..].starts_with(&rest[..at]) =>
        {
            format!("(Listof {})", &rest[..at])
        }
        _ => format!("(U {})", members.join(" ")),
    };
    dialect.generic = |name, types| match (name, types.join(" ")) {
        ("#Cell", t) => format!("(Pairof {t} (Listof {t}))"),
        ("#Pair" | "#Box" | "#Set", all) => format!("({}of {all})", &name[1..]),
        ("#Dict", all) => format!("(HashTable {all})"),
        (_, all) if name.starts_with("#Tuple") => format!("(Values {all})"),
        (_, all) => format!("({} {all})", name.trim_start_matches('#')),
    };
    dialect.habits =
        Habits { library: Some(&LIBRARY), names: refusals::NAMES, truth: Some("racket"), ..Habits::NONE };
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
        self.parse_files(&mut Files::new("", text, None))
    }

    fn parse_files(&self, files: &mut Files<'_>) -> Result<Parsed> {
        let mut all = read::program(files)?;
        all.iter_mut().try_for_each(|file| expand::forms(&mut file.forms))?;
        respell::program(files, &all)
    }

    fn print(&self, program: &Program) -> Result<String> {
        kafka_sources::front::pitfalls::no_presets("Racket", program)?;
        print::program(&kafka_sources::front::plain("Racket", program)?)
    }
}
