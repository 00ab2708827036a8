//! `kafka lsp`.

use std::time::Duration;
use std::{env, io};

use kafka_driver::{Bench, Options};
use kafka_lsp::Worker;

use crate::failure::{Answer, Failure, Result};
use crate::input::Selection;

/// The most memory for the program of one run, by the interpreter's estimate.
const RUN_BYTES: usize = 128 << 20;

/// Serve an editor: errors, verdicts, casts and types as you type
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka lsp                               the command to give your editor
  kafka lsp -s deep,shallow               these verdicts, and the casts of the first

It speaks the Language Server Protocol on standard input and output.")]
pub(crate) struct Args {
    #[command(flatten)]
    selection: Selection,
    /// The most steps of one run
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    fuel: u64,
    /// The most time for one version of a file
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=300))]
    timeout: u64,
    /// Some editors say this, which is the only way anyway.
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
    /// Answer one question from standard input. The server starts itself so for each.
    #[arg(long, hide = true)]
    worker: bool,
}

impl Args {
    pub fn run(self, bench: &Bench) -> Result {
        let failed = |error: io::Error| Failure::new(format!("cannot serve the editor: {error}"));
        let timeout = Duration::from_secs(self.timeout);
        if self.worker {
            kafka_playground::confine(timeout);
            let systems = if self.selection.is_given() { self.selection.systems(bench)? } else { Vec::new() };
            let mut options = Options::default();
            (options.fuel, options.memory) = (Some(self.fuel), RUN_BYTES);
            kafka_lsp::answer(bench, &systems, &options, io::stdin().lock(), io::stdout().lock())?;
            return Ok(Answer::Yes);
        }
        let arguments = env::args_os().skip(1).chain(["--worker".into()]).collect();
        let worker = Worker::new(env::current_exe().map_err(failed)?, arguments, timeout);
        kafka_lsp::serve(worker).map(Answer::from).map_err(failed)
    }
}
