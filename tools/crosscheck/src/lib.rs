//! Holds the semantics of the workbench against real implementations: tsc with node, three kinds of Typed
//! Racket, and Mono.
//!
//! An [`Oracle`] pairs an [`Implementation`] with the semantics that models it. It spells programs so that the
//! real tools make every check, runs them in batches, and gives a [`Finding`] for each. A disagreement counts as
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
mod oracle;
mod racket;
mod random;
#[doc(hidden)]
pub mod score;
mod shrink;
mod tool;
mod typed;
mod typescript;

pub use batch::Observation;
pub use compare::{Comparison, Finding};
pub use differences::Difference;
pub use implementation::Implementation;
pub use limits::Limits;
pub use oracle::Oracle;
