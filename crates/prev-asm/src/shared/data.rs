//! Where the globals lie, and their text.
//!
//! Smaller globals come first. On a target with a register for it, those that start as zero and begin within the
//! reach of one instruction are addressed from that register.

use std::fmt::Write;

use prev_ir::flow::{Global, SLACK};
use prev_ir::{CELL, Dataflow, GlobalId};
use rustc_hash::FxHashMap;

use crate::shared::error::Error;
use crate::shared::error::Refusal;
use crate::shared::machine::Spec;
use crate::shared::mir::{Address, Symbol};
use crate::shared::symbols::Symbols;

/// The most cells in all globals, or in one frame, that leave room for everything else within 32-bit offsets.
pub(crate) const MOST_CELLS: u64 = (3 << 29) / CELL as u64;

/// The label of [`Symbol::NearGlobals`].
pub(crate) const NEAR_GLOBALS: &str = ".Lglobals";

const CACHE_LINE: u64 = 64;

pub(crate) struct Data {
    zeroed: Vec<GlobalId>,
    initialised: Vec<GlobalId>,
    /// The addresses of the first few of `zeroed`.
    near: FxHashMap<GlobalId, Address>,
    /// How far the globals pointer is from the first of them.
    bias: i64,
}

impl Data {
    pub(crate) fn new(program: &Dataflow, spec: &Spec) -> Result<Data, Error> {
        let globals = &program.globals;
        let mut order: Vec<GlobalId> = globals.keys().collect();
        order.sort_by_key(|&id| globals[id].cells);
        if let Some(&largest) = order.last()
            && globals.values().fold(0u64, |sum, global| sum.saturating_add(global.cells)) > MOST_CELLS
        {
            return Err(Refusal::GlobalsTooLarge(globals[largest].name.clone()).at(globals[largest].span));
        }
        let (zeroed, initialised): (Vec<_>, Vec<_>) =
            order.into_iter().partition(|&id| globals[id].start.iter().all(|&cell| cell == 0));

        let mut near = FxHashMap::default();
        let bias = -i64::from(*spec.offsets.start());
        if let Some(pointer) = spec.globals_pointer {
            let mut offset = -bias;
            for &id in &zeroed {
                if offset > i64::from(*spec.offsets.end()) {
                    break;
                }
                near.insert(id, Address::at(pointer, offset as i32));
                offset += size(&globals[id]) as i64;
            }
        }
        Ok(Data { zeroed, initialised, near, bias })
    }

    pub(crate) fn address(&self, id: GlobalId) -> Address {
        self.near.get(&id).copied().unwrap_or(Address::of(Symbol::Global(id)))
    }

    /// Whether code relies on the globals pointer.
    pub(crate) fn has_near_globals(&self) -> bool {
        !self.near.is_empty()
    }

    pub(crate) fn print(&self, out: &mut String, program: &Dataflow, symbols: &Symbols) -> std::fmt::Result {
        for (section, ids) in [(".data", &self.initialised), (".bss", &self.zeroed)] {
            if ids.is_empty() {
                continue;
            }
            writeln!(out, "\n\t{section}\n\t.balign\t{CELL}\n\t.zero\t{SLACK}")?;
            for &id in ids {
                let (global, name) = (&program.globals[id], symbols.global(id));
                if size(global) >= 4 * CACHE_LINE && !self.near.contains_key(&id) {
                    writeln!(out, "\t.balign\t{CACHE_LINE}")?;
                }
                print_global(out, global, name)?;
            }
            writeln!(out, "\t.zero\t{SLACK}")?;
        }
        if self.has_near_globals() {
            writeln!(out, "\t.set\t{NEAR_GLOBALS}, {} + {}", symbols.global(self.zeroed[0]), self.bias)?;
        }
        Ok(())
    }
}

/// An empty global still takes a cell, so that its address is its own.
fn size(global: &Global) -> u64 {
    global.cells.max(global.start.len() as u64).max(1) * CELL as u64
}

fn print_global(out: &mut String, global: &Global, name: &str) -> std::fmt::Result {
    writeln!(out, "\t.type\t{name}, @object\n\t.size\t{name}, {}\n{name}:", size(global))?;
    let written = global.start.iter().rposition(|&cell| cell != 0).map_or(0, |last| last + 1);
    for row in global.start[..written].chunks(16) {
        let cells: Vec<String> = row.iter().map(i64::to_string).collect();
        writeln!(out, "\t.quad\t{}", cells.join(", "))?;
    }
    match size(global) - written as u64 * CELL as u64 {
        0 => Ok(()),
        rest => writeln!(out, "\t.zero\t{rest}"),
    }
}
