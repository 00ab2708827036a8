//! The command line. Each command keeps its own arguments and examples beside its code.

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use kafka_driver::Bench;

use crate::commands::{
    check, classify, compare, crosscheck, derive, distinguish, emit, fuzz, lattice, litmus, lsp, reduce, run,
    serve, site, trace, translate,
};
use crate::console::Console;
use crate::failure::{Answer, Result};

const EXAMPLES: &str = "Examples:
  kafka litmus                            the paper's table, and more tests like it
  kafka compare program.ts                your program under four semantics
  kafka trace program.ts -s racket        every step, and every wrapper as it appears

Files: .source (the common syntax), .ts, .th, .rkt, .py, and .kafka (the core).
Exit status: 0 done; 1 the answer is no; 2 the job could not be done.";

/// A workbench for gradual typing: one program, many semantics, and a trace of every wrapper
#[derive(Parser)]
#[command(name = "kafka", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The SMT solver of two-phase and rsc: z3, cvc5, or any command that reads SMT-LIB [default: the embedded one]
    #[arg(long, global = true, value_name = "COMMAND", display_order = 900)]
    pub solver: Option<String>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Litmus(litmus::Args),
    Compare(compare::Args),
    Run(run::Args),
    Check(check::Args),
    Translate(translate::Args),
    Trace(trace::Args),
    Derive(derive::Args),
    Reduce(reduce::Args),
    Classify(classify::Args),
    Fuzz(fuzz::Args),
    Distinguish(distinguish::Args),
    Serve(serve::Args),
    Site(site::Args),
    Lsp(lsp::Args),
    Lattice(lattice::Args),
    Emit(emit::Args),
    Crosscheck(crosscheck::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  kafka completions bash > ~/.local/share/bash-completion/completions/kafka"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        match self {
            Self::Litmus(args) => args.run(bench, console),
            Self::Compare(args) => args.run(bench, console),
            Self::Run(args) => args.run(bench, console),
            Self::Check(args) => args.run(bench, console),
            Self::Translate(args) => args.run(bench, console),
            Self::Trace(args) => args.run(bench, console),
            Self::Derive(args) => args.run(bench, console),
            Self::Reduce(args) => args.run(bench, console),
            Self::Classify(args) => args.run(bench, console),
            Self::Fuzz(args) => args.run(bench, console),
            Self::Distinguish(args) => args.run(bench, console),
            Self::Serve(args) => args.run(bench, console),
            Self::Site(args) => args.run(bench, console),
            Self::Lsp(args) => args.run(bench),
            Self::Lattice(args) => args.run(bench, console),
            Self::Emit(args) => args.run(bench, console),
            Self::Crosscheck(args) => args.run(bench, console),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut definition(bench), "kafka", &mut script);
                console.write(String::from_utf8_lossy(&script)).map(|()| Answer::Yes)
            }
        }
    }
}

/// The command that the process's arguments ask for. Help and usage errors end the process here.
pub(crate) fn parse(bench: &Bench, console: &mut Console) -> Cli {
    let matches = definition(bench).get_matches();
    if let Some((_, args)) =
        matches.subcommand().filter(|(_, args)| matches!(args.try_get_one("json"), Ok(Some(true))))
    {
        let names = args.try_get_many::<String>("semantics").into_iter().flatten().flatten();
        console.json = Some(names.filter_map(|name| Some(bench.find(name).ok()?.name())).collect());
    }
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if cli.solver.is_some() && matches!(cli.command, Command::Fuzz(_) | Command::Serve(_) | Command::Site(_))
    {
        definition(bench)
            .error(
                ErrorKind::ArgumentConflict,
                "`fuzz`, `serve` and `site` always use the embedded solver; leave out --solver",
            )
            .exit();
    }
    cli
}

/// The command line, in which `-s` and `--lang` know what is on the bench, for help and for completion.
fn definition(bench: &Bench) -> clap::Command {
    let semantics =
        bench.systems().iter().map(|system| PossibleValue::new(system.name()).aliases(system.aliases()));
    let languages = bench
        .languages()
        .iter()
        .map(|language| PossibleValue::new(language.name()).alias(language.extension()));
    let semantics = PossibleValuesParser::new(semantics.chain([PossibleValue::new("core").hide(true)]));
    let languages = PossibleValuesParser::new(languages.chain([PossibleValue::new("kafka").alias("core")]));
    // A width of 0 leaves the help as it is, for a pipe.
    Cli::command().term_width(crate::table::width().unwrap_or(0)).mut_subcommands(|command| {
        command.mut_args(|arg| match arg.get_id().as_str() {
            "semantics" => arg.value_parser(semantics.clone()).ignore_case(true),
            "lang" => arg.value_parser(languages.clone()).ignore_case(true),
            _ => arg,
        })
    })
}
