//! Ending long work from outside.

use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that long work looks at now and then. The default is never raised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stop(Option<&'static AtomicBool>);

impl Stop {
    /// The stop that is requested by setting `flag`.
    pub fn on(flag: &'static AtomicBool) -> Self {
        Self(Some(flag))
    }

    /// Whether the work should end.
    #[inline]
    pub fn is_requested(self) -> bool {
        self.0.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
