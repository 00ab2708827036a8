//! The real implementations.

use kafka_core::Diagnostic;

use crate::batch::Attempt;
use crate::child::Trouble;
use crate::observation::Job;
use crate::racket::Mode;
use crate::tool::{MCS, MONO, MYPY, NODE, PYTHON, RACKET, TSC, Tool};
use crate::typescript::{self, Types};
use crate::{Limits, mono, python, racket};

/// A real language, with the tools that run it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Implementation {
    /// TypeScript, checked by tsc and run by node.
    TypeScript,
    /// A TypeScript file as it is written, with its types erased, under node.
    JavaScript,
    /// Typed Racket with contracts.
    Deep,
    /// Typed Racket with shape checks.
    Shallow,
    /// Typed Racket without checks at run time.
    Optional,
    /// The output of our C# compiler, under Mono.
    Mono,
    /// A Python file as it is written, under CPython.
    Python,
    /// The same, once mypy has accepted it.
    Mypy,
}

impl Implementation {
    /// Every implementation.
    pub const ALL: &[Self] = &[
        Self::TypeScript,
        Self::JavaScript,
        Self::Deep,
        Self::Shallow,
        Self::Optional,
        Self::Mono,
        Self::Python,
        Self::Mypy,
    ];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::TypeScript => "tsc",
            Self::JavaScript => "javascript",
            Self::Deep => "deep",
            Self::Shallow => "shallow",
            Self::Optional => "optional",
            Self::Mono => "mono",
            Self::Python => "python",
            Self::Mypy => "mypy",
        }
    }

    /// Its name in a table.
    pub fn title(self) -> &'static str {
        match self {
            Self::TypeScript => "tsc with node",
            Self::JavaScript => "node alone",
            Self::Deep => "Deep Racket",
            Self::Shallow => "Shallow Racket",
            Self::Optional => "Optional Racket",
            Self::Mono => "Mono",
            Self::Python => "CPython",
            Self::Mypy => "mypy with CPython",
        }
    }

    /// The extension of the files that it runs.
    pub fn extension(self) -> &'static str {
        match self {
            Self::TypeScript | Self::JavaScript => "ts",
            Self::Deep | Self::Shallow | Self::Optional => "rkt",
            Self::Mono => "cs",
            Self::Python | Self::Mypy => "py",
        }
    }

    /// The name and version of each of its tools, or for each that cannot be used, why and how to install it.
    pub fn versions(self, limits: &Limits) -> Vec<Result<String, Diagnostic>> {
        self.tools().iter().map(|tool| tool.version(limits)).collect()
    }

    pub(crate) fn tools(self) -> &'static [Tool] {
        match self {
            Self::TypeScript | Self::JavaScript => &[TSC, NODE],
            Self::Deep | Self::Shallow | Self::Optional => &[RACKET],
            Self::Mono => &[MCS, MONO],
            Self::Python => &[PYTHON],
            Self::Mypy => &[MYPY, PYTHON],
        }
    }

    /// The name of the semantics that has its rules. Each of Racket's two runs an Optional module as Racket does.
    pub(crate) fn shipped(self) -> Option<&'static str> {
        match self {
            Self::TypeScript | Self::Deep | Self::Shallow | Self::Mypy => Some(self.name()),
            Self::Optional => Some(Self::Deep.name()),
            Self::JavaScript | Self::Mono | Self::Python => None,
        }
    }

    pub(crate) fn racket(self) -> Option<Mode> {
        match self {
            Self::Deep => Some(Mode::Deep),
            Self::Shallow => Some(Mode::Shallow),
            Self::Optional => Some(Mode::Optional),
            _ => None,
        }
    }

    /// The job for a `text` in its own language, which runs with nothing of ours.
    pub(crate) fn bare(self, text: &str) -> Job {
        Job::bare(
            text,
            match self {
                Self::JavaScript => &typescript::ERASED_ENDS,
                Self::TypeScript | Self::Mono => &typescript::ENDS,
                Self::Deep | Self::Shallow | Self::Optional => &racket::ENDS,
                Self::Python | Self::Mypy => &python::ENDS,
            },
        )
    }

    /// The self-contained file for `job`.
    pub(crate) fn file(self, job: &Job) -> String {
        match self.racket() {
            _ if job.bare.is_some() => job.text.clone(),
            Some(mode) => mode.file(job),
            None if self == Self::Mono => job.text.clone(),
            None => typescript::file(job),
        }
    }

    pub(crate) fn start(self, attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
        match (self.racket(), self) {
            (Some(mode), _) => mode.start(attempt, jobs),
            (_, Self::Python) => python::start(attempt, jobs),
            (_, Self::Mypy) => python::start_checked(attempt, jobs),
            (_, Self::Mono) => mono::start(attempt, jobs),
            (_, Self::JavaScript) => typescript::start(Types::Erased, attempt, jobs),
            _ => typescript::start(Types::Checked, attempt, jobs),
        }
    }
}
