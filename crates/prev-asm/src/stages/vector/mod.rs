//! What the targets share in emitting a kernel from its plan: the places of scalars, the loops around the vector loop,
//! the instruction buffer and the allocator for vector registers.
//!
//! A kernel is a leaf function with the program's own convention. The vector loop may change the registers of its trip
//! count and its pointers. So the parameters stay where they arrive only if it runs once and nothing else needs them;
//! otherwise they go to the frame, and each run starts with copies.

mod buffer;
mod registers;

use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::Width;
use prev_ir::{BinOp, CELL, FuncId};
use prev_vector::plan::{Kind, Operation, Plan, Vector};

use crate::shared::mir::{Address, FramePart, Op, Operand, Reg, RegSet};
use crate::shared::unit::Unit;
use crate::stages::frame::Frame;
pub(crate) use buffer::{Buffer, Temp, Version, emit, print};
pub(crate) use registers::{Class, Spill};

pub(crate) struct Code<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) buffer: Buffer,
    /// Holds the trip count when the vector loop starts, and is free outside it.
    pub(crate) count: Reg,
    /// The register of each of the plan's pointers.
    pub(crate) pointers: Vec<Reg>,
    /// The shared code changes it only outside the vector loop.
    pub(crate) scratch: Reg,
    pub(crate) changed: RegSet,
    /// The register or the cell of each parameter, as the outer loops so far have stepped it.
    pub(crate) homes: Vec<Operand>,
    pub(crate) is_in_place: bool,
    pub(crate) temps: SecondaryMap<Vector, Option<Temp>>,
    unit: &'a Unit<'a>,
    /// The scalar registers that are left, the cheapest last.
    spare: Vec<Reg>,
    frame_bytes: i64,
    prefix: String,
    labels: usize,
}

/// An outer loop whose end is still to be written.
pub(crate) struct OpenLoop {
    top: String,
    /// The iterations that are left.
    left: Operand,
    /// The home of each parameter that it steps, and that of the step.
    steps: Vec<(Operand, Operand)>,
}

impl<'a> Code<'a> {
    /// `scratch` must be no register of an argument.
    pub(crate) fn new(unit: &'a Unit<'a>, id: FuncId, plan: &'a Plan, scratch: Reg) -> Code<'a> {
        let (spec, function) = (unit.spec, &unit.program.functions[id]);
        let count = function.body.params.len();
        let in_registers = &spec.own_convention.args[..count.min(spec.own_convention.args.len())];
        let on_stack = (0..).map(|cell| Operand::Mem(spec.frame_cell(FramePart::Incoming, cell)));
        let homes = in_registers.iter().map(|&reg| reg.into()).chain(on_stack).take(count).collect();
        let is_in_place = count == in_registers.len() && may_stay_in_place(plan, count);
        let is_spare = |reg: &Reg| *reg != scratch && !(is_in_place && in_registers.contains(reg));
        let mut code = Code {
            plan,
            buffer: Buffer::new(function.span),
            count: in_registers[0],
            pointers: Vec::new(),
            scratch,
            changed: RegSet::of(&[scratch, in_registers[0]]),
            homes,
            is_in_place,
            temps: SecondaryMap::new(),
            unit,
            spare: spec.caller_saved.iter().chain(spec.callee_saved).copied().filter(is_spare).rev().collect(),
            frame_bytes: 0,
            prefix: format!(".L{}_v{}", id.index(), plan.unit.bytes),
            labels: 0,
        };
        if is_in_place {
            code.pointers = plan.pointers.iter().map(|pointer| in_registers[pointer.base]).collect();
        } else {
            for (index, &reg) in in_registers.iter().enumerate() {
                code.homes[index] = code.cell();
                code.put(reg, code.homes[index]);
            }
            code.count = code.register();
            code.pointers = plan.pointers.iter().map(|_| code.register()).collect();
        }
        code
    }

    pub(crate) fn label(&mut self, name: &str) -> String {
        self.labels += 1;
        format!("{}_{name}{}", self.prefix, self.labels)
    }

    /// A scalar register for the rest of the kernel.
    pub(crate) fn register(&mut self) -> Reg {
        let reg = self.spare.pop().expect("the plan keeps to the unit's scalar registers");
        self.changed |= reg;
        reg
    }

    /// The same, if one is left that need not be saved.
    pub(crate) fn cheap_register(&mut self) -> Option<Reg> {
        let is_cheap = self.spare.last().is_some_and(|reg| self.unit.spec.caller_saved.contains(reg));
        is_cheap.then(|| self.register())
    }

    fn cell(&mut self) -> Operand {
        self.frame_bytes += CELL;
        Operand::Mem(Address::at(self.unit.spec.stack_pointer, (self.frame_bytes - CELL) as i32))
    }

    /// A register with what the home holds: the home itself, or else `otherwise`.
    pub(crate) fn get(&mut self, home: Operand, otherwise: Reg) -> Reg {
        home.as_reg().unwrap_or_else(|| {
            self.put_from(home, otherwise);
            otherwise
        })
    }

    fn put_from(&mut self, home: Operand, to: Reg) {
        self.buffer.scalar(Op::Move, &[to], &[home]);
    }

    fn put(&mut self, value: Reg, home: Operand) {
        match home.as_reg() {
            Some(reg) => self.put_from(value.into(), reg),
            None => self.buffer.scalar(Op::Store(Width::Cell), &[], &[home, value.into()]),
        }
    }

    /// Gives a register that holds the sum.
    fn add_to(&mut self, home: Operand, term: Operand) -> Reg {
        let sum = self.get(home, self.scratch);
        self.buffer.scalar(Op::Binary(BinOp::Add), &[sum], &[sum.into(), term]);
        self.put(sum, home);
        sum
    }

    /// Loads what lies at an offset from a parameter into the scratch register.
    pub(crate) fn load_ahead(&mut self, base: usize, offset: i32, width: Width) {
        let base = self.get(self.homes[base], self.scratch);
        self.buffer.scalar(Op::Load(width), &[self.scratch], &[Operand::Mem(Address::at(base, offset))]);
    }

    /// A copy of a parameter, for an outer loop to change.
    fn copy_of(&mut self, parameter: usize, prefers_register: bool) -> Operand {
        let copy = if prefers_register && !self.spare.is_empty() { self.register().into() } else { self.cell() };
        let value = self.get(self.homes[parameter], self.scratch);
        self.put(value, copy);
        copy
    }

    /// The innermost of them gets the scalar registers that are left.
    pub(crate) fn open_outer_loops(&mut self) -> Vec<OpenLoop> {
        let mut loops = Vec::new();
        for outer in &self.plan.outer_loops {
            let is_innermost = loops.len() + 1 == self.plan.outer_loops.len();
            let left = self.copy_of(outer.trip_count, is_innermost);
            for &(parameter, _) in &outer.steps {
                self.homes[parameter] = self.copy_of(parameter, is_innermost);
            }
            let steps =
                outer.steps.iter().map(|&(parameter, step)| (self.homes[parameter], self.homes[step])).collect();
            let top = self.label("outer");
            self.buffer.open_loop(&top);
            loops.push(OpenLoop { top, left, steps });
        }
        loops
    }

    /// Sets the registers of the trip count and the pointers, for a run of the vector loop.
    pub(crate) fn start_run(&mut self) {
        self.put_from(self.homes[0], self.count);
        for (index, pointer) in self.plan.pointers.iter().enumerate() {
            self.put_from(self.homes[pointer.base], self.pointers[index]);
        }
    }

    /// `branch` gives the text of a jump to a label, if a register is not zero.
    pub(crate) fn close_outer_loops(&mut self, loops: Vec<OpenLoop>, branch: fn(Reg, &str) -> String) {
        for OpenLoop { top, left, steps } in loops.into_iter().rev() {
            for (home, step) in steps {
                let step = self.get(step, self.count);
                self.add_to(home, step.into());
            }
            let left = self.add_to(left, Operand::Imm(-1));
            self.buffer.reads(branch(left, &top));
            self.buffer.close_loop();
        }
    }

    /// The temp for a step's result. A variable keeps its own, and any other vector gets a new one in each copy of a section.
    pub(crate) fn result(&mut self, vector: Vector, class: Class) -> Temp {
        let kept = self.temps[vector].filter(|_| self.plan.vectors[vector] == Kind::Variable);
        let temp = kept.unwrap_or_else(|| self.buffer.temp(class));
        self.temps[vector] = Some(temp);
        temp
    }

    /// Allocates the vector registers, which `name` spells. Without a way to spill, that may fail.
    pub(crate) fn finish(mut self, name: fn(u32, bool) -> String, spill: Option<Spill>) -> Option<Version> {
        let lines = registers::allocate(self.buffer, &mut self.frame_bytes, name, spill)?;
        let callee_saved = RegSet::of(self.unit.spec.callee_saved);
        let frame = Frame::of_leaf(self.unit, self.frame_bytes, (self.changed & callee_saved).iter().collect());
        Some(Version { head: String::new(), frame, lines, clobbers: self.changed - callee_saved })
    }
}

fn may_stay_in_place(plan: &Plan, parameters: usize) -> bool {
    let mut changing: Vec<usize> = plan.pointers.iter().map(|pointer| pointer.base).chain([0]).collect();
    changing.sort();
    let is_shared = changing.windows(2).any(|pair| pair[0] == pair[1])
        || plan.steps().any(|step| match step.operation {
            Operation::Parameter(index) | Operation::LoadAhead { base: index, .. } => changing.contains(&index),
            _ => false,
        });
    plan.outer_loops.is_empty()
        && !is_shared
        && parameters - changing.len() + plan.scalar_registers() <= plan.unit.scalar_registers
}
