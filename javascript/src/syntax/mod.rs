//! The language that every checker reads: its tree, its types and its library, and the ways in and out.

pub mod fragment;
pub mod library;
pub mod print;
pub mod refusal;
pub mod respell;
pub mod spell;
pub mod tree;
pub mod types;
pub mod visit;
pub mod written;
