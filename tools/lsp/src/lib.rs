//! The language server of the kafka workbench.
//!
//! [`serve`] keeps the open texts and talks to the editor, and never reads a program. Interned names are never freed
//! and a run may be endless, so it gives each question to a process of its own, which calls [`answer()`], and which it
//! can end at any moment.

mod answer;
mod protocol;
mod server;

pub use answer::answer;
pub use server::{Worker, serve};
