//! Litmus tests: programs that say what each semantics should do. The bench that runs them is re-exported from
//! `kafka-driver`.

mod files;
mod suite;

#[doc(hidden)]
pub use files::files;
pub use kafka_driver::{
    Bench, Compiled, Document, Event, Expectation, Observer, Options, Outcome, Place, Runnable, Standalone,
    System, Verdict,
};
pub use suite::{Test, suite};
