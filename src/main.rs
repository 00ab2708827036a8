//! The `kafka` command, with the built-in semantics.

/// Checking a configuration at every step is mostly allocation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    kafka_cli::main(kafka_cli::Bench::default())
}
