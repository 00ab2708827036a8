//! `kafka lattice`.

use kafka_litmus::Bench;

use crate::console::Console;
use crate::failure::{Failure, Result};

/// Measure partly typed versions
#[derive(clap::Args)]
pub(crate) struct Args {}

impl Args {
    pub fn run(self, _: &Bench, _: &mut Console) -> Result {
        Err(Failure::new("this command is not built yet"))
    }
}
