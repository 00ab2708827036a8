//! The checkers, and the traversal that they share. A checker implements [`Checker`] with the rules that are its
//! own, and leaves what it finds in side tables, so that one tree can be checked several times.

mod environment;
pub mod fts;
pub mod safe;
mod traversal;
mod typing;

use traversal::{Checker, State};
pub(crate) use typing::Typing;
