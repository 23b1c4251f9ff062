//! The big-step rules: with argument α and state σ, an expression gives a value and a new state.
//!
//! The machine holds α and σ. A value is one cell, or the cells of a tuple, which are left on a stack. The program
//! has been checked, so no rule looks at types except to tell what a pointer points to and how to print.

use std::cell::OnceCell;
use std::io::{Read, Write};

use cranelift_entity::{EntityRef, PrimaryMap};
use prev_source::internal::deep;

use super::assumptions::{Event, Likeness};
use super::memory::Memory;
use super::streams::Streams;
use super::{Fault, FaultKind};
use crate::expr::{Node, Step, TypeData};
use crate::flow::Width;
use crate::{BinOp, CELL, Expr, FuncId, Program, Runtime, SlotId, Type};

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
        Machine {
            program,
            layouts: program.functions.values().map(layout).collect(),
            memory: Memory::new(&program.globals),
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

    /// Evaluates any expression, and leaves the cells of its value on the stack.
    pub(super) fn eval(&mut self, expr: Expr) -> Run {
        self.nested(expr, |this| match *this.program.node(expr) {
            Node::Arg(_) => this.e_arg(),
            Node::Empty => Ok(()),
            Node::Single(element) => this.e_single(element),
            Node::Concat(_, left, right) => this.e_concat(left, right),
            Node::If(condition, yes, no) => this.e_if(condition, yes, no),
            Node::Switch(index, ref branches) => this.e_switch(expr, index, branches),
            Node::Match(index, ref cases, default) => this.e_match(index, cases, default),
            Node::Let(input, body) => this.e_let(input, body),
            Node::DoWhile(input, body) => this.e_do_while(input, body),
            Node::Do(ref steps, result) => this.e_do(steps, result),
            Node::Call(function, argument) => this.e_call(expr, function, argument),
            Node::Assume(assumption, body) => this.check(expr, assumption).and_then(|()| this.eval(body)),
            Node::Print(value) => this.e_print(expr, value),
            Node::Read(width, pointer) => this.e_read(expr, width, pointer),
            Node::Write(width, pointer, value) => this.e_write(expr, width, pointer, value),
            Node::Runtime(function, arguments) => this.e_runtime(expr, function, arguments),
            _ => this.cell(expr).map(|cell| this.stack.push(cell)),
        })
    }

    /// Evaluates an expression that is no tuple.
    #[inline(always)]
    fn cell(&mut self, expr: Expr) -> Run<Cell> {
        Ok(match *self.program.node(expr) {
            Node::Int(word) => Cell::int(word),
            Node::Name(name) => self.names[self.frame.names + name as usize],
            Node::Slot(slot) => {
                Cell { word: self.frame.slots + self.layouts[self.frame.function].offsets[slot], ty: Type::ADDRESS }
            }
            _ => return self.compound_cell(expr),
        })
    }

    fn compound_cell(&mut self, expr: Expr) -> Run<Cell> {
        self.nested(expr, |this| match *this.program.node(expr) {
            Node::Bool(truth) => Ok(Cell::of(truth.into(), Type::BOOL)),
            Node::Global(global) => Ok(Cell { word: this.memory.global(global), ty: Type::ADDRESS }),
            Node::Binary(op, left, right) => this.e_binary(expr, op, left, right),
            Node::Offset(pointer, bytes) => this.e_binary(expr, BinOp::Add, pointer, bytes),
            Node::Not(operand) => this.cell(operand).map(|cell| Cell { word: cell.word ^ 1, ..cell }),
            Node::Cast(operand, ty) => this.cell(operand).map(|cell| Cell::of(cell.word, ty)),
            Node::Select(condition, yes, no) => this.e_select(condition, yes, no),
            Node::Get(tuple, index) => this.e_get(tuple, index as usize),
            Node::Alloc(count, element) => this.e_alloc(expr, count, element),
            Node::Read(width, pointer) => this.e_read(expr, width, pointer).map(|()| this.pop()),
            _ => this.eval(expr).map(|()| this.pop()),
        })
    }

    #[inline(always)]
    fn nested<T>(&mut self, expr: Expr, rule: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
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

    fn pop(&mut self) -> Cell {
        self.stack.pop().expect("the checker found a cell here")
    }

    #[cold]
    pub(super) fn fault(&self, expr: Expr, kind: FaultKind) -> Box<Stop> {
        Box::new(Stop::Fault(kind.at(self.program.span_of(expr))))
    }

    fn burn_fuel(&mut self, expr: Expr) -> Run {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| self.fault(expr, FaultKind::OutOfFuel))?;
        Ok(())
    }
}

/// The rules for values.
impl Machine<'_> {
    /// E-Arg.
    fn e_arg(&mut self) -> Run {
        self.stack.extend_from_slice(&self.arguments[self.argument..]);
        Ok(())
    }

    /// E-Add, and the same rule for every other operator.
    #[inline(always)]
    fn e_binary(&mut self, expr: Expr, op: BinOp, left: Expr, right: Expr) -> Run<Cell> {
        let (left, right) = (self.cell(left)?, self.cell(right)?);
        let word = op.apply(left.word, right.word).ok_or_else(|| self.fault(expr, FaultKind::DivideByZero))?;
        Ok(Cell { word, ty: if op.is_comparison() { Type::BOOL } else { left.ty } })
    }

    /// E-Select.
    fn e_select(&mut self, condition: Expr, yes: Expr, no: Expr) -> Run<Cell> {
        let (condition, yes, no) = (self.cell(condition)?, self.cell(yes)?, self.cell(no)?);
        Ok(if condition.word != 0 { yes } else { no })
    }

    /// E-Single.
    fn e_single(&mut self, element: Expr) -> Run {
        self.cell(element).map(|cell| self.stack.push(cell))
    }

    /// E-ConcatSeq. `Parallel` may run either side first, and runs the left.
    fn e_concat(&mut self, left: Expr, right: Expr) -> Run {
        self.eval(left)?;
        self.eval(right)
    }

    /// E-Get.
    fn e_get(&mut self, tuple: Expr, index: usize) -> Run<Cell> {
        if let Node::Arg(_) = self.program.node(tuple) {
            return Ok(self.arguments[self.argument + index]);
        }
        let start = self.stack.len();
        self.eval(tuple)?;
        let element = self.stack[start + index];
        self.stack.truncate(start);
        Ok(element)
    }
}

/// The rules for control and binding. Each records what happened, for the assumptions.
impl Machine<'_> {
    /// E-IfTrue and E-IfFalse.
    fn e_if(&mut self, condition: Expr, yes: Expr, no: Expr) -> Run {
        let holds = self.cell(condition)?.word != 0;
        self.within(Event::If { condition, holds, at: self.place() }, if holds { yes } else { no })
    }

    /// E-Switch.
    fn e_switch(&mut self, expr: Expr, index: Expr, branches: &[Expr]) -> Run {
        let case = self.cell(index)?.word;
        let branch = branches.get(case as usize).ok_or_else(|| self.fault(expr, FaultKind::BadSwitch(case)))?;
        self.within(Event::Switch { index, case, is_default: false, at: self.place() }, *branch)
    }

    /// E-Match and E-MatchDefault.
    fn e_match(&mut self, index: Expr, cases: &[(i64, Expr)], default: Expr) -> Run {
        let case = self.cell(index)?.word;
        let branch = cases.iter().find(|(listed, _)| *listed == case).map(|&(_, branch)| branch);
        let event = Event::Switch { index, case, is_default: branch.is_none(), at: self.place() };
        self.within(event, branch.unwrap_or(default))
    }

    /// E-Let.
    fn e_let(&mut self, input: Expr, body: Expr) -> Run {
        let (at, start) = (self.place(), self.stack.len());
        let extension = self.program.extension(input);
        self.eval(extension.unwrap_or(input))?;
        if extension.is_none() {
            self.argument = self.arguments.len();
        }
        self.arguments.extend(self.stack.drain(start..));
        self.within(Event::Let { input, at }, body)?;
        self.return_to(at);
        Ok(())
    }

    /// E-DoWhileTrue and E-DoWhileFalse. The first argument stays below those of the rounds.
    fn e_do_while(&mut self, input: Expr, body: Expr) -> Run {
        let (at, start) = (self.place(), self.stack.len());
        self.eval(input)?;
        self.arguments.extend_from_slice(&self.stack[start..]);
        self.argument = self.arguments.len();
        self.arguments.extend(self.stack.drain(start..));
        self.events.push(Event::Loop { input, body, at });
        loop {
            self.burn_fuel(body)?;
            self.eval(body)?;
            if self.stack[start].word == 0 {
                break;
            }
            self.arguments[self.argument..].copy_from_slice(&self.stack[start + 1..]);
            self.stack.truncate(start);
        }
        self.stack.remove(start);
        self.events.pop();
        self.return_to(at);
        Ok(())
    }

    /// E-Do.
    fn e_do(&mut self, steps: &[Step], result: Expr) -> Run {
        for Step { names, value } in steps {
            self.eval(*value)?;
            names.clone().rev().for_each(|name| self.names[self.frame.names + name as usize] = self.pop());
        }
        self.eval(result)
    }

    /// E-Call.
    fn e_call(&mut self, expr: Expr, function: FuncId, argument: Expr) -> Run {
        let start = self.stack.len();
        self.eval(argument)?;
        let callee = &self.program.functions[function];
        let body = callee.body.ok_or_else(|| self.fault(expr, FaultKind::External(callee.name.clone())))?;
        self.enter(function, body, start, expr)
    }

    /// Runs a function on the cells of the stack from `start` on.
    fn enter(&mut self, function: FuncId, body: Expr, start: usize, call: Expr) -> Run {
        self.burn_fuel(call)?;
        if self.names.len() + self.arguments.len() + self.stack.len() > MOST_LIVE_CELLS {
            return Err(self.fault(call, FaultKind::StackOverflow));
        }
        let slots = self.memory.push_frame(self.layouts[function].bytes).map_err(|kind| self.fault(call, kind))?;
        let (at, caller) = (self.place(), self.frame);
        self.frame = Frame { function, slots, names: self.names.len(), events: self.events.len() };
        self.names.resize(self.names.len() + self.program.functions[function].names as usize, Cell::int(0));
        self.argument = self.arguments.len();
        self.arguments.extend(self.stack.drain(start..));
        let outcome = self.eval(body);
        // Also after a fault, which a trial outlives.
        self.names.truncate(self.frame.names);
        self.memory.pop_frame(slots);
        self.frame = caller;
        self.return_to(at);
        outcome
    }

    fn within(&mut self, event: Event, body: Expr) -> Run {
        self.events.push(event);
        self.eval(body)?;
        self.events.pop();
        Ok(())
    }
}

/// The rules for the state.
impl Machine<'_> {
    /// Applies an effect to the state, unless this is a trial.
    fn effect<T>(&mut self, expr: Expr, apply: impl FnOnce(&mut Self) -> Result<T, FaultKind>) -> Run<T> {
        // Which fault ends a trial makes no difference.
        let outcome = if self.on_trial { Err(FaultKind::OutOfFuel) } else { apply(self) };
        outcome.map_err(|kind| self.fault(expr, kind))
    }

    /// E-Print.
    fn e_print(&mut self, expr: Expr, value: Expr) -> Run {
        let cell = self.cell(value)?;
        let function = if cell.ty == Type::BOOL { Runtime::PrintBool } else { Runtime::PrintInt };
        self.effect(expr, |this| this.apply_runtime(function, [cell.word, 0, 0, 0, 0])).map(drop)
    }

    /// E-Read, which is also called E-Load.
    #[inline(always)]
    fn e_read(&mut self, expr: Expr, width: Width, pointer: Expr) -> Run {
        let pointer = self.cell(pointer)?;
        self.push_target(width, pointer).map_err(|kind| self.fault(expr, kind))
    }

    /// Pushes the value that `pointer` points to.
    #[inline(always)]
    pub(super) fn push_target(&mut self, width: Width, pointer: Cell) -> Result<(), FaultKind> {
        let types = &self.program.types;
        match (width, types.get(pointer.ty)) {
            (Width::Cell, TypeData::Pointer(target)) => {
                for (index, &ty) in types.cells(target).iter().enumerate() {
                    self.stack.push(Cell::of(self.memory.read(cell_at(pointer.word, index as i64))?, ty));
                }
            }
            _ => self.stack.push(Cell::int(self.memory.bytes::<1>(pointer.word)?[0].into())),
        }
        Ok(())
    }

    /// E-Write, which is also called E-Store.
    fn e_write(&mut self, expr: Expr, width: Width, pointer: Expr, value: Expr) -> Run {
        let (address, start) = (self.cell(pointer)?.word, self.stack.len());
        self.eval(value)?;
        self.effect(expr, |this| {
            (this.last_write, this.has_written) = (Some(expr), true);
            this.stack.drain(start..).zip(0..).try_for_each(|(cell, index)| match width {
                Width::Cell => this.memory.write(cell_at(address, index), cell.word),
                Width::Byte => this.memory.bytes(address).map(|byte| *byte = [cell.word as u8]),
            })
        })
    }

    /// E-Alloc.
    fn e_alloc(&mut self, expr: Expr, count: Expr, element: Type) -> Run<Cell> {
        let (count, types) = (self.cell(count)?.word, &self.program.types);
        let size = types.cells(&element).len() as i64 * CELL;
        // Native code asks for -1 bytes in the same cases.
        let bytes = count.checked_mul(size).filter(|_| count >= 0).unwrap_or(-1);
        let ty = types.pointer_to(element).expect("an `Alloc` has its type interned");
        self.effect(expr, |this| this.memory.allocate(bytes)).map(|word| Cell { word, ty })
    }

    /// E-Runtime.
    fn e_runtime(&mut self, expr: Expr, function: Runtime, arguments: Expr) -> Run {
        self.eval(arguments)?;
        let mut words = [0; 5];
        words[..function.arity()].iter_mut().rev().for_each(|word| *word = self.pop().word);
        let result = self.effect(expr, |this| this.apply_runtime(function, words))?;
        if function == Runtime::Exit {
            return Err(Box::new(Stop::Exit(words[0])));
        }
        self.stack.extend(function.has_result().then_some(Cell::int(result)));
        Ok(())
    }

    fn apply_runtime(&mut self, function: Runtime, [first, second, third, ..]: [i64; 5]) -> Result<i64, FaultKind> {
        let Machine { memory, streams, .. } = self;
        match function {
            Runtime::GetChar => return streams.get_char(),
            Runtime::GetInt => return streams.get_int(),
            Runtime::New => return memory.allocate(first),
            Runtime::DivideByZero => return Err(FaultKind::DivideByZero),
            Runtime::BadSwitch => return Err(FaultKind::BadSwitch(first)),
            Runtime::CheckStart | Runtime::CheckNew | Runtime::CheckDel | Runtime::CheckString => {
                return Err(FaultKind::Checks);
            }
            Runtime::FailAccess | Runtime::FailIndex | Runtime::FailDivision => return Err(FaultKind::Checks),
            Runtime::Exit => {}
            Runtime::PutChar => streams.put_char(first)?,
            Runtime::PutInt => streams.put(format_args!("{first}"))?,
            Runtime::PrintInt => streams.put(format_args!("{first}\n"))?,
            Runtime::PrintBool => streams.put(format_args!("{}\n", first != 0))?,
            Runtime::PutString => {
                let mut address = first;
                while memory.read(address)? != 0 {
                    streams.put_char(memory.read(address)?)?;
                    address += CELL;
                }
            }
            Runtime::Del => memory.free(first),
            Runtime::Fill => (0..second).try_for_each(|index| memory.write(cell_at(first, index), third))?,
            Runtime::Copy | Runtime::CopyDown => (0..third).try_for_each(|step| {
                let index = if function == Runtime::Copy { step } else { third - 1 - step };
                let word = memory.read(cell_at(second, index))?;
                memory.write(cell_at(first, index), word)
            })?,
        }
        if matches!(function, Runtime::Fill | Runtime::Copy | Runtime::CopyDown) {
            (self.last_write, self.has_written) = (None, true);
        }
        Ok(0)
    }
}

fn cell_at(base: i64, index: i64) -> i64 {
    base.wrapping_add(index * CELL)
}
