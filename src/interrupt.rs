//! Ctrl-C and SIGTERM. The first asks the work to stop, so that the command can print what it has and clean up.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};
use std::thread;
use std::time::Duration;

use kafka_core::Stop;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// How long a command has to stop, in case it is blocked.
const GRACE: Duration = Duration::from_secs(10);

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on a signal requests this stop, where it would have ended the process.
pub(crate) fn catch() -> Stop {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        for signal in [SIGINT, SIGTERM] {
            // A signal that cannot be caught ends the process at once, as before.
            let _ = flag::register_usize(signal, SIGNAL.clone(), signal as usize);
            let _ = flag::register(signal, REQUESTED.clone());
        }
        let _ = thread::Builder::new().spawn(|| {
            while !came() {
                thread::sleep(GRACE / 100);
            }
            thread::sleep(GRACE);
            obey();
        });
    });
    Stop::on(&REQUESTED)
}

/// Whether a signal has come.
pub(crate) fn came() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Ends the process as the signal would have, if one has come.
pub(crate) fn obey() {
    if came() {
        // It fails only for a signal that is unknown.
        let _ = low_level::emulate_default_handler(SIGNAL.load(Ordering::Relaxed) as c_int);
    }
}
