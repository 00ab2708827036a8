//! The arguments that commands share: which file, which semantics, and the bounds on a run.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum, ValueHint};
use kafka_core::{Diagnostic, Span, limits, text};
use kafka_driver::{Bench, Benchmark, Document, Options, System};
use same_file::Handle;

use crate::failure::{At, Failure, Result};

/// How to read a program.
#[derive(Args)]
pub(crate) struct Reading {
    /// The language of the file, whatever its extension [standard input: source]
    #[arg(long, value_name = "LANGUAGE")]
    pub lang: Option<String>,
    /// Reject anything outside the paper's calculus
    #[arg(long)]
    pub pure: bool,
    /// The folder below which the program may import and read files [default: that of the file]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    root: Option<PathBuf>,
}

impl Reading {
    /// Reads and decodes the file at `path`, the typed version of the benchmark there, or standard input for `-`.
    pub fn open(&self, bench: &Bench, path: &Path) -> Result<Document> {
        let name = path.to_string_lossy();
        let about = |diagnostic| Failure::about(&name, diagnostic);
        let unreadable = |error: io::Error| {
            about(Diagnostic::new(
                Span::NONE,
                match error.kind() {
                    io::ErrorKind::NotFound => "no such file".to_owned(),
                    _ => format!("cannot read the file: {error}"),
                },
            ))
        };
        if Benchmark::is_at(path) {
            return Benchmark::open(bench, path, None).and_then(|it| it.document(|_| true)).map_err(about);
        } else if path.is_file()
            && self.root.is_none()
            && self.lang.is_none()
            && let Some(document) = Benchmark::around(bench, path)
        {
            return document.map_err(about);
        } else if path.is_dir() {
            let error = Diagnostic::new(Span::NONE, "this is a folder (a directory), not a file");
            return Err(about(error.help(
                "name a file in it, or check them all with `kafka litmus`; a benchmark's folder has typed/",
            )));
        }
        let (input, lang): (Box<dyn Read>, _) = match &*name {
            "-" => (Box::new(io::stdin()), self.lang.as_deref().or(Some("source"))),
            _ => (Box::new(File::open(path).map_err(unreadable)?), self.lang.as_deref()),
        };
        let is_source = bench.language(&name, lang).map_err(about)?.is_some();
        let limit = if is_source { limits::SOURCE_BYTES } else { limits::CORE_BYTES };
        let mut bytes = Vec::new();
        input.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > limit {
            let message = format!("the file is larger than the limit of {} MiB", limit.div_ceil(1 << 20));
            return Err(about(Diagnostic::new(Span::NONE, message)));
        }
        let document = bench.open(&name, &bytes, lang).map_err(about)?;
        let (home, file) = (path.parent().unwrap_or(path), Path::new(path.file_name().unwrap_or_default()));
        let Some(root) = &self.root else {
            return Ok(if name == "-" { document } else { document.below(home, file) });
        };
        let real = |folder: &Path| folder.join(".").canonicalize().ok();
        let (top, home) = (real(root), if name == "-" { real(root) } else { real(home) });
        match top.zip(home).and_then(|(top, home)| Some(home.strip_prefix(top).ok()?.join(file))) {
            Some(main) => Ok(document.below(root, &main)),
            None => Err(about(Diagnostic::new(
                Span::NONE,
                format!("--root {} is no folder around this file", root.display()),
            ))),
        }
    }

    /// The file at `path`, and its semantics if it has one or `semantics` names one.
    pub fn open_under(
        &self,
        bench: &Bench,
        path: &Path,
        semantics: Option<&str>,
    ) -> Result<(Document, Option<System>)> {
        let chosen = semantics.map(|name| bench.find(name)).transpose()?;
        let document = self.open(bench, path)?;
        let system = match chosen {
            _ if document.language().is_none() => Some(System::Core),
            Some(system) => Some(system),
            None if let Some(language) =
                document.language().filter(|it| !bench.made_for(it.name()).is_empty()) =>
            {
                language.semantics().map(|name| bench.find(name)).transpose()?
            }
            None => document.source().at(&document)?.0.semantics.map(|name| bench.find(name)).transpose()?,
        };
        Ok((document, system))
    }

    /// The default bounds.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.pure = self.pure;
        options
    }
}

/// One program under one semantics.
#[derive(Args)]
pub(crate) struct Subject {
    /// The program, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The semantics [default: that of the file's language]
    #[arg(short, long, value_name = "NAME")]
    pub semantics: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Subject {
    /// The file, and its semantics if it has one or was given one.
    pub fn open_any(&self, bench: &Bench) -> Result<(Document, Option<System>)> {
        self.reading.open_under(bench, &self.file, self.semantics.as_deref())
    }

    /// Writes an output file that the user named. It replaces one that exists only with `force`, and never the
    /// program itself, by whatever path or link.
    pub fn save(&self, path: &Path, text: &str, force: bool) -> Result<()> {
        let refuse = |message: String, help: Option<&str>| {
            let mut error = Diagnostic::new(Span::NONE, message);
            error.help = help.map(str::to_owned);
            Failure::about(&path.to_string_lossy(), error)
        };
        // Opening anything but a plain file may block.
        let plain = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let input = || if self.file.as_os_str() == "-" { Handle::stdin().ok() } else { plain(&self.file) };
        if plain(path).is_some_and(|output| Some(output) == input()) {
            return Err(refuse(
                "the output would replace the program itself".to_owned(),
                Some("name another file"),
            ));
        }
        let file = File::options().write(true).create(true).truncate(true).create_new(!force).open(path);
        file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                refuse("the file exists".to_owned(), Some("name another, or replace it with --force"))
            }
            _ => refuse(format!("cannot write the file: {error}"), None),
        })
    }

    /// The file and its semantics.
    pub fn open(&self, bench: &Bench) -> Result<(Document, System)> {
        let (document, system) = self.open_any(bench)?;
        let system = system.ok_or_else(|| {
            let names: Vec<String> =
                bench.paper().iter().map(|system| format!("-s {}", system.name())).collect();
            let help =
                format!("choose one with {}, or see all four with `kafka compare`", text::list(&names, "or"));
            Failure::about(
                document.name(),
                Diagnostic::new(Span::NONE, "the common syntax has no semantics of its own").help(help),
            )
        })?;
        Ok((document, system))
    }
}

/// Several semantics.
#[derive(Args)]
pub(crate) struct Selection {
    /// These semantics, separated by commas [default: the paper's four, or for a .js file the checkers that can read it]
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    pub semantics: Vec<String>,
    /// Every semantics
    #[arg(long, conflicts_with = "semantics")]
    pub all: bool,
}

impl Selection {
    /// Whether the user chose.
    pub fn is_given(&self) -> bool {
        self.all || !self.semantics.is_empty()
    }

    pub fn systems(&self, bench: &Bench) -> Result<Vec<System>> {
        match self.semantics.as_slice() {
            [] => Ok(if self.all { bench.systems() } else { bench.paper() }.to_vec()),
            names => names.iter().map(|name| Ok(bench.find(name)?)).collect(),
        }
    }
}

/// The limits of a run, for a command that always uses the reference interpreter.
#[derive(Args)]
pub(crate) struct Limits {
    /// The most steps to take, or `unlimited` [default: 1000000]
    #[arg(long, value_name = "N", value_parser = fuel)]
    fuel: Option<Fuel>,
    /// The most memory for the running program, in MiB
    #[arg(long, value_name = "MIB", default_value_t = (Options::default().memory >> 20) as u32, value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
}

#[derive(Clone)]
struct Fuel(Option<u64>);

fn fuel(text: &str) -> std::result::Result<Fuel, &'static str> {
    match text {
        "unlimited" => Ok(Fuel(None)),
        _ => text
            .replace([',', '_'], "")
            .parse()
            .map(|n| Fuel(Some(n)))
            .map_err(|_| "give a number of steps, or `unlimited`"),
    }
}

/// `I/N`, as an index from 0 and a count.
pub(crate) fn shard(text: &str) -> std::result::Result<(u64, u64), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse::<u64>().ok().zip(n.parse().ok()));
    numbers
        .filter(|&(i, n)| (1..=n).contains(&i))
        .map(|(i, n)| (i - 1, n))
        .ok_or("write I/N with I from 1 to N, as in 2/8")
}

impl Limits {
    pub fn options(&self, reading: &Reading) -> Options {
        let mut options = reading.options();
        options.fuel = self.fuel.as_ref().map_or(options.fuel, |fuel| fuel.0);
        options.memory = (self.memory as usize).saturating_mul(1 << 20);
        options
    }
}

/// The limits of a run, and the engine that makes it.
#[derive(Args)]
pub(crate) struct Bounds {
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    execution: Consistent,
}

impl Bounds {
    /// Whether the user gave `--fuel`.
    pub fn has_fuel(&self) -> bool {
        self.limits.fuel.is_some()
    }

    pub fn options(&self, reading: &Reading) -> Options {
        let (mut options, Consistent(execution)) = (self.limits.options(reading), &self.execution);
        (options.reference, options.collapse) = (execution.engine == Engine::Reference, execution.collapse);
        options
    }
}

#[derive(Args)]
struct Execution {
    /// What runs the program; both give the same verdict and counts
    #[arg(long, value_name = "ENGINE", default_value = "fast")]
    engine: Engine,
    /// Drop the wrappers that cannot matter: the same outcome, output and blame, in less time and memory
    #[arg(long)]
    collapse: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    Fast,
    Reference,
}

/// An [`Execution`] whose flags go together. Clap has no conflict between a flag and one value of another.
struct Consistent(Execution);

impl FromArgMatches for Consistent {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        match Execution::from_arg_matches(matches)? {
            Execution { engine: Engine::Reference, collapse: true } => Err(clap::Error::raw(
                clap::error::ErrorKind::ArgumentConflict,
                "--collapse needs the fast engine: the reference interpreter keeps every wrapper\n",
            )),
            execution => Ok(Self(execution)),
        }
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl Args for Consistent {
    fn augment_args(command: Command) -> Command {
        Execution::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Execution::augment_args_for_update(command)
    }
}
