//! The instructions for each step of a plan.

use prev_ir::BinOp;
use prev_vector::plan::{Kind, LaneOp, Operation, Sign, Step, Vector};

use super::super::text::{load_constant, name};
use super::{Rvv, SCRATCH};
use crate::stages::vector::{Class, Temp, emit};

/// `v0`, the one register whose mask an instruction can go by.
const V0: Class = Class { registers: 1, group: 1 };
const SINGLE: Class = Class { registers: 0xffff_fffe, group: 1 };

/// A vector that is the same in each lane. Many instructions take a scalar for it.
#[derive(Clone, Copy)]
pub(super) enum Uniform {
    Constant(i64),
    Register(&'static str),
}

fn unsigned(sign: Sign) -> &'static str {
    if sign == Sign::Unsigned { "u" } else { "" }
}

fn mnemonic(op: LaneOp) -> String {
    match op {
        LaneOp::Min(sign) => format!("min{}", unsigned(sign)),
        LaneOp::Max(sign) => format!("max{}", unsigned(sign)),
        LaneOp::MulHigh => "mulhu".into(),
        _ => format!("{op:?}").to_lowercase(),
    }
}

impl Rvv<'_> {
    /// If no other code reads its masks, one is computed right in `v0` where no other is needed there meanwhile.
    pub(super) fn section(&mut self, steps: &[Step], owns_masks: bool) {
        self.in_v0 = None;
        let mut v0_is_free_from = 0;
        for (at, step) in steps.iter().enumerate() {
            self.code.buffer.span = step.span;
            if self.code.plan.vectors[step.result] != Kind::Mask {
                self.step(step, self.vectors());
                continue;
            }
            let last_use = steps.iter().rposition(|it| it.inputs().any(|input| input == step.result)).unwrap_or(at);
            let mut needed = steps[at..=last_use].iter().filter_map(|it| it.mask).peekable();
            let is_alone = needed.peek().is_some() && needed.all(|mask| mask == step.result);
            if owns_masks && is_alone && at >= v0_is_free_from {
                self.step(step, V0);
                self.in_v0 = Some((step.result, self.vector(step.result)));
                v0_is_free_from = last_use;
            } else {
                self.step(step, SINGLE);
            }
        }
    }

    fn step(&mut self, step: &Step, class: Class) {
        let uniform = match step.operation {
            Operation::Constant(constant) => Uniform::Constant(constant),
            Operation::Parameter(index) if self.code.is_in_place => Uniform::Register(name(self.code.homes[index])),
            Operation::LaneCount => Uniform::Register(self.lanes),
            Operation::AddWide(sign) => return self.add_wide(sign, step.result, step.operands[1]),
            _ => {
                let to = self.code.result(step.result, class);
                return self.compute(step, to);
            }
        };
        self.uniform.insert(step.result, uniform);
    }

    fn compute(&mut self, step: &Step, to: Temp) {
        let text = match (step.operation, &step.operands[..], step.mask) {
            (Operation::Load(place) | Operation::Store(place), ..) => return self.access(step, place, to),
            (Operation::LaneNumbers, ..) => return self.numbers(self.code.plan.is_reversed, to),
            (Operation::Across(op), &[a], _) => return self.across(op, a, to),
            (Operation::Reverse, &[a], _) => {
                let a = self.vector(a);
                let order = self.fresh();
                self.numbers(true, order);
                return self.code.buffer.changes(to, format!("vrgather.vv\t{to}, {a}, {order}"));
            }
            // A mask must not share a register with the vectors that it comes from.
            (Operation::Equal | Operation::Greater(_), &[a, b], _) => {
                let text = match step.operation {
                    Operation::Greater(sign) => {
                        self.binary(["msgt", "mslt"].map(|it| it.to_owned() + unsigned(sign)), a, b, to)
                    }
                    _ => self.binary(["mseq"; 2].map(String::from), a, b, to),
                };
                return self.code.buffer.changes(to, text);
            }
            (Operation::Parameter(index), ..) => {
                format!("vmv.v.x\t{to}, {}", name(self.code.get(self.code.homes[index], SCRATCH)))
            }
            (Operation::LoadAhead { base, offset, width }, ..) => {
                self.code.load_ahead(base, offset, width);
                format!("vmv.v.x\t{to}, t0")
            }
            (Operation::IterationsLeft, ..) => format!("vmv.v.x\t{to}, {}", name(self.code.count)),
            (Operation::Copy, &[a], _) => {
                let (form, a) = self.operand(a, true);
                format!("vmv.v.{form}\t{to}, {a}")
            }
            (Operation::Binary(LaneOp::Sub), &[a, b], _) => self.binary(["sub", "rsub"].map(String::from), a, b, to),
            (Operation::Binary(op), &[a, b], _) => self.binary([op; 2].map(mnemonic), a, b, to),
            (Operation::Shift(op, count), &[a], _) => {
                let mnemonic = match op {
                    BinOp::Shl => "vsll",
                    BinOp::Shr => "vsrl",
                    _ => "vsra",
                };
                let (form, count) =
                    if count < 32 { ('i', count.to_string()) } else { ('x', self.word(count.into()).into()) };
                format!("{mnemonic}.v{form}\t{to}, {}, {count}", self.vector(a))
            }
            (Operation::Both, &[a, b], _) => format!("vmand.mm\t{to}, {}, {}", self.vector(a), self.vector(b)),
            (Operation::Either, &[a, b], _) => format!("vmor.mm\t{to}, {}, {}", self.vector(a), self.vector(b)),
            (Operation::AndNot, &[a, b], _) => format!("vmandn.mm\t{to}, {}, {}", self.vector(a), self.vector(b)),
            (Operation::Not, &[a], _) => format!("vmnot.m\t{to}, {}", self.vector(a)),
            (Operation::Select | Operation::Keep | Operation::Ones, operands, Some(mask)) => {
                let (form, yes) = operands.first().map_or(('i', "-1".into()), |&yes| self.operand(yes, true));
                let no = match operands.get(1) {
                    Some(&no) => self.vector(no),
                    None => self.splat(Uniform::Constant(0)),
                };
                format!("vmerge.v{form}m\t{to}, {no}, {yes}, {}", self.in_v0(mask))
            }
            _ => unreachable!("RVV has no {step:?}"),
        };
        self.code.buffer.defines(to, text);
    }

    /// The second mnemonic takes its operands the other way round.
    fn binary(&mut self, mnemonics: [String; 2], a: Vector, b: Vector, to: Temp) -> String {
        let is_swapped = self.uniform.contains_key(&a) && !self.uniform.contains_key(&b) && self.scalar(a).is_some();
        let (mnemonic, a, b) = if is_swapped { (&*mnemonics[1], b, a) } else { (&*mnemonics[0], a, b) };
        let (form, b) = self.operand(b, matches!(mnemonic, "add" | "rsub" | "and" | "or" | "xor" | "mseq" | "msgt"));
        format!("v{mnemonic}.v{form}\t{to}, {}, {b}", self.vector(a))
    }

    /// The letter for the form of a last operand, and that operand.
    fn operand(&mut self, vector: Vector, takes_immediate: bool) -> (char, String) {
        match self.uniform.get(&vector).copied() {
            Some(Uniform::Constant(constant @ -16..16)) if takes_immediate => ('i', constant.to_string()),
            _ if let Some(reg) = self.scalar(vector) => ('x', reg.into()),
            _ => ('v', self.vector(vector).to_string()),
        }
    }

    fn scalar(&mut self, vector: Vector) -> Option<&'static str> {
        match *self.uniform.get(&vector)? {
            Uniform::Constant(constant) => self.constant(constant),
            Uniform::Register(reg) => Some(reg),
        }
    }

    /// A register that holds the constant throughout, if one is left.
    fn constant(&mut self, constant: i64) -> Option<&'static str> {
        if constant != 0 && !self.constants.contains_key(&constant) {
            let reg = name(self.code.cheap_register()?);
            self.code.buffer.at_start(|buffer| buffer.reads(load_constant(reg, constant)));
            self.constants.insert(constant, reg);
        }
        Some(self.constants.get(&constant).unwrap_or(&"zero"))
    }

    /// A register that holds the constant for the next instruction.
    pub(super) fn word(&mut self, constant: i64) -> &'static str {
        self.constant(constant).unwrap_or_else(|| {
            self.code.buffer.reads(load_constant("t0", constant));
            "t0"
        })
    }

    pub(super) fn vector(&mut self, vector: Vector) -> Temp {
        self.code.temps[vector].unwrap_or_else(|| self.splat(self.uniform[&vector]))
    }

    fn splat(&mut self, uniform: Uniform) -> Temp {
        let (load, reg) = match uniform {
            Uniform::Constant(constant) => (load_constant("t0", constant), "t0"),
            Uniform::Register(reg) => (String::new(), reg),
        };
        let class = self.vectors();
        self.code.buffer.constant(&format!("{load}{reg}"), class, |to| format!("{load}\nvmv.v.x\t{to}, {reg}"))
    }

    fn vectors(&self) -> Class {
        Class { group: self.group as u32, ..SINGLE }
    }

    pub(super) fn fresh(&mut self) -> Temp {
        self.code.buffer.temp(self.vectors())
    }

    /// Brings a mask into `v0`.
    pub(super) fn in_v0(&mut self, mask: Vector) -> Temp {
        if let Some((_, temp)) = self.in_v0.filter(|known| known.0 == mask) {
            return temp;
        }
        let copy = self.code.buffer.temp(V0);
        emit!(self.code.buffer, copy => "vmv1r.v\t{copy}, {}", self.vector(mask));
        self.in_v0 = Some((mask, copy));
        copy
    }

    /// The number of each lane, from the first or from the last.
    fn numbers(&mut self, is_reversed: bool, to: Temp) {
        emit!(self.code.buffer, to => "vid.v\t{to}");
        if is_reversed {
            emit!(self.code.buffer, to => "addi\tt0, {}, -1\nvrsub.vx\t{to}, {to}, t0", self.lanes);
        }
    }

    /// The lanes are summed into one of twice their size, and that is added to a scalar.
    fn add_wide(&mut self, sign: Sign, total: Vector, terms: Vector) {
        let (sum, lane) = (self.sums[&total], self.code.plan.lane);
        let (terms, zero) = (self.vector(terms), self.splat(Uniform::Constant(0)));
        let wide = self.code.buffer.temp(SINGLE);
        self.code.buffer.changes(wide, format!("vwredsum{}.vs\t{wide}, {terms}, {zero}", unsigned(sign)));
        emit!(self.code.buffer, "vsetivli\tzero, 1, e{}, m1, ta, ma\nvmv.x.s\tt0, {wide}", 16 * lane);
        emit!(self.code.buffer, "add\t{sum}, {sum}, t0\nvsetvli\tzero, {}, {}", self.lanes, self.kind(lane));
    }

    fn across(&mut self, op: LaneOp, a: Vector, to: Temp) {
        let lanes = self.lanes;
        if let Some(&sum) = self.sums.get(&a) {
            self.code.buffer.at_start(|buffer| emit!(buffer, "li\t{sum}, 0"));
            emit!(self.code.buffer, to => "vsetivli\tzero, 1, e64, m1, ta, ma\nvmv.s.x\t{to}, {sum}");
            return emit!(self.code.buffer, "vsetvli\tzero, {lanes}, {}", self.kind(self.code.plan.lane));
        }
        let all = self.vector(a);
        let other = self.fresh();
        if op == LaneOp::Mul {
            // No instruction multiplies the lanes, so they slide down one by one.
            let left = name(self.code.count);
            emit!(self.code.buffer, other => "vmv.v.v\t{other}, {all}\nli\tt0, 1\nmv\t{left}, {lanes}");
            emit!(self.code.buffer, other => "1:\nvmv.x.s\tt1, {other}\nvslide1down.vx\t{other}, {other}, zero");
            emit!(self.code.buffer, to => "mul\tt0, t0, t1\naddi\t{left}, {left}, -1\nbnez\t{left}, 1b\nvmv.v.x\t{to}, t0");
        } else {
            let seed = if matches!(op, LaneOp::Add | LaneOp::Xor) { self.splat(Uniform::Constant(0)) } else { all };
            let name = if op == LaneOp::Add { "sum".into() } else { mnemonic(op) };
            self.code.buffer.changes(other, format!("vred{name}.vs\t{other}, {all}, {seed}"));
            self.code.buffer.changes(to, format!("vrgather.vi\t{to}, {other}, 0"));
        }
    }
}
