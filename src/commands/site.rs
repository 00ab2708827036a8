//! `kafka site`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use kafka_core::{Diagnostic, Span, text};
use kafka_driver::{Bench, System};
use kafka_playground::Site;
use serde_json::Value;

use super::serve::Classroom;
use crate::console::Console;
use crate::failure::{Answer, Failure, Result};

const TARGET: &str = "wasm32-unknown-unknown";
/// The module's flags: it has no source of randomness, and at most 1 GiB of memory.
const FLAGS: [&str; 2] = ["--cfg=getrandom_backend=\"custom\"", "-Clink-arg=--max-memory=1073741824"];

/// Build the playground as a folder of static files, which needs no server of ours
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka site public                       the playground, for any static host
  kafka site public --gallery week3       with your own programs and tasks

It compiles the workbench to WebAssembly, which takes a few minutes the first time. That needs
the sources, cargo, and `rustup target add wasm32-unknown-unknown`.")]
pub(crate) struct Args {
    /// Where to put it: a new or an empty folder, or an earlier site
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
    #[command(flatten)]
    classroom: Classroom,
    /// Compile nothing, and use this kafka.wasm of a site that the same command has built
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    module: Option<PathBuf>,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let built_in = kafka_javascript::install(Bench::default());
        let names = bench.systems().iter().map(System::name);
        let plug_ins: Vec<_> = names.filter(|name| built_in.find(name).is_err()).collect();
        if !plug_ins.is_empty() {
            let names = text::list(&plug_ins, "and");
            console
                .complain(&format!("note: a site has only the built-in semantics; {names} will be left out"));
        }
        let gallery = self.classroom.gallery(&built_in)?;
        let site = Site::new(&built_in, &gallery, self.classroom.fuel, self.classroom.timeout());
        let name = self.folder.to_string_lossy();
        site.check(&self.folder).map_err(|error| Failure::about(&name, error))?;
        let module = read_module(&self.module.map_or_else(compile, Ok)?)?;
        site.write(&self.folder, module).map_err(|error| Failure::about(&name, error))?;
        console.line(format!("wrote {name}"))?;
        console.complain("Copy this folder to any static host. To try it, start a file server in it.");
        Ok(Answer::Yes)
    }
}

fn read_module(path: &Path) -> Result<Vec<u8>> {
    let wrong =
        |problem: String| Failure::about(&path.to_string_lossy(), Diagnostic::new(Span::NONE, problem));
    let bytes = std::fs::read(path).map_err(|error| wrong(format!("cannot read the file: {error}")))?;
    if bytes.starts_with(b"\0asm") {
        Ok(bytes)
    } else {
        Err(wrong("this is no WebAssembly module".to_owned()))
    }
}

/// The sources of this command: around the working folder, or where it was built.
fn checkout() -> Result<PathBuf> {
    let here = env::current_dir().unwrap_or_default();
    let places = here.ancestors().chain([Path::new(env!("CARGO_MANIFEST_DIR"))]);
    let found: Vec<_> =
        places.filter(|place| place.join("tools/playground/wasm/Cargo.toml").is_file()).collect();
    let error = match (found.iter().find(|place| Site::fits(place)), found.first()) {
        (Some(place), _) => return Ok(place.to_path_buf()),
        (None, Some(place)) => {
            let problem =
                format!("the sources in {} are not those that this command was built from", place.display());
            Diagnostic::new(Span::NONE, problem)
                .help("build it again there, with `cargo install --path . --locked`")
        }
        (None, None) => {
            Diagnostic::new(Span::NONE, "a site is compiled from kafka's sources, which are not here")
                .help("run this in their folder, or give --module the kafka.wasm of an earlier site")
        }
    };
    Err(error.into())
}

/// Has cargo build the module, and says where that is.
fn compile() -> Result<PathBuf> {
    let checkout = checkout()?;
    let home = env::home_dir().map(|home| format!("--remap-path-prefix={}=~", home.display()));
    let flags: Vec<&str> = FLAGS.into_iter().chain(home.as_deref()).collect();
    let output = Command::new("cargo")
        .args(["build", "--locked", "--package", "kafka-wasm", "--profile", "site", "--target", TARGET])
        .arg("--message-format=json-render-diagnostics")
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .current_dir(checkout)
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| Failure::new(format!("cannot start cargo, which compiles the site: {error}")))?;
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map_while(|it| it.ok());
    let files = messages.filter_map(|message| message["filenames"].as_array().cloned()).flatten();
    let module =
        files.filter_map(|file| file.as_str().map(PathBuf::from)).find(|it| it.ends_with("kafka_wasm.wasm"));
    module.filter(|_| output.status.success()).ok_or_else(|| {
        Diagnostic::new(Span::NONE, "cargo could not compile the workbench to WebAssembly")
            .help(format!("if it misses `core` or `std`, run `rustup target add {TARGET}`"))
            .into()
    })
}
