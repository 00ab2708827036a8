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

mod declared;
mod departure;
mod erased;
mod forgetful;
mod gradualtalk;
mod guarded;
mod modules;
mod monotonic;
mod mypy;
mod nominal;
mod racket;
mod search;
mod semantics;
mod strongscript;
mod thorn;
mod transient;
mod translator;
mod tsc;
mod typescript;

use std::sync::Arc;

pub use departure::Departure;
pub use forgetful::Forgetful;
pub use gradualtalk::Gradualtalk;
pub use guarded::Guarded;
pub use modules::{Deep, Shallow};
pub use monotonic::Monotonic;
pub use mypy::Mypy;
pub use nominal::Nominal;
pub use racket::Racket;
pub use semantics::{Semantics, Translator, compile, translate};
pub use strongscript::StrongScript;
pub use thorn::Thorn;
pub use transient::Transient;
pub use tsc::Tsc;
pub use typescript::TypeScript;

/// The paper's four semantics, in the paper's order.
pub fn paper() -> Vec<Arc<dyn Semantics>> {
    vec![Arc::new(TypeScript), Arc::new(Thorn), Arc::new(Racket), Arc::new(Transient)]
}

/// The languages as they ship.
pub fn shipped() -> Vec<Arc<dyn Semantics>> {
    vec![
        Arc::new(Tsc::default()),
        Arc::new(Deep::default()),
        Arc::new(Shallow::default()),
        Arc::new(Mypy::default()),
    ]
}

/// Every semantics of this crate, the paper's first.
pub fn all() -> Vec<Arc<dyn Semantics>> {
    let ours: [Arc<dyn Semantics>; 6] = [
        Arc::new(Guarded),
        Arc::new(Nominal),
        Arc::new(Monotonic),
        Arc::new(Forgetful),
        Arc::new(StrongScript),
        Arc::new(Gradualtalk),
    ];
    paper().into_iter().chain(ours).chain(shipped()).collect()
}
