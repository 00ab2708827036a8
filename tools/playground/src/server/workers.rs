//! A process for each question.
//!
//! Fuel bounds a run, but not parsing, checking or the cost of one step, and interned names are never freed. A
//! process can be ended at any moment, and takes all its memory with it. It is ended when its time is up, and when
//! its client hangs up, as the page does with a question that typing has made stale.

use std::collections::HashMap;
use std::io;
use std::net::IpAddr;
use std::process::Stdio;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use hyper::StatusCode;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;
use tokio::sync::Semaphore;

use super::Settings;

/// Why a request is not served.
pub(super) type Refusal = (StatusCode, String);

/// The processes at once, in all and for one address. The rest wait their turn in order.
const PROCESSES: usize = 16;
const PROCESSES_EACH: usize = 6;
/// The connections from one address, which may be a whole class behind a router.
const CONNECTIONS_EACH: usize = 256;
const REPLY_BYTES: usize = 16 << 20;

/// Limits the calling process for good, where the system has such limits, as befits one that answers a question:
/// to 512 MiB more memory than it has, and to a little over `timeout` of processor time, so that it ends even if
/// its server has.
pub fn confine(timeout: Duration) {
    #[cfg(unix)]
    {
        use rlimit::Resource;
        // An allocator may have reserved a gibibyte by now, and that counts towards the limit.
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let kib = status.lines().find_map(|line| line.strip_prefix("VmData:")?.strip_suffix("kB"));
        let memory = kib.and_then(|kib| kib.trim().parse::<u64>().ok()).map(|kib| (kib << 10) + (512 << 20));
        let time = [(Resource::CPU, timeout.as_secs().saturating_add(2)), (Resource::CORE, 0)];
        for (resource, limit) in time.into_iter().chain(memory.map(|bytes| (Resource::DATA, bytes))) {
            // This fails where the limit is lower already.
            let _ = resource.set(limit, limit);
        }
    }
    #[cfg(not(unix))]
    let _ = timeout;
}

pub(super) struct Workers {
    settings: Settings,
    turns: Semaphore,
    clients: Mutex<HashMap<IpAddr, Weak<Semaphore>>>,
}

/// One connection's hold on the turns of its address.
pub(super) struct Client(Arc<Semaphore>);

impl Workers {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), turns: Semaphore::new(PROCESSES), clients: Mutex::default() }
    }

    /// Admits a connection from `address`, unless that has too many.
    pub fn admit(&self, address: IpAddr) -> Option<Client> {
        let mut clients = self.clients.lock().unwrap_or_else(PoisonError::into_inner);
        clients.retain(|_, turns| turns.strong_count() > 0);
        let turns = clients.get(&address).and_then(Weak::upgrade);
        let turns = turns.unwrap_or_else(|| Arc::new(Semaphore::new(PROCESSES_EACH)));
        clients.insert(address, Arc::downgrade(&turns));
        (Arc::strong_count(&turns) <= CONNECTIONS_EACH).then_some(Client(turns))
    }

    pub async fn ask(&self, client: &Client, question: &[u8]) -> Result<Vec<u8>, Refusal> {
        let _turns = (client.0.acquire().await, self.turns.acquire().await);
        let beyond = |limit: &str| {
            let reason = format!("the program needs {limit}; the `kafka` command has no such limit");
            Err((StatusCode::UNPROCESSABLE_ENTITY, reason))
        };
        match tokio::time::timeout(self.settings.timeout, self.run(question)).await {
            Ok(Ok(Some(reply))) => Ok(reply),
            Ok(Ok(None)) => beyond("more memory than the playground has for it"),
            Ok(Err(error)) => Err((StatusCode::INTERNAL_SERVER_ERROR, format!("the server failed: {error}"))),
            Err(_) => beyond(&format!("more than the playground's {:?}", self.settings.timeout)),
        }
    }

    /// The reply, or `None` if it is too large or the process was aborted, as it is when it runs out of memory.
    async fn run(&self, question: &[u8]) -> io::Result<Option<Vec<u8>>> {
        let (program, arguments) = &self.settings.worker;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true);
        let (mut child, mut reply) = (command.spawn()?, Vec::new());
        if let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) {
            input.write_all(question).await?;
            drop(input);
            output.take(REPLY_BYTES as u64).read_to_end(&mut reply).await?;
        }
        if reply.len() == REPLY_BYTES {
            return Ok(None);
        }
        let status = child.wait().await?;
        match status.code() {
            Some(0) => Ok(Some(reply)),
            Some(_) => Err(io::Error::other(format!("its worker ended with {status}"))),
            None => Ok(None),
        }
    }
}
