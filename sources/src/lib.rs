//! The common source language: its tree, its own syntax, and its checker.
//!
//! ```
//! use kafka_sources::{Common, Consistent, Language, SubtypeOrAny, check};
//!
//! let text = "class Loose { m(x: any): any { x } }
//!             class Tight { m(x: Tight): Tight { x } }
//!             new Tight().m(new Loose())";
//! let checked = check(&Common.parse(text)?.program)?;
//! assert!(checked.accept(&Consistent).is_ok());
//! assert!(checked.accept(&SubtypeOrAny).is_err());
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod check;
mod common;
mod convertibility;
mod dialect;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod differences;
mod discipline;
mod files;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod front;
#[doc(hidden)]
pub mod generated;
mod input;
mod language;
mod library;
mod suggest;
pub mod syntax;
pub mod typed;

pub use check::{Checked, Entry, Index, check, index};
pub use common::Common;
pub use convertibility::{Consistent, Convertibility, Inconvertible, Relations, SubtypeOrAny, WithLikeTypes};
pub use dialect::Dialect;
pub use discipline::{Discipline, Operator, Unchecked};
#[doc(hidden)]
pub use files::{File, Files, Folder, Unit, Wanted};
pub use input::{decode, is_faithful, read, read_files, ungarbled};
pub use language::{Language, Parsed, outside};
#[doc(hidden)]
pub use {
    check::is_wide, dialect::Habits, library::Table, suggest::SUGGESTION, suggest::members_of,
    suggest::suggesting,
};
