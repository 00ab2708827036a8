//! How a command ends.

use std::io;
use std::process::ExitCode;

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Document, Outcome};

use crate::render;

/// The exit status of a command that has said all that it has to say. The worst of several is their maximum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Answer {
    Yes,
    No,
    /// Some part of the job could not be done.
    Failed,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

impl From<&Outcome> for Answer {
    fn from(outcome: &Outcome) -> Self {
        if *outcome == Outcome::Unsupported { Self::Failed } else { outcome.is_value().into() }
    }
}

impl From<Answer> for ExitCode {
    fn from(answer: Answer) -> Self {
        Self::from(answer as u8)
    }
}

/// Why a command stops early.
pub(crate) enum Failure {
    /// The job cannot be done, as this rendered message explains. A failure about a file also has an object for `--json`.
    Message(String, Option<serde_json::Value>),
    /// Nobody reads the output any more.
    ClosedPipe,
}

pub(crate) type Result<T = Answer> = std::result::Result<T, Failure>;

impl Failure {
    /// A failure that concerns no file.
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic::new(Span::NONE, message).into()
    }

    /// A failure at a place in `document`.
    pub fn at(document: &Document, diagnostic: &Diagnostic) -> Self {
        Self::Message(
            render::diagnostic("error", Some(document), diagnostic),
            Some(document.failure_json(diagnostic)),
        )
    }

    /// A failure that concerns the file `name` as a whole.
    pub fn about(name: &str, diagnostic: Diagnostic) -> Self {
        Self::at(&Document::unread(name), &diagnostic)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Message(render::diagnostic("error", None, &diagnostic), None)
    }
}

impl From<io::Error> for Failure {
    /// An error in writing the output.
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write the output: {error}")),
        }
    }
}

/// Turns the error of a step on a document into a failure that shows its place.
pub(crate) trait At<T> {
    fn at(self, document: &Document) -> Result<T>;
}

impl<T> At<T> for std::result::Result<T, Diagnostic> {
    fn at(self, document: &Document) -> Result<T> {
        self.map_err(|diagnostic| Failure::at(document, &diagnostic))
    }
}
