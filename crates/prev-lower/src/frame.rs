//! A function's frame: where each of its variables lives, and what happens on entry and on exit.

use prev_ir::debug::Storage;
use prev_ir::{Expr, FuncId, Order, Runtime, SlotId, Type};
use prev_source::Span;
use prev_syntax::{DeclId, ExprId};
use rustc_hash::FxHashMap;

use crate::captures::Route;
use crate::checks::SiteKind;
use crate::{Lowering, ir_type};

/// A variable of at most this many cells is zeroed cell by cell, which lets the optimiser take it apart.
const ZEROED_SINGLY: u64 = 8;

#[derive(Default)]
pub(crate) struct Frame {
    function: Option<FuncId>,
    pub(crate) declaration: Option<DeclId>,
    /// Where it keeps the chain of calls that led to it, for the reports of checks.
    pub(crate) chain: Vec<SlotId>,
    /// The places of the code that runs before and after the body, so that stepping does not visit each declaration.
    heading: Span,
    end: Span,
    /// The `where`s of the body.
    pub(crate) scopes: Vec<ExprId>,
    homes: FxHashMap<DeclId, Home>,
    /// What runs before the body. It grows as the body's `where`s are met.
    on_entry: Vec<Expr>,
    on_exit: Vec<Expr>,
    /// The size of what has been lowered so far, in which a loop counts as large.
    pub(crate) weight: usize,
}

/// Where a function finds a variable.
#[derive(Clone, Copy)]
pub(crate) enum Home {
    In(Storage),
    /// At the address that this storage holds.
    Behind(Storage),
}

impl Lowering<'_> {
    pub(crate) fn function(&mut self, function: DeclId, parameters: &[DeclId], body: ExprId) {
        let id = self.functions[&function];
        let (heading, end) = (self.ast[function].name.span, self.end_of(body));
        self.frame = Frame { function: Some(id), declaration: Some(function), heading, end, ..Frame::default() };
        self.ir.at(heading);
        for word in 0..self.chain_length(function) {
            let slot = self.ir.declare_slot(id, "checks.chain", 1);
            let argument = self.argument((parameters.len() + self.captures.of(function).len() + word) as u32);
            let write = self.write_word(Storage::Slot(slot), argument);
            self.frame.chain.push(slot);
            self.frame.on_entry.push(write);
        }
        for (index, &variable) in parameters.iter().chain(self.captures.of(function)).enumerate() {
            if index < parameters.len() {
                self.allocate(variable);
            }
            self.ir.at(heading);
            let argument = self.argument(index as u32);
            self.receive(variable, argument, index >= parameters.len());
        }

        let result = self.value(body);
        self.describe_function(function, parameters, body);
        let Frame { on_entry, on_exit, .. } = std::mem::take(&mut self.frame);
        let has_value = ir_type(self.declared_kind(function)) != Type::EMPTY;
        let ir = self.ir.at(heading);
        let mut steps = on_entry;
        steps.push(if has_value { ir.single(result) } else { result });
        let mut whole = ir.sequence(&steps);
        if !on_exit.is_empty() {
            let on_exit = ir.sequence(&on_exit);
            whole = ir.concat(Order::Sequential, whole, on_exit);
        }
        let whole = if has_value { ir.get(whole, 0) } else { whole };
        ir.define(id, whole);
    }

    /// Keeps an argument in its variable.
    fn receive(&mut self, variable: DeclId, argument: Expr, is_captured: bool) {
        let write = if is_captured && self.captures.route(variable) == Some(Route::Address) {
            let slot = self.add_slot(variable, ".address", 1);
            self.frame.homes.insert(variable, Home::Behind(slot));
            self.write_word(slot, argument)
        } else {
            if is_captured {
                let slot = self.add_slot(variable, "", 1);
                self.frame.homes.insert(variable, Home::In(slot));
            }
            let address = self.variable_address(variable);
            let address = if self.is_boxed(variable) { self.without_tag(address) } else { address };
            self.store(address, argument, self.declared_kind(variable))
        };
        self.frame.on_entry.push(write);
    }

    /// Adds a variable of a `where`. It is zeroed once for each call, not each time that the `where` is reached.
    pub(crate) fn local(&mut self, variable: DeclId) {
        self.allocate(variable);
        if self.is_boxed(variable) {
            return;
        }
        let (address, cells, zero) = (self.variable_address(variable), self.cells(variable), self.ir.int(0));
        if cells <= ZEROED_SINGLY {
            for cell in 0..cells {
                let address = self.cells_after(address, cell);
                self.frame.on_entry.push(self.ir.write(address, zero));
            }
        } else {
            let count = self.ir.int(cells as i64);
            let fill = self.runtime(Runtime::Fill, &[address, count, zero]);
            self.frame.on_entry.push(fill);
        }
    }

    /// Finds room for one of the function's own variables.
    fn allocate(&mut self, variable: DeclId) {
        self.ir.at(self.frame.heading);
        let shared = self.globals.get(&variable).map(|&global| Storage::Global(global));
        if let Some(global) = shared {
            // An earlier call of this function may still be running, and gets its own back.
            let saved = self.add_slot(variable, ".saved", 1);
            self.ir.at(self.frame.end);
            let restore = self.copy_cell(saved, global);
            self.ir.at(self.frame.heading);
            let save = self.copy_cell(global, saved);
            self.frame.on_entry.push(save);
            self.frame.on_exit.push(restore);
        }
        if self.captures.route(variable) != Some(Route::Global) {
            if self.is_boxed(variable) {
                self.allocate_box(variable);
            } else {
                let slot = self.add_slot(variable, "", self.cells(variable));
                self.frame.homes.insert(variable, Home::In(slot));
            }
            if let Some(global) = shared {
                let address = self.variable_address(variable);
                let publish = self.write_word(global, address);
                self.frame.on_entry.push(publish);
            }
        }
    }

    /// Keeps a variable in a zeroed block with bounds, which ends when the function returns.
    fn allocate_box(&mut self, variable: DeclId) {
        let slot = self.add_slot(variable, ".address", 1);
        self.frame.homes.insert(variable, Home::Behind(slot));
        let block = self.new_box(SiteKind::Local, variable, self.frame.heading);
        let keep = self.write_word(slot, block);
        self.frame.on_entry.push(keep);
        self.ir.at(self.frame.end);
        let block = self.variable_address(variable);
        let end = self.checked_del(SiteKind::Return, self.frame.end, self.frame.heading, block);
        self.frame.on_exit.push(end);
        self.ir.at(self.frame.heading);
    }

    pub(crate) fn home(&self, variable: DeclId) -> Home {
        self.frame.homes.get(&variable).copied().unwrap_or_else(|| {
            let global = Storage::Global(self.globals[&variable]);
            if self.captures.route(variable) == Some(Route::AddressInGlobal) || self.is_boxed(variable) {
                Home::Behind(global)
            } else {
                Home::In(global)
            }
        })
    }

    pub(crate) fn variable_address(&mut self, variable: DeclId) -> Expr {
        match self.home(variable) {
            Home::In(storage) => self.address_of(storage),
            Home::Behind(storage) => {
                let holder = self.address_of(storage);
                let cell = self.ir.read(holder);
                self.ir.cast(cell, Type::ADDRESS)
            }
        }
    }

    pub(crate) fn cells(&self, variable: DeclId) -> u64 {
        self.analysis.cells(self.analysis.declared_type(variable))
    }

    fn add_slot(&mut self, variable: DeclId, suffix: &str, cells: u64) -> Storage {
        let function = self.frame.function.expect("only a function has variables that are not global");
        let name = format!("{}{suffix}", self.name(variable));
        let slot = self.ir.at(self.ast[variable].name.span).declare_slot(function, &name, cells);
        self.ir.at(self.frame.heading);
        Storage::Slot(slot)
    }

    fn address_of(&mut self, storage: Storage) -> Expr {
        match storage {
            Storage::Slot(slot) => self.ir.slot(slot),
            Storage::Global(global) => self.ir.global(global),
        }
    }

    fn write_word(&mut self, holder: Storage, word: Expr) -> Expr {
        let (holder, cell) = (self.address_of(holder), self.ir.cast(word, Type::INT));
        self.ir.write(holder, cell)
    }

    fn copy_cell(&mut self, from: Storage, to: Storage) -> Expr {
        let (from, to) = (self.address_of(from), self.address_of(to));
        let cell = self.ir.read(from);
        self.ir.write(to, cell)
    }
}
