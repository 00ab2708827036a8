//! The outside programs.

use kafka_core::{Diagnostic, Span};

use crate::Limits;
use crate::child::{Child, Trouble, folder};

/// A program that is looked up on the PATH.
#[derive(Clone, Copy)]
pub(crate) struct Tool {
    pub command: &'static str,
    install: &'static str,
}

pub(crate) const TSC: Tool = Tool { command: "tsc", install: "`npm install -g typescript`" };
pub(crate) const NODE: Tool =
    Tool { command: "node", install: "`apt install nodejs npm` or `brew install node`" };
pub(crate) const RACKET: Tool = Tool {
    command: "racket",
    install: "`apt install racket` or `brew install --cask racket` (8.7 or later)",
};
pub(crate) const PYTHON: Tool =
    Tool { command: "python3", install: "`apt install python3` or `brew install python`" };
pub(crate) const MYPY: Tool = Tool { command: "mypy", install: "`pip install mypy`" };
pub(crate) const MCS: Tool =
    Tool { command: "mcs", install: "`apt install mono-mcs` or `brew install mono`" };
pub(crate) const MONO: Tool = Tool { command: "mono", ..MCS };

impl Tool {
    /// Its name and version, as in "racket 8.7".
    pub fn version(self, limits: &Limits) -> Result<String, Diagnostic> {
        let ask = || {
            Child::spawn(self.command, ["--version"], folder()?.path(), limits.model.stop)?
                .succeed(limits.time)
        };
        let text = ask().map_err(|trouble| self.unusable(&trouble))?;
        let mut words =
            text.split_whitespace().map(|word| word.trim_start_matches('v').trim_end_matches('.'));
        let version = words.find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        Ok(format!("{} {}", self.command, version.unwrap_or("of an unknown version")))
    }

    /// The report that it cannot be used.
    pub fn unusable(self, trouble: &Trouble) -> Diagnostic {
        let help = match trouble {
            Trouble::Stopped => return Diagnostic::new(Span::NONE, trouble.to_string()),
            Trouble::Late(..) => "give it more time with --timeout".to_owned(),
            _ => format!("install it with {}", self.install),
        };
        Diagnostic::new(Span::NONE, trouble.to_string()).help(help)
    }
}
