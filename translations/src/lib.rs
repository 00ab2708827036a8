//! Gradual type systems as translations to KafKa: one file for each, and the [`Semantics`] trait that they share.
//!
//! ```
//! use kafka_sources::{Common, Language, check};
//! use kafka_translations::{Racket, compile};
//!
//! let checked = check(&Common.parse("class A {}  new A() as any")?.program)?;
//! let core = compile(&Racket, &checked).map_err(|errors| errors[0].clone())?;
//! assert_eq!(core.main.to_string(), "<|any|> new A()");
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod forgetful;
mod guarded;
mod monotonic;
mod nominal;
mod racket;
mod semantics;
mod thorn;
mod transient;
mod translator;
mod typescript;

use std::sync::Arc;

pub use forgetful::Forgetful;
pub use guarded::Guarded;
pub use monotonic::Monotonic;
pub use nominal::Nominal;
pub use racket::Racket;
pub use semantics::{Semantics, Translator, compile, translate};
pub use thorn::Thorn;
pub use transient::Transient;
pub use typescript::TypeScript;

/// The paper's four semantics, in the paper's order.
pub fn paper() -> Vec<Arc<dyn Semantics>> {
    vec![Arc::new(TypeScript), Arc::new(Thorn), Arc::new(Racket), Arc::new(Transient)]
}

/// Every semantics of this crate, the paper's first.
pub fn all() -> Vec<Arc<dyn Semantics>> {
    let ours: [Arc<dyn Semantics>; 4] =
        [Arc::new(Guarded), Arc::new(Nominal), Arc::new(Monotonic), Arc::new(Forgetful)];
    paper().into_iter().chain(ours).collect()
}
