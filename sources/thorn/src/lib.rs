//! The Thorn front-end: a parser to Thorn's own tree, a lowering to the source tree, and a printer.

mod layout;
mod lexer;
mod lower;
mod print;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar
);

use std::sync::{Arc, LazyLock};

use kafka_core::text::{self, Group};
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
    dialect.bases = ["Int", "Bool", "String", "Void"];
    dialect.array = |element| format!("[{element}]");
    dialect
};

/// How `println` spells values.
static STYLE: LazyLock<Arc<Style>> =
    LazyLock::new(|| Arc::new(Style::new(["true", "false", "null", "[", ", ", "]", ""])));

const GROUPS: &[Group] = &[
    (
        "an expression",
        "this",
        "name integer string true false null ( [ { ! - new super object kafka. cast( text( fn if unless while until \
         for return break continue var val def class interface type import ;",
    ),
    ("a type", "dyn", "name like ? ( [ {"),
    ("a field or a method", "def", "var val new name ;"),
    ("a parameter", "val", "var name integer string true false null ["),
    ("an operator", "*", "+ - / % div mod == != < <= > >= && || .. . ( [ as := = += -= *= /= %= kafka. else"),
    ("a name", "name", "integer string true false null ["),
];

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

    fn parse(&self, text: &str) -> Result<Parsed> {
        let tokens = layout::punctuate(lexer::tokens(text), text);
        let file =
            grammar::FileParser::new().parse(tokens).map_err(|e| text::syntax_error(e, text, GROUPS))?;
        Ok(Parsed::new(lower::file(file)?, Some("thorn")))
    }

    fn print(&self, program: &Program) -> Result<String> {
        print::program(program)
    }
}
