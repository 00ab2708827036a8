//! CPython, which runs a file as it is written and ignores its annotations.

use crate::batch::Attempt;
use crate::child::Trouble;
use crate::observation::{Ends, Job};
use crate::tool::PYTHON;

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
    attempt.drive(PYTHON, (include_str!("driver.py"), "py"), jobs)
}
