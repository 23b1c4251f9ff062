//! Starts the threads on which functions are compiled side by side: as many as are useful and can be had.

use std::sync::mpsc::{self, Sender};
use std::{env, io, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use rustix::process::{Resource, getrlimit};

/// A smaller program is compiled about as soon as threads are started.
const LEAST_SOURCE_BYTES: usize = 2 << 10;

/// What a limit on memory has to allow for each thread, for which both allocators reserve addresses.
const BYTES_FOR_A_THREAD: u64 = 512 << 20;

/// Sets up rayon's pool, which by itself panics if a thread cannot be started, and cannot be set up a second time. So
/// the threads are started first, and get their work once their number is known.
pub(crate) fn start(source_bytes: usize) {
    let wanted = Some(wanted(source_bytes)).filter(|&count| count > 1).unwrap_or(0);
    let mut waiting: Vec<_> = (0..wanted).map_while(|_| waiting_thread().ok()).collect();
    let pool = match waiting.len() {
        0 => ThreadPoolBuilder::new().num_threads(1).use_current_thread(),
        count => ThreadPoolBuilder::new().num_threads(count),
    };
    let hand_over = |work| waiting.pop().and_then(|thread| thread.send(work).ok()).ok_or(io::ErrorKind::Other.into());
    pool.spawn_handler(hand_over).build_global().expect("a call of prevc reads one program");
}

fn wanted(source_bytes: usize) -> usize {
    if source_bytes < LEAST_SOURCE_BYTES {
        return 1;
    }
    let chosen = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok()).filter(|&count| count > 0);
    let count = chosen.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let limits = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current);
    limits.map(|limit| (limit / BYTES_FOR_A_THREAD) as usize).fold(count.min(rayon::max_num_threads()), usize::min)
}

fn waiting_thread() -> io::Result<Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run))?;
    Ok(sender)
}
