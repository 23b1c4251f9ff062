//! What the rules work on: the argument α, the state σ, the running calls, and the limits of a run.
//!
//! A value is one cell, or the cells of a tuple, which are left on a stack.

use std::cell::OnceCell;
use std::io::{Read, Write};

use cranelift_entity::{EntityRef, PrimaryMap};
use prev_source::internal::deep;

use super::assumptions::{Event, Likeness};
use super::audit::Audit;
use super::lockstep::Lockstep;
use super::memory::Memory;
use super::streams::Streams;
use super::{Fault, FaultKind};
use crate::{CELL, Expr, FuncId, Program, SlotId, Type};

/// How many expressions may be under evaluation at once. Each takes some of the host's stack.
const DEEPEST: u32 = 2_000_000;
/// How many cells the names and arguments of all running calls may take.
const MOST_LIVE_CELLS: usize = 32 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub(super) word: i64,
    pub(super) ty: Type,
}

impl Cell {
    pub(super) fn int(word: i64) -> Cell {
        Cell { word, ty: Type::INT }
    }

    /// Any word as a cell of type `ty`.
    pub(super) fn of(word: i64, ty: Type) -> Cell {
        Cell { word: if ty == Type::BOOL { i64::from(word != 0) } else { word }, ty }
    }
}

pub(super) enum Stop {
    Exit(i64),
    Fault(Fault),
}

pub(super) type Run<T = ()> = Result<T, Box<Stop>>;

/// Where a running call keeps what is its own.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) function: FuncId,
    /// The address of its slots.
    slots: i64,
    /// Where its part of each of the machine's stacks starts.
    pub(super) names: usize,
    pub(super) events: usize,
}

pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    layouts: PrimaryMap<FuncId, Layout>,
    pub(super) memory: Memory,
    pub(super) streams: Streams<'a>,
    pub(super) audit: Option<Audit<'a>>,
    /// For each running loop that is assumed to be `Independent`.
    pub(super) locksteps: Vec<Lockstep>,
    pub(super) stack: Vec<Cell>,
    /// The arguments of all enclosing bindings. α runs from `argument` to the end.
    pub(super) arguments: Vec<Cell>,
    pub(super) argument: usize,
    pub(super) names: Vec<Cell>,
    pub(super) frame: Frame,
    /// The bindings and branches that enclose the expression being evaluated.
    pub(super) events: Vec<Event>,
    /// The `Write` that changed memory last, if it was one.
    pub(super) last_write: Option<Expr>,
    pub(super) has_written: bool,
    pub(super) likeness: OnceCell<Likeness>,
    /// Whether this is only a trial of an assumption's expression, which must have no effect.
    pub(super) on_trial: bool,
    pub(super) fuel: u64,
    depth: u32,
}

/// Where a function's slots lie in its frame.
struct Layout {
    offsets: PrimaryMap<SlotId, i64>,
    bytes: usize,
}

impl<'a> Machine<'a> {
    pub(super) fn new(program: &'a Program, fuel: u64, input: &'a mut dyn Read, output: &'a mut dyn Write) -> Self {
        let layout = |function: &crate::expr::Function| {
            let (mut offsets, mut bytes) = (PrimaryMap::new(), 0);
            for slot in function.slots.values() {
                offsets.push(bytes);
                bytes += slot.cells as i64 * CELL;
            }
            Layout { offsets, bytes: bytes as usize }
        };
        let (memory, mut audit) = (Memory::new(&program.globals), program.beliefs.as_deref().map(Audit::new));
        if let Some(audit) = &mut audit {
            for (id, global) in &program.globals {
                audit.create(memory.global(id), global.cells as i64 * CELL, global.area);
            }
        }
        Machine {
            program,
            layouts: program.functions.values().map(layout).collect(),
            memory,
            audit,
            locksteps: Vec::new(),
            streams: Streams::new(input, output),
            stack: Vec::new(),
            arguments: Vec::new(),
            argument: 0,
            names: Vec::new(),
            frame: Frame { function: FuncId::new(0), slots: 0, names: 0, events: 0 },
            events: Vec::new(),
            last_write: None,
            has_written: false,
            likeness: OnceCell::new(),
            on_trial: false,
            fuel,
            depth: 0,
        }
    }

    /// Calls a function from outside, and gives the first word of its result, or 0.
    pub(super) fn start(&mut self, function: FuncId, words: &[i64]) -> Run<i64> {
        let declared = &self.program.functions[function];
        let types = self.program.types.cells(&declared.argument);
        self.stack.extend(words.iter().zip(types).map(|(&word, &ty)| Cell::of(word, ty)));
        let body = declared.body.expect("an entry or an exported function has a body");
        self.enter(function, body, 0, body)?;
        Ok(self.stack.first().map_or(0, |cell| cell.word))
    }

    /// Runs a function on the cells of the stack from `start` on.
    pub(super) fn enter(&mut self, function: FuncId, body: Expr, start: usize, call: Expr) -> Run {
        self.burn_fuel(call)?;
        if self.names.len() + self.arguments.len() + self.stack.len() > MOST_LIVE_CELLS {
            return Err(self.fault(call, FaultKind::StackOverflow));
        }
        let slots = self.memory.push_frame(self.layouts[function].bytes).map_err(|kind| self.fault(call, kind))?;
        let (at, caller) = (self.argument_range(), self.frame);
        self.frame = Frame { function, slots, names: self.names.len(), events: self.events.len() };
        self.names.resize(self.names.len() + self.program.functions[function].names as usize, Cell::int(0));
        self.argument = self.arguments.len();
        self.arguments.extend(self.stack.drain(start..));
        let outcome = if self.audit.is_some() { self.audited(body) } else { self.eval(body) };
        // Also after a fault, which a trial outlives.
        self.names.truncate(self.frame.names);
        self.memory.pop_frame(slots);
        self.frame = caller;
        self.return_to(at);
        outcome
    }

    /// Evaluates the body of the call that has just begun.
    #[inline(never)]
    fn audited(&mut self, body: Expr) -> Run {
        let Frame { function, slots: start, .. } = self.frame;
        let slots = &self.program.functions[function].slots;
        let mut outer = 0;
        if let Some(audit) = &mut self.audit {
            outer = audit.enter(function);
            for (id, slot) in slots {
                audit.create_slot(start + self.layouts[function].offsets[id], slot.cells as i64 * CELL, slot.area);
            }
        }
        let mut outcome = self.eval(body);
        if let Some(audit) = &mut self.audit {
            let stops = |stop: &Stop| match stop {
                Stop::Exit(_) => true,
                Stop::Fault(fault) => matches!(fault.kind(), FaultKind::DivideByZero | FaultKind::BadSwitch(_)),
            };
            if let (true, Err(kind)) = (outcome.as_ref().is_err_and(|stop| stops(stop)), audit.stop()) {
                outcome = Err(Box::new(Stop::Fault(kind.at(self.program.span_of(body)))));
            }
            self.layouts[function].offsets.values().for_each(|offset| audit.destroy(start + offset));
            audit.leave(function, outer);
        }
        outcome
    }

    #[inline]
    pub(super) fn address_of(&self, slot: SlotId) -> i64 {
        self.frame.slots + self.layouts[self.frame.function].offsets[slot]
    }

    #[inline(always)]
    pub(super) fn nested<T>(&mut self, expr: Expr, rule: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.depth += 1;
        // Asking how much stack is left costs more than most rules do, so it is done only now and then.
        let outcome = if self.depth % 16 == 1 { self.on_enough_stack(expr, rule) } else { rule(self) };
        self.depth -= 1;
        outcome
    }

    #[inline(never)]
    fn on_enough_stack<T>(&mut self, expr: Expr, rule: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        if self.depth > DEEPEST { Err(self.fault(expr, FaultKind::StackOverflow)) } else { deep(|| rule(self)) }
    }

    pub(super) fn pop(&mut self) -> Cell {
        self.stack.pop().expect("the checker found a cell here")
    }

    #[cold]
    pub(super) fn fault(&self, expr: Expr, kind: FaultKind) -> Box<Stop> {
        Box::new(Stop::Fault(kind.at(self.program.span_of(expr))))
    }

    pub(super) fn burn_fuel(&mut self, expr: Expr) -> Run {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| self.fault(expr, FaultKind::OutOfFuel))?;
        Ok(())
    }
}
