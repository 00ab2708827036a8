//! Holds the semantics of the workbench against real implementations: tsc with node, three kinds of Typed
//! Racket, Python, and Mono.
//!
//! An [`Oracle`] pairs an [`Implementation`] with the semantics that models it. A file in the implementation's own
//! language runs as it is written, and any other is spelled so that the real tools make every check. The programs
//! run in batches, and each gets a [`Finding`].
//! A disagreement counts as
//! a known [`Difference`] only if the model, with just those rules changed, predicts what the tools did.
//!
//! ```
//! use kafka_crosscheck::{Implementation, Limits};
//! use kafka_driver::Bench;
//!
//! let bench = Bench::default();
//! let file = bench.open("a.source", b"class A {}  new A() as any", None)?;
//! let deep = &Implementation::Deep.oracles(&bench, &Limits::default())?[0];
//! assert!(deep.spell(&file)?.contains("(require/typed 'untyped [(same A=>Dyn) (-> A Dyn)])"));
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod batch;
#[doc(hidden)]
pub mod campaign;
mod child;
mod compare;
mod differences;
#[doc(hidden)]
pub mod findings;
mod implementation;
mod limits;
mod mono;
mod names;
mod native;
mod observation;
mod oracle;
mod python;
mod racket;
mod random;
#[doc(hidden)]
pub mod score;
mod shrink;
mod tool;
mod typed;
mod typescript;

pub use compare::{Comparison, Finding};
pub use differences::Difference;
pub use implementation::Implementation;
pub use limits::Limits;
pub use observation::Observation;
pub use oracle::Oracle;
