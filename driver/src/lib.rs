//! Files in, verdicts out: the bench of languages and semantics, documents, options, explanations and JSON.
//!
//! ```
//! use kafka_driver::{Bench, Options};
//!
//! let bench = Bench::default();
//! let text = "class Top {}  class A { a(x: A): A { x } }  new Top() as A";
//! let file = bench.open("downcast.source", text.as_bytes(), None)?;
//! let outcome = |name| bench.judge(&file, &bench.find(name)?, &Options::default()).map(|v| v.outcome.to_string());
//! assert_eq!(outcome("typescript")?, "value Top");
//! assert_eq!(outcome("thorn")?, "stuck subtype-cast");
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod accuse;
mod bench;
mod benchmark;
mod caveats;
mod contrast;
mod document;
mod execute;
mod expect;
mod explain;
mod folder;
mod follow;
mod json;
mod options;
mod standalone;
mod verdict;

pub use bench::{Bench, System};
pub use benchmark::Benchmark;
#[doc(hidden)]
pub use contrast::needed;
pub use document::{Document, Place};
pub use execute::Compiled;
pub use expect::Expectation;
#[doc(hidden)]
pub use follow::{Happening, Moment};
pub use options::Options;
pub use standalone::{Event, Observer, Runnable, Standalone};
pub use verdict::{Caveat, Contrast, Outcome, Verdict};
