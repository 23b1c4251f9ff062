//! Vector loads and stores. Strided ones go element by element.

use prev_vector::plan::{Layout, Place, Pointer};

use super::super::text::quad;
use super::operations::suffix;
use super::{Avx, extension};
use crate::stages::vector::{Temp, emit};

/// QEMU 7.2 takes this register, as the index of a gather, for no index at all.
const NO_INDEX: u32 = 4;

/// Whether `rax` can be the index of a pointer.
fn is_scale(stride: i64) -> bool {
    matches!(stride, 1 | 2 | 4 | 8)
}

impl Avx<'_> {
    /// Goes on by so many iterations.
    pub(super) fn advance(&mut self, iterations: i64) {
        for (pointer, &reg) in self.code.plan.pointers.iter().zip(&self.code.pointers) {
            if pointer.stride != 0 && !is_scale(pointer.stride) {
                self.code.changed |= reg;
                emit!(self.code.buffer, "addq\t${}, {}", iterations * pointer.stride, quad(reg));
            }
        }
        emit!(self.code.buffer, "addq\t${iterations}, %rax");
    }

    /// The address of a lane's element.
    fn element(&self, place: Place, lane: i64) -> String {
        let Pointer { stride, is_reversed, .. } = self.code.plan.pointers[place.pointer];
        let iteration = self.ahead + if is_reversed { self.lanes() - 1 - lane } else { lane };
        let offset = i64::from(place.offset) + iteration * stride;
        let base = quad(self.code.pointers[place.pointer]);
        if is_scale(stride) { format!("{offset}({base},%rax,{stride})") } else { format!("{offset}({base})") }
    }

    fn move_of_lanes(&self) -> String {
        if self.is_wide { format!("vmovdqu{}", 8 * self.code.plan.lane) } else { "vmovdqu".into() }
    }

    pub(super) fn load(&mut self, place: Place, index: &[Temp], mask: Option<Temp>, to: Temp) {
        let (from, lane) = (suffix(place.width.bytes()), suffix(self.code.plan.lane));
        let widening = format!("vpmov{}x{from}{lane}", extension(place.width));
        let mnemonic = if from == lane { self.move_of_lanes() } else { widening };
        let under = mask.map(|mask| format!("{{{mask}}}{{z}}")).unwrap_or_default();
        match place.layout {
            Layout::Consecutive => emit!(self.code.buffer, to => "{mnemonic}\t{}, {to}{under}", self.element(place, 0)),
            Layout::Strided => self.load_strided(place, to),
            Layout::Indexed(scale) => self.gather(place, index[0], scale, mask, to),
        }
    }

    /// Fills blocks of 16 bytes, and joins them.
    fn load_strided(&mut self, place: Place, to: Temp) {
        let size = suffix(self.code.plan.lane);
        let per_block = 16 / self.code.plan.lane;
        for number in 0..self.lanes() / per_block {
            let first = number * per_block;
            let block = if number == 0 { to } else { self.code.buffer.temp(self.vectors()) };
            emit!(self.code.buffer, block => "vmov{size}\t{}, {block:#}", self.element(place, first));
            for at in 1..per_block {
                let element = self.element(place, first + at);
                emit!(self.code.buffer, block => "vpinsr{size}\t${at}, {element}, {block:#}, {block:#}");
            }
            if number > 0 {
                let insert = if self.is_wide { "vinserti32x4" } else { "vinserti128" };
                emit!(self.code.buffer, to => "{insert}\t${number}, {block:#}, {to}, {to}");
            }
        }
    }

    /// The instruction clears its mask, and waits for the old contents of its result.
    fn gather(&mut self, place: Place, index: Temp, scale: u8, given: Option<Temp>, to: Temp) {
        let size = suffix(self.code.plan.lane);
        let zero = self.constant(8, |_| 0);
        let mask = self.code.buffer.temp(self.masks());
        match given {
            Some(given) if self.is_wide => emit!(self.code.buffer, mask => "kmovq\t{given}, {mask}"),
            Some(given) => emit!(self.code.buffer, mask => "vmovaps\t{given}, {mask}"),
            None => emit!(self.code.buffer, mask => "vpcmpeq{size}\t{zero}, {zero}, {mask}"),
        }
        emit!(self.code.buffer, to => "vmovaps\t{zero}, {to}");
        self.code.buffer.forbid(index, NO_INDEX);
        let address = format!("{}({},{index},{scale})", place.offset, quad(self.code.pointers[place.pointer]));
        let operands =
            if self.is_wide { format!("{address}, {to}{{{mask}}}") } else { format!("{mask}, {address}, {to}") };
        self.code.buffer.changes(to, format!("vpgather{size}{size}\t{operands}"));
    }

    pub(super) fn store(&mut self, place: Place, value: Temp, mask: Option<Temp>) {
        let (lane, size) = (self.code.plan.lane, place.width.bytes());
        let address = self.element(place, 0);
        let under = mask.map(|mask| format!("{{{mask}}}")).unwrap_or_default();
        if place.layout == Layout::Strided {
            self.store_strided(place, value);
        } else if size == lane {
            emit!(self.code.buffer, "{}\t{value}, {address}{under}", self.move_of_lanes());
        } else if self.is_wide {
            emit!(self.code.buffer, "vpmov{}{}\t{value}, {address}{under}", suffix(lane), suffix(size));
        } else {
            // The low bytes of the lanes in each half move to its start, and the halves are joined.
            let order = self.constant(1, |byte| (byte % 16 / size * lane + byte % size) % 16);
            let packed = self.computed(format!("vpshufb\t{order}, {value}"));
            let upper = self.computed_low(format!("vextracti128\t$1, {packed}"));
            let (join, store) = match 16 / lane * size {
                2 => ("vpunpcklwd", "vmovd"),
                4 => ("vpunpckldq", "vmovq"),
                _ => ("vpunpcklqdq", "vmovdqu"),
            };
            let joined = self.computed_low(format!("{join}\t{upper:#}, {packed:#}"));
            emit!(self.code.buffer, "{store}\t{joined:#}, {address}");
        }
    }

    fn store_strided(&mut self, place: Place, value: Temp) {
        let (lane, size) = (self.code.plan.lane, place.width.bytes());
        let extract = if self.is_wide { "vextracti32x4" } else { "vextracti128" };
        for number in 0..self.lanes() * lane / 16 {
            let block = if number == 0 { value } else { self.computed_low(format!("{extract}\t${number}, {value}")) };
            for at in 0..16 / lane {
                let instruction = match (size, at) {
                    (4 | 8, 0) => format!("vmov{}\t", suffix(size)),
                    (8, _) => "vmovhps\t".into(),
                    _ => format!("vpextr{}\t${}, ", suffix(size), at * lane / size),
                };
                emit!(self.code.buffer, "{instruction}{block:#}, {}", self.element(place, number * 16 / lane + at));
            }
        }
    }
}
