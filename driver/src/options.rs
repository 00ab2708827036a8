//! The bounds on a run.

use kafka_core::Stop;
use kafka_engine::Engine;

/// The bounds on a run, and what runs it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most steps, if there is a bound.
    pub fuel: Option<u64>,
    /// The most memory, in bytes.
    pub memory: usize,
    /// Whether to reject anything outside the paper's calculus.
    pub pure: bool,
    /// Whether to run on the reference interpreter rather than the fast engine.
    pub reference: bool,
    /// Whether the fast engine collapses chains of wrappers, as [`Engine::collapse`] says. The reference never does.
    pub collapse: bool,
    /// Whether a stuck run is replayed, for the value, the stack and the party at fault. The outcome is the same without.
    pub replay: bool,
    /// What interrupts the run.
    pub stop: Stop,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fuel: Some(1_000_000),
            memory: 4096_usize.saturating_mul(1 << 20),
            pure: false,
            reference: false,
            collapse: false,
            replay: true,
            stop: Stop::default(),
        }
    }
}

impl Options {
    pub(crate) fn engine(&self) -> Engine {
        Engine::default().fuel(self.fuel).memory(self.memory).collapse(self.collapse).stop(self.stop)
    }
}
