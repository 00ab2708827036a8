//! The classroom page of the kafka workbench, and its exports for handouts.
//!
//! A program becomes *views*: plain data of bounded size, such as a [`Trace`]. The page draws them, and the
//! functions of [`export`] write them as HTML and LaTeX. A [`Server`] computes nothing itself: it gives each
//! question to a process of its own, which calls [`confine`] and [`answer()`]. On a static site, a
//! WebAssembly module calls the latter.
//!
//! ```
//! use kafka_driver::{Bench, Options};
//! use kafka_playground::{Trace, export};
//!
//! let bench = Bench::default();
//! let file = bench.open("wrap.source", b"class A {}  new A() as any", None)?;
//! let racket = bench.find("racket")?;
//! let compiled = bench.compile(&file, &racket, &Options::default())?.map_err(|errors| errors[0].clone())?;
//! let trace = Trace::record(&file, &racket, &compiled, &Options::default());
//! assert!(export::latex_trace(&file, &trace).contains("BehCast"));
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

// In a browser there is nothing to serve.
#![cfg_attr(target_family = "wasm", allow(dead_code))]

mod answer;
mod catalog;
pub mod export;
mod gallery;
mod page;
#[cfg(not(target_family = "wasm"))]
mod server;
mod site;
mod view;

pub use answer::answer;
pub use gallery::{Example, Gallery};
#[cfg(not(target_family = "wasm"))]
pub use server::{Server, Settings, confine};
#[doc(hidden)]
pub use site::Site;
pub use view::Trace;
