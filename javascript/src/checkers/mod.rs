//! The checkers. Each leaves what it finds in side tables, so that one tree can be checked several times.
//!
//! Those of TypeScript implement [`Checker`] with the rules that are their own, on a shared traversal. Those of JavaScript
//! solve constraints, and each has a [standard](standard::Standard) for going wrong. Those of [refinement types](refined) ask a solver.

mod environment;
pub mod flow;
pub mod fts;
pub mod inference;
pub mod refined;
pub mod safe;
pub mod sjs;
pub mod standard;
mod traversal;
mod typing;

use traversal::{Checker, State};
pub(crate) use typing::Typing;
