//! The `kafka` command, with the built-in semantics.

fn main() -> std::process::ExitCode {
    kafka_cli::main(kafka_cli::Bench::default())
}
