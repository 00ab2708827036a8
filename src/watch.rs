//! Doing a job again whenever its files are saved.
//!
//! The files are polled by name. That needs nothing of the file system, and follows an editor that saves by putting a
//! new file in the place of the old.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, SystemTime};

use kafka_core::Stop;

use crate::console::Console;
use crate::failure::Result;

const POLL: Duration = Duration::from_millis(100);
/// The polls for which a file may be missing or empty in the middle of a save.
const GRACE: usize = 5;
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

static CHANGED: AtomicBool = AtomicBool::new(false);

/// For each file that exists, when it was written and its size.
type Stamps = Vec<Option<(SystemTime, u64)>>;

/// Does `job` now and after each change to a file that `files` has named, until the process or its output ends. A
/// change requests the job's stop.
pub(crate) fn each_save(
    console: &mut Console,
    files: impl Fn() -> Vec<PathBuf>,
    mut job: impl FnMut(Stop, &mut Console) -> Result,
) -> Result {
    let mut watched = BTreeSet::new();
    loop {
        watched.extend(files());
        CHANGED.store(false, Ordering::Relaxed);
        let (paths, before) = (watched.clone(), stamps(&watched));
        let watcher = thread::spawn(move || await_change(&paths, &before));
        if io::stdout().is_terminal() {
            console.write(CLEAR_SCREEN)?;
        }
        job(Stop::on(&CHANGED), console)?;
        console.flush()?;
        if !CHANGED.load(Ordering::Relaxed) {
            console.complain("\nWaiting for a save. Ctrl-C stops.");
        }
        // It has nothing to give, and does not panic.
        let _ = watcher.join();
    }
}

/// Returns once the files have changed and come to rest.
fn await_change(paths: &BTreeSet<PathBuf>, before: &Stamps) {
    let (mut last, mut quiet) = (before.clone(), 0);
    loop {
        thread::sleep(POLL);
        let now = stamps(paths);
        quiet = if now == last { quiet + 1 } else { 0 };
        let is_whole = now.iter().all(|stamp| stamp.is_some_and(|(_, size)| size > 0));
        if now != *before && quiet >= if is_whole { 1 } else { GRACE } {
            return CHANGED.store(true, Ordering::Relaxed);
        }
        last = now;
    }
}

fn stamps(paths: &BTreeSet<PathBuf>) -> Stamps {
    let stamp = |path: &PathBuf| path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
    paths.iter().map(stamp).collect()
}
