//! The `kafka` command line, as a library: give [`main`] a [`Bench`] with your own semantics on it, and every
//! command works with them.

mod args;
mod commands;
mod console;
mod failure;
mod input;
mod interrupt;
mod render;
mod table;
mod watch;

use std::process::ExitCode;

use console::Console;
use failure::Answer;
pub use kafka_driver::Bench;

/// Runs the command that the process's arguments ask for. The status is 0 if the job was done, 1 if the answer
/// is no, and 2 if the job could not be done. An interrupted command ends the process, once it has printed what it has.
pub fn main(bench: Bench) -> ExitCode {
    let (bench, mut console) = (kafka_javascript::install(bench), Console::new());
    let args::Cli { command, solver } = args::parse(&bench, &mut console);
    let result = command.run(&kafka_javascript::with_solver(bench, solver.as_deref()), &mut console);
    let result = console.carry_on(result).and_then(|answer| console.flush().map(|()| answer));
    if interrupt::came() && !matches!(result, Ok(Answer::Failed)) {
        console.complain("interrupted: this is what had been found so far");
    }
    interrupt::obey();
    match console.carry_on(result) {
        Ok(answer) => answer.into(),
        Err(_closed_pipe) => ExitCode::SUCCESS,
    }
}
