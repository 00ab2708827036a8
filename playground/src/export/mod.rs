//! Files for handouts and papers. Whatever the program holds stays text in each of them.

mod dot;
mod html;
mod latex;
mod tex_text;

pub use dot::dot_heap;
pub use html::html_trace;
pub use latex::{latex_comparison, latex_listing, latex_trace};
