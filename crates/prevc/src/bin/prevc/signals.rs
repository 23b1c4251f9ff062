//! Lets a signal that would end prevc wait until the scratch files are gone.

use std::fs;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
use signal_hook::{flag, low_level};

struct Handlers {
    /// Whether a signal may end prevc at once.
    at_once: Arc<AtomicBool>,
    /// The signal that has come, or 0.
    pending: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers = Handlers { at_once: Arc::new(true.into()), pending: Arc::default() };
    let signals = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    // A handler would undo an inherited "ignore", also for the tools and for the program that is run.
    let ignored = ignored_signals().unwrap_or(0);
    for signal in signals.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0) {
        // Without handlers, the worst that happens is that a scratch file stays.
        flag::register_conditional_default(signal, handlers.at_once.clone()).ok();
        flag::register_usize(signal, handlers.pending.clone(), signal as usize).ok();
    }
    handlers
});

/// A bit for each signal. Asking `sigaction` would take `unsafe`.
fn ignored_signals() -> Option<u64> {
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    u64::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
}

/// Does some short work that removes its own scratch files. A signal that comes meanwhile takes effect after it.
pub(crate) fn postponed<T>(work: impl FnOnce() -> T) -> T {
    let is_outermost = HANDLERS.at_once.swap(false, Ordering::SeqCst);
    let result = work();
    HANDLERS.at_once.store(is_outermost, Ordering::SeqCst);
    let signal = HANDLERS.pending.load(Ordering::SeqCst);
    if is_outermost && signal != 0 {
        low_level::emulate_default_handler(signal as i32).ok();
    }
    result
}

/// Whether a signal is waiting, so that long work should come to an end.
pub(crate) fn is_pending() -> bool {
    HANDLERS.pending.load(Ordering::SeqCst) != 0
}
