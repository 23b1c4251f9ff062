//! Parses a program again after an edit. Running the grammar takes most of the time, so its results are kept.

use std::collections::VecDeque;

use prev_source::{Diagnostic, Sources};
use rustc_hash::FxHashMap;

use crate::Ast;
use crate::pairs::Item;
use crate::parse::parse_program;

/// Parses one version of a program after another, and runs the grammar only on the declarations around each change.
#[derive(Default)]
pub struct Reparser {
    files: FxHashMap<String, Memory>,
}

impl Reparser {
    /// As [`parse`](crate::parse). A file is compared with the one that had its name in the last call.
    pub fn parse(&mut self, sources: &Sources) -> (Ast, Vec<Diagnostic>) {
        self.files.retain(|name, _| sources.files().iter().any(|file| file.name() == name));
        parse_program(sources, Some(self))
    }

    pub(crate) fn memory(&mut self, file_name: &str) -> &mut Memory {
        self.files.entry(file_name.to_owned()).or_default()
    }
}

/// The text of a file, and items that were parsed from it, in order.
#[derive(Default)]
pub(crate) struct Memory {
    text: String,
    pub(crate) items: Vec<Item>,
}

impl Memory {
    /// Takes on a new text, and gives up the items that would be parsed from it just the same.
    pub(crate) fn revise(&mut self, text: &str) -> VecDeque<Item> {
        let (old, mut items) = (std::mem::replace(&mut self.text, text.to_owned()), std::mem::take(&mut self.items));
        if old == text {
            return items.into();
        }
        let prefix = old.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        let tails = old.as_bytes()[prefix..].iter().rev().zip(text.as_bytes()[prefix..].iter().rev());
        let suffix = tails.take_while(|(a, b)| a == b).count();

        // The grammar never looks back, so whatever starts after the change only moves.
        let mut later = items.split_off(items.partition_point(|item| item.root().start() < old.len() - suffix));
        later.iter_mut().for_each(|item| item.shift(text.len() as isize - old.len() as isize));
        // It looks ahead as far as the end of a line of the next item, and only after a `switch` any further.
        let line = old.as_bytes()[..prefix].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        let is_settled = |pair: &[Item]| pair[0].end == pair[1].root().start() && pair[1].end < line;
        // An item that lacks a `}` reaches over those after it.
        let settled: Vec<bool> = items.windows(2).map(is_settled).collect();
        let earlier = items.into_iter().zip(settled).filter_map(|(item, is_settled)| is_settled.then_some(item));
        earlier.filter(|item| !old[item.root().start()..item.end].contains("switch")).chain(later).collect()
    }
}
