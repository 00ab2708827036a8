//! `kafka reduce`.

use kafka_driver::Bench;

use crate::console::Console;
use crate::failure::{Failure, Result};

/// Not yet available
#[derive(clap::Args)]
pub(crate) struct Args {}

impl Args {
    pub fn run(self, _: &Bench, _: &mut Console) -> Result {
        Err(Failure::new("this command is not yet available"))
    }
}
