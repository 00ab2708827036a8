//! The Reticulated Python front-end of the kafka workbench.
//!
//! `read` parses text into a tree of Python, `lower` respells that as the source tree, and `print` goes
//! from the source tree back to text. `helpers` has the spellings on which the last two agree.

mod effects;
mod helpers;
mod lower;
mod print;
mod read;
mod words;

use kafka_core::Diagnostic;
use kafka_sources::syntax::Program;
use kafka_sources::{Language, Parsed};

type Result<T> = std::result::Result<T, Diagnostic>;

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

    fn parse(&self, text: &str) -> Result<Parsed> {
        Ok(Parsed::new(lower::program(text, &read::module(text)?)?, Some("transient")))
    }

    fn print(&self, program: &Program) -> Result<String> {
        print::program(program)
    }
}
