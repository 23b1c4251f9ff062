//! Vector loads and stores, and the pointers that move along with the iterations.

use prev_vector::plan::{Layout, Operation, Place, Step};

use super::super::IMMEDIATES;
use super::super::text::name;
use super::Rvv;
use crate::stages::vector::{Temp, emit};

impl Rvv<'_> {
    /// Computes how far a vector of iterations moves each pointer.
    pub(super) fn compute_steps(&mut self) {
        let lanes = self.lanes;
        self.steps.insert(1, lanes);
        for stride in self.code.plan.pointers.iter().map(|pointer| pointer.stride) {
            if stride == 0 || self.steps.contains_key(&stride) {
                continue;
            }
            let step = name(self.code.register());
            self.steps.insert(stride, step);
            if stride > 0 && stride.count_ones() == 1 {
                emit!(self.code.buffer, "slli\t{step}, {lanes}, {}", stride.ilog2());
            } else {
                emit!(self.code.buffer, "li\t{step}, {stride}\nmul\t{step}, {step}, {lanes}");
            }
        }
    }

    /// Points each to the element of the first lane.
    pub(super) fn aim_pointers(&mut self) {
        for (pointer, &reg) in self.code.plan.pointers.iter().zip(&self.code.pointers) {
            if pointer.is_reversed {
                let reg = name(reg);
                let step = self.steps[&pointer.stride];
                emit!(self.code.buffer, "li\tt0, {}\nadd\t{reg}, {reg}, {step}\nsub\t{reg}, {reg}, t0", pointer.stride);
            }
        }
    }

    pub(super) fn move_pointers(&mut self) {
        for (pointer, &reg) in self.code.plan.pointers.iter().zip(&self.code.pointers) {
            if let Some(step) = self.steps.get(&pointer.stride) {
                self.code.changed |= reg;
                emit!(self.code.buffer, "add\t{0}, {0}, {step}", name(reg));
            }
        }
    }

    pub(super) fn access(&mut self, step: &Step, place: Place, to: Temp) {
        let (lane, size) = (self.code.plan.lane, place.width.bytes());
        let is_load = matches!(step.operation, Operation::Load(_));
        let is_narrow = size < lane;
        let (kind, further) = match place.layout {
            Layout::Consecutive => (format!("e{}", 8 * size), String::new()),
            Layout::Strided => {
                let stride = self.code.plan.pointers[place.pointer].stride;
                let stride = self.word(if self.code.plan.is_reversed { -stride } else { stride });
                (format!("se{}", 8 * size), format!(", {stride}"))
            }
            // It names the size of its distances. Of two lanes that write to one place, the later has to win.
            Layout::Indexed(scale) => {
                let distances = self.fresh();
                let index = self.vector(step.operands[0]);
                emit!(self.code.buffer, distances => "vsll.vi\t{distances}, {index}, {}", scale.ilog2());
                (format!("{}xei{}", if is_load { 'u' } else { 'o' }, 8 * lane), format!(", {distances}"))
            }
        };
        let mask = step.mask.map(|mask| format!(", {}.t", self.in_v0(mask))).unwrap_or_default();
        let operands = format!("({}){further}{mask}", self.address(place));

        // An indexed access takes the size of its elements from the type of vectors.
        let changes_type = is_narrow && (!is_load || matches!(place.layout, Layout::Indexed(_)));
        let mut elements = if is_load && is_narrow { self.fresh() } else { to };
        if is_load {
            if changes_type {
                self.set_size(size);
            }
            self.code.buffer.changes(elements, format!("vl{kind}.v\t{elements}, {operands}"));
        } else {
            elements = self.vector(step.operands[step.operands.len() - 1]);
            for power in (size.ilog2()..lane.ilog2()).rev() {
                let halves = self.fresh();
                self.set_size(1 << power);
                self.code.buffer.changes(halves, format!("vnsrl.wi\t{halves}, {elements}, 0"));
                elements = halves;
            }
            emit!(self.code.buffer, "vs{kind}.v\t{elements}, {operands}");
        }
        if changes_type {
            self.set_size(lane);
        }
        if is_load && is_narrow {
            let sign = if place.width.is_signed() { 's' } else { 'z' };
            self.code.buffer.changes(to, format!("v{sign}ext.vf{}\t{to}, {elements}", lane / size));
        }
    }

    fn set_size(&mut self, bytes: i64) {
        emit!(self.code.buffer, "vsetvli\tzero, zero, {}", self.kind(bytes));
    }

    /// The register with the address of the first lane's element.
    fn address(&mut self, Place { pointer, offset, .. }: Place) -> &'static str {
        let base = name(self.code.pointers[pointer]);
        match offset {
            0 => return base,
            _ if IMMEDIATES.contains(&offset.into()) => emit!(self.code.buffer, "addi\tt1, {base}, {offset}"),
            _ => emit!(self.code.buffer, "li\tt1, {offset}\nadd\tt1, t1, {base}"),
        }
        "t1"
    }
}
