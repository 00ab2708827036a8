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
use kafka_sources::{Dialect, Files, Habits, Language, Parsed, Table};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The words of a file that writes `Any`.
static TYPING: Dialect = dialect("Any");

/// The words of a file that writes `Dyn`.
static RETICULATED: Dialect = dialect("Dyn");

static LIBRARY: Table = Table::new(concat!(
    include_str!("library/table.source"),
    include_str!("library/errors.source"),
    include_str!("library/streams.source"),
    include_str!("library/format.source")
));

const fn dialect(any: &'static str) -> Dialect {
    let mut dialect = Dialect::COMMON;
    (dialect.any, dialect.top) = (any, "object");
    dialect.literals = ["True", "False", "None", "None"];
    dialect.bases = ["int", "bool", "str", "None"];
    dialect.push = "append";
    dialect.array = |element| format!("List[{element}]");
    dialect.floats = ["float", "float"];
    dialect.union = |members| match members {
        [only, none] if none == "None" => format!("Optional[{only}]"),
        _ => format!("Union[{}]", members.join(", ")),
    };
    dialect.generic = |name, types| match name.strip_prefix('#') {
        Some("Sequence") => format!("Tuple[{}, ...]", types.concat()),
        own => {
            format!("{}[{}]", own.map_or(name, |it| it.trim_end_matches(char::is_numeric)), types.join(", "))
        }
    };
    dialect.habits = Habits {
        library: Some(&LIBRARY),
        names: refusals::NAMES,
        truth: Some("python"),
        has_doubles: false,
        is_python: true,
    };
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
        self.parse_files(&mut Files::new("", text, None))
    }

    fn parse_files(&self, files: &mut Files<'_>) -> Result<Parsed> {
        let linked = read::program(files)?;
        respell::program(files, &linked)
    }

    fn print(&self, program: &Program) -> Result<String> {
        print::program(&kafka_sources::front::plain("Python", program)?)
    }
}
