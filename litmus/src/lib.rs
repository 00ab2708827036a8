//! Comparing semantics on a program, and litmus tests: programs that say what each semantics should do.
//!
//! ```
//! use kafka_litmus::{Bench, Options};
//!
//! let bench = Bench::default();
//! let text = "class Top {}  class A { a(x: A): A { x } }  new Top() as A";
//! let file = bench.open("downcast.source", text.as_bytes(), None)?;
//! let outcome = |name| bench.judge(&file, &bench.find(name)?, &Options::default()).map(|v| v.outcome.to_string());
//! assert_eq!(outcome("typescript")?, "value Top");
//! assert_eq!(outcome("thorn")?, "stuck subtype-cast");
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod bench;
mod document;
mod execute;
mod expect;
mod explain;
mod json;
mod standalone;
mod suite;
mod verdict;

pub use bench::{Bench, System};
pub use document::{Document, Place};
pub use execute::{Compiled, Options};
pub use expect::Expectation;
pub use standalone::{Event, Observer, Runnable, Standalone};
pub use suite::{Test, suite};
pub use verdict::{Outcome, Verdict};
