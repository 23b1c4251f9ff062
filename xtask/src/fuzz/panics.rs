//! Turns a panic of the compiler into a message for the report, instead of printing it.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use anyhow::Result;

thread_local! {
    /// While [`catch`] runs on this thread: the message of a panic, or nothing yet.
    static MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Has the messages of panics within [`catch`] kept for it. Others are printed as usual.
pub(super) fn install_hook() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        MESSAGE.with_borrow_mut(|kept| match kept {
            Some(message) => *message = panic.to_string(),
            None => usual(panic),
        });
    }));
}

/// The step's own outcome, or the message of its panic.
pub(super) fn catch<T>(step: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    MESSAGE.set(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(step));
    let message = MESSAGE.take().unwrap_or_default();
    outcome.unwrap_or(Err(message))
}

/// Runs `task` with all of the compiler's parallel work on one thread, so that [`catch`] hears of each panic.
pub(super) fn on_one_thread(task: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(64 << 20).build()?.install(task)
}
