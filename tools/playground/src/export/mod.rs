//! Files for handouts and papers. Whatever the program holds stays text in each of them.

mod dot;
mod html;
mod latex;
mod tex_text;

pub use dot::dot_heap;
pub use html::html_trace;
pub use latex::{latex_comparison, latex_listing, latex_trace};

/// The name of the file without its folders, which are no business of a handout's readers.
fn short_name(document: &kafka_driver::Document) -> &str {
    document.name().rsplit(std::path::is_separator).next().unwrap_or_default()
}
