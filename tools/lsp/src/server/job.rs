//! A process for each question.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use crate::protocol::{Finding, Question};

/// The program that is started for each question. It calls [`answer`](crate::answer()) on its standard streams.
#[derive(Clone, Debug)]
pub struct Worker {
    program: PathBuf,
    arguments: Vec<OsString>,
    timeout: Duration,
}

impl Worker {
    /// `program` with these `arguments`, which is ended after `timeout`.
    pub fn new(program: PathBuf, arguments: Vec<OsString>, timeout: Duration) -> Self {
        Self { program, arguments, timeout }
    }

    pub(super) fn start(&self, question: &Question) -> Result<Job, String> {
        let start = || -> io::Result<Job> {
            let question = serde_json::to_vec(question)?;
            let mut command = Command::new(&self.program);
            let mut child =
                command.args(&self.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
            let (streams, (sender, findings)) =
                (child.stdin.take().zip(child.stdout.take()), crossbeam_channel::unbounded());
            let job = Job { child, findings, timeout: self.timeout, deadline: Instant::now() + self.timeout };
            thread::Builder::new().spawn(move || {
                let (mut input, output) = streams?;
                input.write_all(&question).ok()?;
                drop(input);
                let mut lines = BufReader::new(output).lines();
                lines.try_for_each(|line| sender.send(serde_json::from_str(&line.ok()?).ok()?).ok())
            })?;
            Ok(job)
        };
        start().map_err(|error| format!("cannot start {}: {error}", self.program.display()))
    }
}

/// A worker at work. To drop it is to end it.
pub(super) struct Job {
    child: Child,
    pub findings: Receiver<Finding>,
    timeout: Duration,
    pub deadline: Instant,
}

pub(super) enum News {
    Found(Finding),
    /// It has ended: with all said, or for this reason.
    Ended(Result<(), String>),
}

impl Job {
    /// What has happened since the last call, if anything.
    pub fn news(&mut self) -> Option<News> {
        let beyond = |limit: &str| Err(format!("kafka stopped here: the program needs {limit}"));
        Some(News::Ended(match self.findings.try_recv() {
            Ok(finding) => return Some(News::Found(finding)),
            Err(error) if error.is_empty() && Instant::now() < self.deadline => return None,
            Err(error) if error.is_empty() => beyond(&format!("more than {:?} (--timeout)", self.timeout)),
            Err(_) => match self.child.wait().map(|status| status.code()) {
                Ok(Some(0)) => Ok(()),
                // That is how a process ends that runs out of memory.
                Ok(None) => beyond("more memory than the language server has for it"),
                _ => Err("kafka failed on this program; the language server's log says why".to_owned()),
            },
        }))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        let _ = (self.child.kill(), self.child.wait());
    }
}
