//! What there is to see of a program, as data. Every view is bounded in size, whatever the program does.
//!
//! `page/types.js` describes the same data to the page.

mod analysis;
mod cast;
mod code;
mod conversion;
mod derivation;
mod heap;
mod inference;
mod map;
mod proof;
mod story;
mod trace;
mod verdict;

pub(crate) use analysis::Analysis;
pub(crate) use cast::CastReport;
pub(crate) use code::{Extent, Source, clip};
pub(crate) use conversion::Conversion;
pub(crate) use heap::{ObjectView, Wrapping};
pub(crate) use map::Map;
pub use proof::{Claim, Proof, Proofs, Section, Status};
pub use trace::Trace;
pub(crate) use verdict::Message;
