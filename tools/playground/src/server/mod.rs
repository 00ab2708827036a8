//! The HTTP server. It reads requests and hands out files; `workers` computes, and `guard` says who may ask.

mod guard;
mod routes;
mod workers;

use std::convert::Infallible;
use std::ffi::OsString;
use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use kafka_driver::Bench;
use routes::Routes;
use tokio::net::{TcpListener, TcpStream};
pub use workers::confine;
use workers::{Client, Workers};

use crate::catalog::catalog;
use crate::{Example, Gallery};

/// How long a connection may take to send a request's head or its body, and how long it may live.
const PATIENCE: Duration = Duration::from_secs(10);
const LIFETIME: Duration = Duration::from_secs(300);
const HEAD_BYTES: usize = 32 << 10;

/// How a [`Server`] answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The program that is started for each question, and its arguments. It reads the question on standard
    /// input, and writes what [`answer`](crate::answer()) returns.
    pub worker: (PathBuf, Vec<OsString>),
    /// How long that may take.
    pub timeout: Duration,
    /// The names that browsers may call the server by, besides `localhost` and its own address.
    pub names: Vec<String>,
    /// The programs to offer in place of the litmus suite and the examples.
    pub gallery: Option<Gallery>,
}

impl Settings {
    /// Settings with no further names, and the built-in gallery.
    pub fn new(program: PathBuf, arguments: Vec<OsString>, timeout: Duration) -> Self {
        Self { worker: (program, arguments), timeout, names: Vec::new(), gallery: None }
    }
}

/// The playground, listening at an address.
pub struct Server {
    listener: std::net::TcpListener,
    routes: Arc<Routes>,
}

impl Server {
    /// Listens at `address`, to serve what is on the `bench`, with the litmus suite and `examples` as its gallery.
    pub fn bind(
        address: SocketAddr,
        bench: &Bench,
        examples: &[Example<'_>],
        mut settings: Settings,
    ) -> io::Result<Self> {
        let gallery = settings.gallery.take().map_or_else(|| Gallery::built_in(bench, examples), Ok);
        let gallery = gallery.map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let listener = std::net::TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        let (catalog, workers) = (catalog(bench, &gallery).to_string().into(), Workers::new(&settings));
        Ok(Self { listener, routes: Arc::new(Routes { catalog, workers, names: settings.names }) })
    }

    /// Where it listens, with the port that was picked for port 0.
    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    /// Serves until the process ends.
    pub fn run(self) -> io::Result<Infallible> {
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = TcpListener::from_std(self.listener)?;
            loop {
                match listener.accept().await {
                    Ok((stream, peer)) => {
                        if let Some(client) = self.routes.workers.admit(peer.ip()) {
                            tokio::spawn(converse(stream, client, self.routes.clone()));
                        }
                    }
                    // The peer has gone, or there is no file descriptor until another connection ends.
                    Err(_) => tokio::time::sleep(Duration::from_millis(50)).await,
                }
            }
        })
    }
}

/// Serves one connection. If it fails there is nobody to tell, and dropping it ends its worker.
async fn converse(stream: TcpStream, client: Client, routes: Arc<Routes>) {
    let Ok(local) = stream.local_addr() else { return };
    let _ = stream.set_nodelay(true);
    let service = service_fn(|request| async {
        Ok::<_, Infallible>(routes.respond(request, local.ip(), &client).await)
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(HEAD_BYTES);
    let mut connection = std::pin::pin!(http.serve_connection(TokioIo::new(stream), service));
    if tokio::time::timeout(LIFETIME, &mut connection).await.is_err() {
        connection.as_mut().graceful_shutdown();
        let _ = tokio::time::timeout(LIFETIME, connection).await;
    }
}
