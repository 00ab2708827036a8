//! The cost of each semantics over the partly typed versions of a program.
//!
//! The method is that of *Is Sound Gradual Typing Dead?* (Takikawa, Feltey, Greenman, New, Vitek and Felleisen): a
//! program with n typed units has 2ⁿ configurations, and each is compared with the untyped one.

mod configurations;
mod export;
mod measure;
mod picture;
mod plot;
mod sheet;
mod summary;
mod units;

pub use configurations::{Configuration, Lattice};
pub use measure::{Measurement, Metric, Report, Series};
pub use summary::{Costliest, Spread, Summary};
pub use units::Grain;
#[doc(hidden)]
pub use {
    export::{csv, gtp},
    measure::{Measured, Runner},
    picture::{MOST_DRAWN, picture},
    plot::plot,
    sheet::{Sheet, merge},
};
