//! The cost of each semantics over the partly typed versions of a program.
//!
//! The method is that of *Is Sound Gradual Typing Dead?* (Takikawa, Feltey, Greenman, New, Vitek and Felleisen): a
//! program with n typed units has 2ⁿ configurations, and each is compared with the untyped one.

mod configurations;
mod export;
mod measure;
mod plot;
mod summary;

pub use configurations::{Configuration, Grain, Lattice};
pub use measure::{Measurement, Metric, Report, Series};
pub use summary::{Costliest, Spread, Summary};
