//! The requests about a file. Each waits for the file's analysis, or for a worker of its own.

use lsp_server::{ErrorCode, Request, RequestId, Response};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::file::File;
use super::job::{Job, News, Worker};
use crate::protocol::{Ask, Finding, Question, Range};

/// Why a request has no result.
pub(super) type Refusal = (ErrorCode, String);

/// The part of `params` at `pointer`.
pub(super) fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, Refusal> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| (ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}

pub(super) fn response(id: RequestId, result: Result<Value, Refusal>) -> Response {
    match result {
        Ok(value) => Response::new_ok(id, value),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }
}

pub(super) struct Pending {
    pub id: RequestId,
    pub uri: String,
    need: Need,
}

enum Need {
    Lenses,
    Hints(Range),
    Worker(Ask),
    Answer(Job),
}

impl Pending {
    pub fn new(Request { id, method, params }: &Request) -> Result<Self, Refusal> {
        let need = match method.as_str() {
            "textDocument/codeLens" => Need::Lenses,
            "textDocument/inlayHint" => Need::Hints(field(params, "/range")?),
            "textDocument/hover" => Need::Worker(Ask::Hover(field(params, "/position")?)),
            "textDocument/definition" => Need::Worker(Ask::Definition(field(params, "/position")?)),
            "textDocument/codeAction" => Need::Worker(Ask::Actions(field(params, "/range")?)),
            _ => return Err((ErrorCode::MethodNotFound, format!("kafka does not answer {method}"))),
        };
        Ok(Self { id: id.clone(), uri: field(params, "/textDocument/uri")?, need })
    }

    pub fn job(&self) -> Option<&Job> {
        if let Need::Answer(job) = &self.need { Some(job) } else { None }
    }

    /// Whether it names a place, which an edit may move.
    pub fn is_about_place(&self) -> bool {
        matches!(self.need, Need::Worker(_) | Need::Answer(_))
    }

    /// Its result, if that is known by now. It starts its job if there is a `worker`.
    pub fn advance(&mut self, file: &File, worker: Option<&Worker>) -> Option<Result<Value, Refusal>> {
        let failed = |reason| Some(Err((ErrorCode::RequestFailed, reason)));
        match &mut self.need {
            Need::Lenses => file.lenses().map(Ok),
            Need::Hints(range) => file.hints(*range).map(Ok),
            Need::Worker(ask) => {
                match worker?.start(&Question { buffer: file.buffer.clone(), ask: ask.clone() }) {
                    Ok(job) => {
                        self.need = Need::Answer(job);
                        None
                    }
                    Err(reason) => failed(reason),
                }
            }
            Need::Answer(job) => match job.news()? {
                News::Found(Finding::Result(value)) => Some(Ok(value)),
                News::Found(_) => None,
                News::Ended(how) => {
                    failed(how.err().unwrap_or_else(|| "the worker gave no answer".to_owned()))
                }
            },
        }
    }
}
