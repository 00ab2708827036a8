//! CPython, which runs a file as it is written and ignores its annotations, and mypy, which reads them.

use crate::batch::Attempt;
use crate::child::Trouble;
use crate::observation::{Ends, Job};
use crate::tool::{MYPY, PYTHON};

const DRIVER: (&str, &str) = (include_str!("driver.py"), "py");

pub(crate) const ENDS: Ends = Ends {
    exceptions: &[
        ("syntax-error", "rejected"),
        ("recursion-error", "out-of-fuel"),
        ("memory-error", "out-of-fuel"),
        ("attribute-error", "missing-method bad-value"),
        ("type-error", "missing-method bad-operand"),
        ("index-error", "bad-value"),
        ("name-error", "bad-value"),
        ("unboundlocal-error", "bad-value"),
        ("zerodivision-error", "bad-value"),
    ],
    prints: None,
};

pub(crate) fn start(attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
    attempt.drive(PYTHON, &attempt.files(DRIVER, jobs)?, jobs, &[])
}

/// The same for the programs that mypy accepts, with no configuration file.
pub(crate) fn start_checked(attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
    let files = attempt.files(DRIVER, jobs)?;
    let flags = ["--config-file=", "--no-color-output"].into_iter();
    let mut mypy = attempt.spawn(MYPY, flags.chain(files[1..].iter().map(String::as_str)))?;
    let (succeeded, report) = mypy.finish(attempt.time_to_compile(jobs.len()))?;
    let errors_of = |file: &String| {
        let lines = report.lines().filter_map(|line| line.strip_prefix(file)?.split_once(": error: "));
        lines.flat_map(|(_, message)| [message, "\n"]).collect()
    };
    let errors: Vec<String> = files[1..].iter().map(errors_of).collect();
    // After a syntax error, mypy checks no other file.
    let is_partial = jobs.len() > 1 && report.contains("errors prevented further checking");
    if is_partial || (!succeeded && errors.iter().all(String::is_empty)) {
        return Err(mypy.failure(&report));
    }
    attempt.drive(PYTHON, &files, jobs, &errors)
}
