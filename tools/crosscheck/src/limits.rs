//! The bounds on a comparison.

use std::time::Duration;

use kafka_driver::Options;

/// The bounds on both sides of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The bounds on our own run.
    pub model: Options,
    /// The time for the real run of one program. A compiler gets a multiple of it that grows with its batch.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self { model: Options::default(), time: Duration::from_secs(10) }
    }
}
