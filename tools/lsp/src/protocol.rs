//! What the server and its workers say to each other. A `Value` is ready to be sent to the editor.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The command of a code lens. Its arguments are a file, a semantics whose casts become that file's hints, and a
/// message to show.
pub(crate) const EXPLAIN: &str = "kafka.explain";

/// A line, and the UTF-16 units before a place in it, both from 0.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Range {
    pub start: Position,
    pub end: Position,
}

/// A file as the editor has it.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Buffer {
    pub uri: String,
    pub language_id: String,
    pub version: i64,
    pub text: String,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct Question {
    pub buffer: Buffer,
    pub ask: Ask,
}

#[derive(Clone, Deserialize, Serialize)]
pub(crate) enum Ask {
    /// The verdicts, and the casts of this semantics or else of the usual one.
    Analysis(Option<String>),
    Hover(Position),
    Definition(Position),
    Actions(Range),
}

/// A line of a worker's output.
#[derive(Deserialize, Serialize)]
pub(crate) enum Finding {
    /// The verdicts so far. Each report replaces the one before.
    Report(Report),
    Hints(Vec<Hint>),
    /// The result of a request.
    Result(Value),
}

#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Report {
    pub diagnostics: Vec<Value>,
    pub lenses: Vec<Value>,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct Hint {
    pub position: Position,
    pub label: String,
    pub tooltip: String,
}

#[derive(Clone, Copy)]
pub(crate) enum Severity {
    Error = 1,
    Warning,
    Information,
}

pub(crate) fn diagnostic(range: Range, severity: Severity, message: &str) -> Value {
    serde_json::json!({ "range": range, "severity": severity as u8, "source": "kafka", "message": message })
}
