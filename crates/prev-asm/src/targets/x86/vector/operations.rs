//! The instructions for each step of a plan.

use prev_ir::BinOp;
use prev_vector::plan::{Kind, LaneOp, Operation, Sign, Step, Vector};

use super::super::text::quad;
use super::Avx;
use crate::shared::mir::Reg;
use crate::stages::vector::{Temp, emit};

/// The letter with which a vector instruction names lanes of this many bytes.
pub(super) fn suffix(bytes: i64) -> char {
    ['b', 'w', 'd', 'q'][bytes.ilog2() as usize]
}

impl Avx<'_> {
    /// `skip` is the label of the `EndIf` that is to come.
    pub(super) fn step(&mut self, step: &Step, skip: &mut String) {
        let (plan, lanes) = (self.code.plan, self.lanes());
        let mask = step.mask.map(|mask| self.vector(mask));
        let known = match step.operation {
            Operation::Constant(constant) => Some(self.constant(step.lane, |_| constant)),
            Operation::LaneCount => Some(self.constant(step.lane, |_| lanes)),
            Operation::LaneNumbers if plan.is_reversed => Some(self.constant(step.lane, |index| lanes - 1 - index)),
            Operation::LaneNumbers => Some(self.constant(step.lane, |index| index)),
            Operation::Ones if !self.is_wide => mask,
            _ => None,
        };
        if known.is_some() {
            self.code.temps[step.result] = known;
            return;
        }
        let class = if plan.vectors[step.result] == Kind::Mask { self.masks() } else { self.vectors() };
        let to = self.code.result(step.result, class);
        let operands: Vec<Temp> = step.operands.iter().map(|&operand| self.vector(operand)).collect();
        let size = suffix(step.lane);
        let text = match (step.operation, &operands[..], mask) {
            (Operation::Load(place), ..) => return self.load(place, &operands, mask, to),
            (Operation::Store(place), &[value], _) => return self.store(place, value, mask),
            (Operation::IfAny, _, Some(mask)) => {
                *skip = self.code.label("none");
                return emit!(self.code.buffer, "vptest\t{mask}, {mask}\nje\t{skip}");
            }
            (Operation::EndIf, ..) => return emit!(self.code.buffer, "{skip}:"),
            (Operation::Parameter(index), ..) => {
                let word = self.code.get(self.code.homes[index], self.code.scratch);
                self.broadcast(word, to)
            }
            (Operation::LoadAhead { base, offset, width }, ..) if width.bytes() >= step.lane => {
                let base = self.code.get(self.code.homes[base], self.code.scratch);
                format!("vpbroadcast{size}\t{offset}({}), {to}", quad(base))
            }
            (Operation::LoadAhead { base, offset, width }, ..) => {
                self.code.load_ahead(base, offset, width);
                self.broadcast(self.code.scratch, to)
            }
            (Operation::IterationsLeft, ..) => self.broadcast(self.code.count, to),
            (Operation::Select, &[yes, no], Some(mask)) if self.is_wide => {
                format!("vpblendm{size}\t{yes}, {no}, {to}{{{mask}}}")
            }
            (Operation::Select, &[yes, no], Some(mask)) => format!("vpblendvb\t{mask}, {yes}, {no}, {to}"),
            (Operation::Keep, &[yes], Some(mask)) if self.is_wide => {
                format!("vmovdqu{}\t{yes}, {to}{{{mask}}}{{z}}", 8 * step.lane)
            }
            (Operation::Keep, &[yes], Some(mask)) => format!("vpand\t{yes}, {mask}, {to}"),
            (Operation::Ones, _, Some(mask)) => format!("vpmovm2{size}\t{mask}, {to}"),
            (Operation::AndNot, &[a, b], _) => format!("{}\t{a}, {b}, {to}", self.on_masks("andn")),
            (operation, &[a], _) => format!("{}, {to}", self.unary(operation, step.lane, a)),
            (operation, &[a, b], _) => format!("{}\t{b}, {a}, {to}", self.binary(operation, size)),
            _ => unreachable!("AVX has no {step:?}"),
        };
        self.code.buffer.defines(to, text);
    }

    /// The instruction, but for its result.
    fn unary(&mut self, operation: Operation, lane: i64, a: Temp) -> String {
        let size = suffix(lane);
        match operation {
            Operation::Copy => format!("vmovaps\t{a}"),
            Operation::Abs => format!("vpabs{size}\t{a}"),
            Operation::Shift(BinOp::Sar, count) => format!("vpsra{size}\t${count}, {a}"),
            Operation::Shift(BinOp::Shr, count) => format!("vpsrl{size}\t${count}, {a}"),
            Operation::Shift(_, count) => format!("vpsll{size}\t${count}, {a}"),
            Operation::Not if self.is_wide => format!("{}\t{a}", self.on_masks("not")),
            Operation::Not => format!("vpxor\t{}, {a}", self.constant(8, |_| -1)),
            Operation::AddNeighbours if lane == 1 => format!("vpsadbw\t{}, {a}", self.constant(8, |_| 0)),
            Operation::AddNeighbours => format!("vpmaddwd\t{}, {a}", self.constant(2, |_| 1)),
            Operation::Swap(32) => format!("vshufi64x2\t$0x4e, {a}, {a}"),
            Operation::Swap(16) if self.is_wide => format!("vshufi64x2\t$0xb1, {a}, {a}"),
            Operation::Swap(16) => format!("vpermq\t$0x4e, {a}"),
            Operation::Swap(bytes) => format!("vpalignr\t${bytes}, {a}, {a}"),
            // First the lanes within each 16 bytes, and then those blocks.
            Operation::Reverse => {
                let order = self.constant(1, |byte| 16 - lane - byte % 16 / lane * lane + byte % lane);
                let b = self.computed(format!("vpshufb\t{order}, {a}"));
                if self.is_wide { format!("vshufi64x2\t$0x1b, {b}, {b}") } else { format!("vpermq\t$0x4e, {b}") }
            }
            _ => unreachable!("AVX has no {operation:?}"),
        }
    }

    /// The mnemonic.
    fn binary(&self, operation: Operation, size: char) -> String {
        let whole = if self.is_wide { "q" } else { "" };
        let letter = |sign| if sign == Sign::Signed { 's' } else { 'u' };
        match operation {
            Operation::Binary(LaneOp::Add) => format!("vpadd{size}"),
            Operation::Binary(LaneOp::Sub) => format!("vpsub{size}"),
            Operation::Binary(LaneOp::Mul) => format!("vpmull{size}"),
            Operation::Binary(LaneOp::MulHigh) => format!("vpmulhu{size}"),
            Operation::Binary(LaneOp::MulHalves(Sign::Signed)) => "vpmuldq".into(),
            Operation::Binary(LaneOp::MulHalves(Sign::Unsigned)) => "vpmuludq".into(),
            Operation::Binary(LaneOp::And) => format!("vpand{whole}"),
            Operation::Binary(LaneOp::Or) => format!("vpor{whole}"),
            Operation::Binary(LaneOp::Xor) => format!("vpxor{whole}"),
            Operation::Binary(LaneOp::Min(sign)) => format!("vpmin{}{size}", letter(sign)),
            Operation::Binary(LaneOp::Max(sign)) => format!("vpmax{}{size}", letter(sign)),
            Operation::Equal => format!("vpcmpeq{size}"),
            Operation::Greater(Sign::Signed) => format!("vpcmpgt{size}"),
            Operation::Greater(Sign::Unsigned) => format!("vpcmpnleu{size}"),
            Operation::Both => self.on_masks("and"),
            Operation::Either => self.on_masks("or"),
            _ => unreachable!("AVX has no {operation:?}"),
        }
    }

    fn on_masks(&self, name: &str) -> String {
        if self.is_wide { format!("k{name}{}", suffix(self.lanes() / 8)) } else { format!("vp{name}") }
    }

    /// Gives the last of two instructions.
    fn broadcast(&mut self, word: Reg, to: Temp) -> String {
        let low = self.computed_low(format!("vmovq\t{}", quad(word)));
        format!("vpbroadcast{}\t{low:#}, {to}", suffix(self.code.plan.lane))
    }

    pub(super) fn vector(&self, vector: Vector) -> Temp {
        self.code.temps[vector].expect("a step comes after those of its operands")
    }

    /// Completes an instruction with a new temp for its result.
    pub(super) fn computed(&mut self, text: String) -> Temp {
        let to = self.code.buffer.temp(self.vectors());
        emit!(self.code.buffer, to => "{text}, {to}");
        to
    }

    /// The same for a result of 16 bytes.
    pub(super) fn computed_low(&mut self, text: String) -> Temp {
        let to = self.code.buffer.temp(self.vectors());
        emit!(self.code.buffer, to => "{text}, {to:#}");
        to
    }

    /// A constant whose lanes have this many bytes.
    pub(super) fn constant(&mut self, lane: i64, value_of: impl Fn(i64) -> i64) -> Temp {
        let values = (0..self.code.plan.unit.bytes / lane).map(value_of);
        let bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes().into_iter().take(lane as usize)).collect();
        let words: Vec<String> = bytes.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word).to_string()).collect();
        let is_uniform = words.iter().all(|word| *word == words[0]);
        let (mnemonic, data) =
            if is_uniform { ("vpbroadcastq", words[0].clone()) } else { ("vmovups", words.join(", ")) };
        let class = self.vectors();
        self.code.buffer.constant(&data, class, |to| {
            format!(".pushsection\t.rodata\n.balign\t8\n9:\n.quad\t{data}\n.popsection\n{mnemonic}\t9b(%rip), {to}")
        })
    }
}
