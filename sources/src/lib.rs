//! The common source language, and its checker.

mod language;
pub mod syntax;

pub use language::{Dialect, Language, Parsed, outside};
