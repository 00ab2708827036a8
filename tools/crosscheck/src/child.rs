//! A child process that is read line by line against a deadline, and never outlives its handle.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{self, Path};
use std::process::{self, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use std::{env, fmt, thread};

use kafka_core::Stop;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};
use tempfile::TempDir;

/// The most that is read of a child's standard output, and the most that is kept of its standard error.
const OUTPUT_BYTES: u64 = 512 << 20;
const ERROR_BYTES: u64 = 2 << 10;

/// How long a child that has closed its output has to say why.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// The longest wait between two looks at the stop.
const GLANCE: Duration = Duration::from_millis(50);

/// Why a tool gave no answer.
#[derive(Debug)]
pub(crate) enum Trouble {
    /// This command was still running after this long.
    Late(&'static str, Duration),
    Failed(String),
    /// The work was asked to stop.
    Stopped,
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Late(command, limit) => {
                write!(f, "`{command}` gave no answer within {} s", limit.as_secs_f32())
            }
            Self::Failed(message) => f.write_str(message),
            Self::Stopped => f.write_str("the comparison was interrupted"),
        }
    }
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("cannot write to the temporary folder: {error}"))
    }
}

/// A folder for a child to work in, which is removed when it is dropped.
pub(crate) fn folder() -> Result<TempDir, Trouble> {
    Ok(tempfile::Builder::new().prefix("kafka-").tempdir()?)
}

pub(crate) struct Child {
    command: &'static str,
    process: process::Child,
    lines: Receiver<String>,
    errors: Receiver<String>,
    /// When the present wait began, and how long it may take.
    wait: (Instant, Duration),
    stop: Stop,
}

impl Child {
    pub fn spawn(
        command: &'static str,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
        folder: &Path,
        stop: Stop,
    ) -> Result<Self, Trouble> {
        // The child starts in another folder, where a relative entry would mean something else.
        let entries = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
        let absolute = entries.iter().filter_map(|entry| path::absolute(Path::new(".").join(entry)).ok());
        let path = env::join_paths(absolute).unwrap_or_default();
        let missing = |_| Trouble::Failed(format!("`{command}` is not installed, or is not on the PATH"));
        let mut process = Command::new(which::which_in(command, Some(&path), folder).map_err(missing)?);
        process.args(args).env("PATH", path).current_dir(folder);
        process.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process =
            process.spawn().map_err(|error| Trouble::Failed(format!("cannot start `{command}`: {error}")))?;
        let ((line, lines), (error, errors)) = (channel(), channel());
        if let (Some(out), Some(mut err)) = (process.stdout.take(), process.stderr.take()) {
            thread::spawn(move || {
                let mut lines = BufReader::new(out.take(OUTPUT_BYTES)).split(b'\n').map_while(Result::ok);
                lines.try_for_each(|bytes| line.send(String::from_utf8_lossy(&bytes).into_owned()))
            });
            thread::spawn(move || {
                let mut start = Vec::new();
                // Whatever could be read is the message. The rest is drained, so that the child is not blocked.
                let _ = err.by_ref().take(ERROR_BYTES).read_to_end(&mut start);
                let _ = error.send(String::from_utf8_lossy(&start).into_owned());
                io::copy(&mut err, &mut io::sink())
            });
        }
        Ok(Self { command, process, lines, errors, wait: (Instant::now(), Duration::ZERO), stop })
    }

    /// Gives the lines that follow `limit` in all, from now.
    pub fn allow(&mut self, limit: Duration) {
        self.wait = (Instant::now(), limit);
    }

    fn time_left(&self) -> Result<Duration, Trouble> {
        if self.stop.is_requested() {
            return Err(Trouble::Stopped);
        }
        self.wait.1.checked_sub(self.wait.0.elapsed()).ok_or(Trouble::Late(self.command, self.wait.1))
    }

    /// The next line of its output, or `None` at the end.
    fn next(&mut self) -> Result<Option<String>, Trouble> {
        loop {
            match self.lines.recv_timeout(self.time_left()?.min(GLANCE)) {
                Ok(line) => return Ok(Some(line)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// The next line of its output, which must have one.
    pub fn line(&mut self) -> Result<String, Trouble> {
        self.next()?.ok_or_else(|| self.failure(""))
    }

    /// Waits for it to end: whether it succeeded, and the rest of its output.
    pub fn finish(&mut self, limit: Duration) -> Result<(bool, String), Trouble> {
        self.allow(limit);
        let mut output = String::new();
        while let Some(line) = self.next()? {
            output.extend([&line, "\n"]);
        }
        loop {
            match self.process.try_wait() {
                Ok(None) => thread::sleep(self.time_left()?.min(Duration::from_millis(5))),
                status => return Ok((matches!(status, Ok(Some(status)) if status.success()), output)),
            }
        }
    }

    /// Waits for it to end well, and gives the rest of its output.
    pub fn succeed(&mut self, limit: Duration) -> Result<String, Trouble> {
        let (succeeded, output) = self.finish(limit)?;
        if succeeded { Ok(output) } else { Err(self.failure(&output)) }
    }

    /// The report that it failed, with the start of `output` and of its standard error.
    pub fn failure(&self, output: &str) -> Trouble {
        let errors = self.errors.recv_timeout(LAST_WORDS).unwrap_or_default();
        let said: Vec<_> =
            errors.lines().chain(output.lines()).filter(|line| !line.is_empty()).take(4).collect();
        let said = if said.is_empty() { "it gave no reason".to_owned() } else { said.join("\n") };
        // Ctrl-C reaches the child too.
        if self.stop.is_requested() {
            Trouble::Stopped
        } else {
            Trouble::Failed(format!("`{}` failed: {said}", self.command))
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if let Ok(None) = self.process.try_wait() {
            kill_descendants(Pid::from_u32(self.process.id()));
        }
        // Both fail only if it is gone already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Kills the processes that a launcher script has started. A process group would do that too, but would
/// shield the child from the terminal's interrupt.
fn kill_descendants(root: Pid) {
    let Ok(mut system) = System::new() else { return };
    system.refresh_processes_specifics(
        ProcessesToUpdate::All,
        true,
        ProcessRefreshKind::nothing().without_tasks(),
    );
    let mut parents = vec![root];
    while let Some(parent) = parents.pop() {
        for (&pid, process) in
            system.processes().iter().filter(|(_, process)| process.parent() == Some(parent))
        {
            parents.push(pid);
            process.kill();
        }
    }
}
