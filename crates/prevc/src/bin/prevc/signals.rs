//! Lets an interrupt wait until the scratch files are gone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Handlers {
    /// Whether a signal may end prevc at once.
    at_once: Arc<AtomicBool>,
    /// The signal that has come, or 0.
    pending: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers = Handlers { at_once: Arc::new(true.into()), pending: Arc::default() };
    for signal in [SIGINT, SIGTERM] {
        // Without handlers, the worst that happens is that a scratch file stays.
        flag::register_conditional_default(signal, handlers.at_once.clone()).ok();
        flag::register_usize(signal, handlers.pending.clone(), signal as usize).ok();
    }
    handlers
});

/// Does some short work that removes its own scratch files. A signal that comes meanwhile takes effect after it.
pub(crate) fn postponed<T>(work: impl FnOnce() -> T) -> T {
    HANDLERS.at_once.store(false, Ordering::SeqCst);
    let result = work();
    HANDLERS.at_once.store(true, Ordering::SeqCst);
    let signal = HANDLERS.pending.load(Ordering::SeqCst);
    if signal != 0 {
        low_level::emulate_default_handler(signal as i32).ok();
    }
    result
}
