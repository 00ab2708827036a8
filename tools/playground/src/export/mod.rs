//! Files for handouts and papers. Whatever the program holds stays text in each of them.

mod dot;
mod html;
mod latex;
#[doc(hidden)]
pub mod paper;
mod tex_text;

pub use dot::dot_heap;
pub use html::html_trace;
pub use latex::{latex_comparison, latex_listing, latex_trace};

#[doc(hidden)]
pub use crate::view::{Claim, Proof, Proofs, Section, Status};

/// The name of the file without its folders, which are no business of a handout's readers.
fn short_name(document: &kafka_driver::Document) -> &str {
    document.name().rsplit(std::path::is_separator).next().unwrap_or_default()
}
