//! `kafka serve`.

use std::io::{self, Read};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use include_dir::{Dir, include_dir};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Bench;
use kafka_playground::{Example, Gallery, Server, Settings};

use crate::console::Console;
use crate::failure::{Answer, Failure, Result};
use crate::render;

static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// Serve the playground: an editor, the translations side by side, and a stepper
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka serve                             for this machine
  kafka serve --port 0                    on any free port
  kafka serve --host 0.0.0.0              for everybody who can reach this machine
  kafka serve --gallery week3             with your own programs and tasks

The page is part of this program, and needs no network. `kafka site` builds one that needs no server.")]
pub(crate) struct Args {
    /// The port, or 0 for any free one
    #[arg(long, value_name = "N", default_value_t = 8017)]
    port: u16,
    /// The address to listen at
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = address)]
    host: IpAddr,
    /// A name that browsers may call this machine by, besides localhost and its address
    #[arg(long, value_name = "NAME", value_parser = name)]
    allow_host: Vec<String>,
    #[command(flatten)]
    classroom: Classroom,
    /// Answer one question from standard input. The server starts itself so for each request.
    #[arg(long, hide = true)]
    worker: bool,
}

/// What a playground offers and allows, whether it is served or static.
#[derive(clap::Args)]
pub(super) struct Classroom {
    /// A folder of programs, to offer in place of the built-in gallery
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    gallery: Option<PathBuf>,
    /// The most steps of one run
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    pub fuel: u64,
    /// The most time for one request
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=300))]
    timeout: u64,
}

impl Classroom {
    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout)
    }

    pub fn gallery(&self, bench: &Bench) -> Result<Gallery> {
        let Some(folder) = &self.gallery else {
            let examples = EXAMPLES
                .files()
                .filter_map(|file| Some(Example::new(file.path().to_str()?, file.contents_utf8()?)));
            return Ok(Gallery::built_in(bench, &examples.collect::<Vec<_>>())?);
        };
        Gallery::read(bench, folder).map_err(|faults| {
            let each = faults.iter().map(|(file, error)| render::diagnostic("error", Some(file), error));
            Failure::Message(each.collect::<Vec<_>>().join("\n\n"), None)
        })
    }
}

fn address(text: &str) -> std::result::Result<IpAddr, &'static str> {
    match text {
        "localhost" => Ok(Ipv4Addr::LOCALHOST.into()),
        _ => text.parse().map_err(|_| "give an IP address of this machine, or 0.0.0.0 for all of them"),
    }
}

fn name(text: &str) -> std::result::Result<String, &'static str> {
    let plain = text.starts_with('[') && text.ends_with(']') || !text.contains([':', '/']);
    if plain { Ok(text.to_owned()) } else { Err("give the name alone, without http:// or a port") }
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let failed = |error: io::Error| Failure::new(format!("cannot serve: {error}"));
        let (fuel, timeout) = (self.classroom.fuel, self.classroom.timeout());
        if self.worker {
            kafka_playground::confine(timeout);
            let mut question = Vec::new();
            io::stdin().read_to_end(&mut question).map_err(failed)?;
            return console.write(kafka_playground::answer(bench, &question, fuel)).map(|()| Answer::Yes);
        }
        let [fuel, seconds] = [fuel, timeout.as_secs()].map(|n| n.to_string());
        let arguments =
            ["serve", "--worker", "--fuel", &fuel, "--timeout", &seconds].map(Into::into).to_vec();
        let program = std::env::current_exe().map_err(failed)?;
        let mut settings = Settings::new(program, arguments, timeout);
        settings.names = self.allow_host;
        settings.gallery = Some(self.classroom.gallery(bench)?);
        let wanted = SocketAddr::new(self.host, self.port);
        let server = Server::bind(wanted, bench, &[], settings).map_err(|error| {
            let help = match error.kind() {
                io::ErrorKind::AddrNotAvailable => "give --host an address of this machine",
                _ => "choose another port with --port N, or any free one with --port 0",
            };
            Diagnostic::new(Span::NONE, format!("cannot listen at {wanted}: {error}")).help(help)
        })?;
        let address = server.address().map_err(failed)?;
        if address.ip().is_unspecified() {
            console.line(format!("http://localhost:{}/", address.port()))?;
            console.complain("Others reach the playground at this machine's address, on the same port.");
        } else {
            console.line(format!("http://{address}/"))?;
        }
        console.complain("Open this address in a browser. Ctrl-C stops the server.");
        match server.run().map_err(failed)? {}
    }
}
