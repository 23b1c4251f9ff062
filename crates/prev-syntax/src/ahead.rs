//! Parses the later parts of a large file on other threads, while the first is parsed and built.
//!
//! A part starts at a guess: a `fun` in the first column. An item depends only on where it starts, so one that was
//! parsed ahead is used if parsing really arrives there, and a wrong guess costs nothing but time.

use std::collections::VecDeque;
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::pairs::Item;

/// A smaller part is parsed sooner than a thread is worth starting.
const SMALLEST_PART: usize = 64 << 10;

/// Building the tree is not shared, so more threads than this gain little.
const MOST_PARTS: usize = 4;

pub(crate) struct Ahead<'scope> {
    /// The start of each later part, and the thread that gives its items.
    parts: VecDeque<(usize, ScopedJoinHandle<'scope, VecDeque<Item>>)>,
    ready: VecDeque<Item>,
}

impl<'scope> Ahead<'scope> {
    pub(crate) fn start(text: &'scope str, scope: &'scope Scope<'scope, '_>) -> Ahead<'scope> {
        let mut count = (text.len() / SMALLEST_PART).min(MOST_PARTS);
        if count > 1 {
            count = count.min(thread::available_parallelism().map_or(1, usize::from));
        }
        let guess = |from: usize| text[from..].find("\nfun ").map(|distance| from + distance + 1);
        let mut starts: Vec<usize> =
            (1..count).filter_map(|n| guess(text.floor_char_boundary(text.len() / count * n))).collect();
        starts.dedup();
        let ends = starts.iter().copied().skip(1).chain([text.len()]);
        // A thread that cannot be started only leaves its part to this one.
        let parts = starts.iter().zip(ends).filter_map(|(&start, end)| {
            Some((start, thread::Builder::new().spawn_scoped(scope, move || parse_part(text, start, end)).ok()?))
        });
        Ahead { parts: parts.collect(), ready: VecDeque::new() }
    }

    /// Starts no thread, since these items are known already.
    pub(crate) fn knowing(ready: VecDeque<Item>) -> Ahead<'scope> {
        Ahead { parts: VecDeque::new(), ready }
    }

    /// The item that starts at `start`, if it has been parsed. Each `start` lies after the last.
    pub(crate) fn item_at(&mut self, start: usize) -> Option<Item> {
        while let Some((_, thread)) = self.parts.pop_front_if(|(part, _)| *part <= start) {
            self.ready = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        while let Some(item) = self.ready.pop_front_if(|item| item.root().start() <= start) {
            if item.root().start() == start {
                return Some(item);
            }
        }
        None
    }
}

fn parse_part(text: &str, mut start: usize, end: usize) -> VecDeque<Item> {
    let mut items = VecDeque::new();
    while start < end
        && let Ok(item) = Item::parse(text, start..text.len())
    {
        start = item.end;
        items.push_back(item);
    }
    items
}
