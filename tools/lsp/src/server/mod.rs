//! The conversation with the editor. One thread waits for a message, a finding or an alarm, and never for more.

mod file;
mod job;
mod requests;

use std::collections::BTreeMap;
use std::io;

use crossbeam_channel::Select;
use file::File;
pub use job::Worker;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId};
use requests::{Pending, Refusal, field, response};
use serde_json::{Value, json};

use crate::protocol::{Buffer, EXPLAIN};

/// The most analyses at once, and apart from those the most other jobs.
const JOBS: usize = 8;

/// Serves the editor on standard input and output until it says `exit` or hangs up. The result is whether it had
/// asked for a shutdown by then.
pub fn serve(worker: Worker) -> io::Result<bool> {
    let (connection, threads) = Connection::stdio();
    let orderly = match connection.initialize_start() {
        Ok((id, params)) => {
            connection.initialize_finish(id, capabilities()).map_err(io::Error::other)?;
            let refreshes = ["codeLens", "inlayHint"].into_iter();
            let refreshes =
                refreshes.filter(|it| params["capabilities"]["workspace"][it]["refreshSupport"] == true);
            let (files, pending) = Default::default();
            Server {
                connection,
                worker,
                refreshes: refreshes.collect(),
                asked: 0,
                files,
                pending,
                shut_down: false,
            }
            .run()
        }
        Err(error) if error.channel_is_disconnected() => {
            drop(connection);
            false
        }
        Err(error) => return Err(io::Error::other(error)),
    };
    threads.join().map(|()| orderly)
}

fn capabilities() -> Value {
    json!({
        "serverInfo": { "name": "kafka", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            // Each change brings the whole text.
            "textDocumentSync": { "openClose": true, "change": 1, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "inlayHintProvider": true,
            "codeLensProvider": { "resolveProvider": false },
            "codeActionProvider": { "codeActionKinds": ["refactor.rewrite"] },
            "executeCommandProvider": { "commands": [EXPLAIN] },
        },
    })
}

struct Server {
    connection: Connection,
    worker: Worker,
    /// What the editor can be told to ask for again.
    refreshes: Vec<&'static str>,
    /// The number of the last such request.
    asked: i32,
    files: BTreeMap<String, File>,
    pending: Vec<Pending>,
    shut_down: bool,
}

impl Server {
    fn run(mut self) -> bool {
        loop {
            self.wait();
            match self.connection.receiver.try_recv() {
                Ok(Message::Request(request)) => self.request(request),
                Ok(Message::Notification(Notification { method, .. })) if method == "exit" => break,
                Ok(Message::Notification(Notification { method, params })) => {
                    if let Err((_, problem)) = self.notification(&method, &params) {
                        let message = format!("kafka cannot use this {method}: {problem}");
                        self.notify("window/showMessage", json!({ "type": 1, "message": message }));
                    }
                }
                Err(error) if error.is_disconnected() => break,
                Ok(Message::Response(_)) | Err(_) => {}
            }
            self.advance();
        }
        self.shut_down
    }

    fn wait(&self) {
        let (mut ready, analyses) = (Select::new(), self.files.values().filter_map(File::job));
        let (may_start, others) =
            (analyses.clone().count() < JOBS, self.pending.iter().filter_map(Pending::job));
        ready.recv(&self.connection.receiver);
        for job in analyses.chain(others.clone()) {
            ready.recv(&job.findings);
        }
        let alarms = self.files.values().filter_map(|file| file.alarm(may_start));
        match alarms.chain(others.map(|job| job.deadline)).min() {
            Some(alarm) => drop(ready.ready_deadline(alarm)),
            None => drop(ready.ready()),
        }
    }

    /// Starts what can be started, and sends what has become known.
    fn advance(&mut self) {
        let mut busy = self.files.values().filter_map(File::job).count();
        let mut published = Vec::new();
        for file in self.files.values_mut() {
            busy -= usize::from(file.job().is_some());
            published.extend(file.advance((busy < JOBS).then_some(&self.worker)));
            busy += usize::from(file.job().is_some());
        }
        published.into_iter().for_each(|params| self.notify("textDocument/publishDiagnostics", params));

        // The earlier requests have the jobs, so one that ends here leaves its turn to a later one.
        let mut busy = 0;
        for mut request in std::mem::take(&mut self.pending) {
            let file = self.files.get(&request.uri);
            let worker = (busy < JOBS).then_some(&self.worker);
            match file.map_or(Some(Ok(Value::Null)), |file| request.advance(file, worker)) {
                Some(result) => self.send(response(request.id, result)),
                None => {
                    busy += usize::from(request.job().is_some());
                    self.pending.push(request);
                }
            }
        }
    }

    fn request(&mut self, request: Request) {
        let result = match request.method.as_str() {
            _ if self.shut_down => Err((ErrorCode::InvalidRequest, "the server has shut down".to_owned())),
            "shutdown" => {
                self.shut_down = true;
                self.files.clear();
                Ok(Value::Null)
            }
            "workspace/executeCommand" => self.explain(&request.params),
            _ => match Pending::new(&request) {
                Ok(pending) => return self.pending.push(pending),
                Err(refusal) => Err(refusal),
            },
        };
        self.send(response(request.id, result));
    }

    fn explain(&mut self, params: &Value) -> Result<Value, Refusal> {
        if params["command"] != EXPLAIN {
            return Err((ErrorCode::InvalidParams, format!("kafka's only command is {EXPLAIN}")));
        }
        let (uri, semantics, message): (String, String, String) = field(params, "/arguments")?;
        let file = self.file(&uri)?;
        file.casts = Some(semantics);
        file.outdate();
        self.refresh();
        self.notify("window/showMessage", json!({ "type": 3, "message": message }));
        Ok(Value::Null)
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        let uri = || field::<String>(params, "/textDocument/uri");
        match method {
            "textDocument/didOpen" => {
                let buffer: Buffer = field(params, "/textDocument")?;
                self.files.insert(buffer.uri.clone(), File::new(buffer));
            }
            "textDocument/didChange" => {
                let (uri, changes) = (uri()?, params["contentChanges"].as_array());
                let Some(change) = changes.and_then(|changes| changes.last()) else { return Ok(()) };
                if !change["range"].is_null() {
                    return Err((
                        ErrorCode::InvalidParams,
                        "it has a range, and not the whole text".to_owned(),
                    ));
                }
                let file = self.file(&uri)?;
                (file.buffer.text, file.buffer.version) =
                    (field(change, "/text")?, field(params, "/textDocument/version")?);
                file.outdate();
                self.withdraw(ErrorCode::ContentModified, |it| it.uri == uri && it.is_about_place());
            }
            // Any of the others may import it.
            "textDocument/didSave" if self.files.len() > 1 => {
                let uri = uri()?;
                self.files.values_mut().filter(|file| file.buffer.uri != uri).for_each(File::outdate);
                self.refresh();
            }
            "textDocument/didClose" => {
                let uri = uri()?;
                self.files.remove(&uri);
                self.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
            }
            "$/cancelRequest" => {
                let id: RequestId = field(params, "/id")?;
                self.withdraw(ErrorCode::RequestCanceled, |it| it.id == id);
            }
            _ => {}
        }
        Ok(())
    }

    fn file(&mut self, uri: &str) -> Result<&mut File, Refusal> {
        self.files.get_mut(uri).ok_or_else(|| (ErrorCode::InvalidParams, format!("{uri} is not open")))
    }

    fn withdraw(&mut self, code: ErrorCode, which: impl Fn(&Pending) -> bool) {
        for request in self.pending.extract_if(.., |it| which(it)).collect::<Vec<_>>() {
            self.send(response(request.id, Err((code, "the request is out of date".to_owned()))));
        }
    }

    /// Has the editor ask again for lenses and hints, which it does by itself only after an edit.
    fn refresh(&mut self) {
        for what in self.refreshes.clone() {
            self.asked = self.asked.wrapping_add(1);
            self.send(Request::new(self.asked.into(), format!("workspace/{what}/refresh"), ()));
        }
    }

    fn notify(&self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor has gone, its end of the input says so.
        let _ = self.connection.sender.send(message.into());
    }
}
