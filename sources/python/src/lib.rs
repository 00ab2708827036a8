//! The Reticulated Python front-end of the kafka workbench.
//!
//! `read` parses text into a tree of Python, `respell` makes that the source tree, and `print` goes
//! from the source tree back to text. `helpers` has the spellings on which the last two agree.

mod differences;
mod helpers;
mod print;
mod read;
mod refusals;
mod respell;
mod tree;

use kafka_core::{Diagnostic, Style};
use kafka_sources::syntax::Program;
use kafka_sources::{Dialect, Language, Parsed};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The words of a file that writes `Any`.
static TYPING: Dialect = dialect("Any");

/// The words of a file that writes `Dyn`.
static RETICULATED: Dialect = dialect("Dyn");

const fn dialect(any: &'static str) -> Dialect {
    let mut dialect = Dialect::COMMON;
    (dialect.any, dialect.top) = (any, "object");
    dialect.bases = ["int", "bool", "str", "None"];
    dialect.push = "append";
    dialect.array = |element| format!("List[{element}]");
    dialect.function = |params, result| format!("Callable[[{}], {result}]", params.join(", "));
    dialect
}

/// How `print` and `str` spell values.
fn style() -> Style {
    Style::new(["True", "False", "None", "[", ", ", "]", "'"])
}

/// Python with the annotations of `typing` or of Reticulated Python. Its own semantics is `transient`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Python;

impl Language for Python {
    fn name(&self) -> &'static str {
        "python"
    }

    fn extension(&self) -> &'static str {
        "py"
    }

    fn comment(&self) -> &'static str {
        "#"
    }

    fn semantics(&self) -> Option<&'static str> {
        Some("transient")
    }

    fn parse(&self, text: &str) -> Result<Parsed> {
        respell::program(text, &read::file(text)?)
    }

    fn print(&self, program: &Program) -> Result<String> {
        print::program(program)
    }
}
