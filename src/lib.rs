//! The `kafka` command line, as a library: give [`main`] a [`Bench`] with your own semantics on it, and every
//! command works with them.

mod args;
mod commands;
mod console;
mod failure;
mod input;
mod render;
mod table;

use std::process::ExitCode;

use console::Console;
pub use kafka_driver::Bench;

/// Runs the command that the process's arguments ask for. The status is 0 if the job was done, 1 if the answer
/// is no, and 2 if the job could not be done.
pub fn main(bench: Bench) -> ExitCode {
    let (bench, mut console) = (kafka_javascript::install(bench), Console::new());
    let result = args::parse(&bench, &mut console).run(&bench, &mut console);
    let result = console.carry_on(result).and_then(|answer| console.flush().map(|()| answer));
    match console.carry_on(result) {
        Ok(answer) => answer.into(),
        Err(_closed_pipe) => ExitCode::SUCCESS,
    }
}
