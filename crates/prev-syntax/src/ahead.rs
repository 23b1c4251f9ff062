//! Parses the later parts of a large file on other threads, while the first is parsed and built.
//!
//! A part starts at a guess: a `fun` in the first column. An item depends only on where it starts, so one that was
//! parsed ahead is used if parsing really arrives there, and a wrong guess costs nothing but time.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use crate::pairs::Item;

/// A smaller part is parsed sooner than a thread is worth starting.
const SMALLEST_PART: usize = 64 << 10;

/// Building the tree is not shared, so more threads than this gain little.
const MOST_PARTS: usize = 4;

/// Building the tree of an item takes about this share of the time that parsing it does, in hundredths.
const BUILDING: usize = 15;

pub(crate) struct Ahead {
    /// The start of each later part, and its items as they are parsed.
    parts: VecDeque<(usize, Receiver<Item>)>,
    ready: Peekable<Box<dyn Iterator<Item = Item>>>,
}

impl Ahead {
    pub(crate) fn start<'scope>(text: &'scope str, scope: &'scope Scope<'scope, '_>) -> Ahead {
        let mut count = (text.len() / SMALLEST_PART).min(MOST_PARTS);
        if count > 1 {
            count = count.min(thread::available_parallelism().map_or(1, usize::from));
        }
        let guess = |from: usize| text[from..].find("\nfun ").map(|distance| from + distance + 1);
        // The first part is the smallest, since its thread also builds the others.
        let later = text.len() / 100 * (100 + BUILDING) / count.max(1);
        let from_end = |parts: usize| text.floor_char_boundary(text.len().saturating_sub(parts * later));
        let mut starts: Vec<usize> = (1..count).rev().filter_map(|parts| guess(from_end(parts))).collect();
        starts.dedup();
        let ends = starts.iter().copied().skip(1).chain([text.len()]);
        // A thread that cannot be started only leaves its part to this one.
        let parts = starts.iter().zip(ends).filter_map(|(&start, end)| {
            let (sender, items) = mpsc::channel();
            thread::Builder::new().spawn_scoped(scope, move || parse_part(text, start, end, &sender)).ok()?;
            Some((start, items))
        });
        Ahead { parts: parts.collect(), ready: queue([]) }
    }

    /// Starts no thread, since these items are known already.
    pub(crate) fn knowing(ready: VecDeque<Item>) -> Ahead {
        Ahead { parts: VecDeque::new(), ready: queue(ready) }
    }

    /// The item that starts at `start`, if it has been parsed. Each `start` lies after the last.
    pub(crate) fn item_at(&mut self, start: usize) -> Option<Item> {
        while let Some((_, items)) = self.parts.pop_front_if(|(part, _)| *part <= start) {
            self.ready = queue(items);
        }
        while let Some(item) = self.ready.next_if(|item| item.root().start() <= start) {
            if item.root().start() == start {
                return Some(item);
            }
        }
        None
    }
}

fn queue(items: impl IntoIterator<Item = Item, IntoIter: 'static>) -> Peekable<Box<dyn Iterator<Item = Item>>> {
    (Box::new(items.into_iter()) as Box<dyn Iterator<Item = Item>>).peekable()
}

/// Ends early if nobody waits for the items any more.
fn parse_part(text: &str, mut start: usize, end: usize, items: &Sender<Item>) {
    while start < end
        && let Ok(item) = Item::parse(text, start..text.len())
    {
        start = item.end;
        if items.send(item).is_err() {
            return;
        }
    }
}
