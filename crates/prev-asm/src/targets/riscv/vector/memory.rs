//! Vector loads and stores, and the bases that move along with the rounds.

use prev_ir::BinOp;
use prev_ir::flow::Width;
use prev_ir::flow::lanes::{Operation, Step, Vector};

use super::super::text::name;
use super::super::{IMMEDIATES, SPEC};
use super::code::{Arg, Code, SCRATCH};

/// A base that each round moves by `pitch` bytes.
pub(super) struct Walk {
    base: &'static str,
    pitch: i64,
    /// It points to the element of the last of the rounds at hand.
    starts_last: bool,
    /// The register that holds the bytes for a vector of rounds.
    step: &'static str,
}

pub(super) fn descends(step: &Step) -> bool {
    matches!(step.operation, Operation::Load(stream) | Operation::Store(stream, _) if stream.descends)
}

impl Code<'_> {
    /// Points each base to the element of the first lane.
    pub(super) fn aim_bases(&mut self) -> Option<()> {
        for step in &self.plan.rounds {
            let (base, pitch, starts_last) = match step.operation {
                Operation::Load(it) | Operation::Store(it, _) => {
                    (it.base, it.width.bytes() * if it.descends { -1 } else { 1 }, it.descends)
                }
                Operation::LoadApart(it) | Operation::StoreApart(it, _) => {
                    (it.base, it.pitch.into(), self.plan.is_reversed)
                }
                _ => continue,
            };
            let base = SPEC.own_convention.args[base];
            self.changed |= base;
            let base = name(base);
            if let Some(walk) = self.walks.iter().find(|walk| walk.base == base) {
                ((walk.pitch, walk.starts_last) == (pitch, starts_last)).then_some(())?;
                continue;
            }
            let known = self.walks.iter().find(|walk| walk.pitch == pitch).map(|walk| walk.step);
            let step = match known.or((pitch == 1).then_some(self.lanes)) {
                Some(step) => step,
                None => {
                    let step = name(self.spare()?);
                    self.text(match pitch > 0 && pitch.count_ones() == 1 {
                        true => format!("slli\t{step}, {}, {}", self.lanes, pitch.ilog2()),
                        false => format!("li\t{step}, {pitch}\n\tmul\t{step}, {step}, {}", self.lanes),
                    });
                    step
                }
            };
            if starts_last {
                self.text(format!(
                    "li\t{SCRATCH}, {pitch}\n\tadd\t{base}, {base}, {step}\n\tsub\t{base}, {base}, {SCRATCH}"
                ));
            }
            self.walks.push(Walk { base, pitch, starts_last, step });
        }
        Some(())
    }

    pub(super) fn move_bases(&mut self) {
        for (base, step) in self.walks.iter().map(|walk| (walk.base, walk.step)).collect::<Vec<_>>() {
            self.text(format!("add\t{base}, {base}, {step}"));
        }
    }

    pub(super) fn access(&mut self, operation: Operation, to: &Arg) -> Option<()> {
        let lane_bits = 8 * self.plan.lane;
        let (kind, (base, offset, width, mask), further) = match operation {
            Operation::Load(it) | Operation::Store(it, _) => ("e", (it.base, it.offset, it.width, it.mask), None),
            Operation::LoadApart(it) | Operation::StoreApart(it, _) => {
                let pitch = self.constant(i64::from(it.pitch) * if self.plan.is_reversed { -1 } else { 1 })?;
                ("se", (it.base, it.offset, it.width, it.mask), Some(pitch.into()))
            }
            Operation::Gather(it) | Operation::Scatter(it, _) => {
                let (index, distances) = (self.vector(it.index), self.fresh(false));
                self.shift(BinOp::Shl, index, it.scale.ilog2(), &distances);
                // Of two lanes that write to one place, the later has to win.
                (
                    if matches!(operation, Operation::Gather(_)) { "uxei" } else { "oxei" },
                    (it.base, it.offset, it.width, it.mask),
                    Some(distances),
                )
            }
            _ => return None,
        };
        // An indexed access takes the size of its elements from the type of vectors, and names that of its distances.
        let (is_indexed, is_narrow) = (kind.ends_with('i'), width.bytes() < self.plan.lane);
        let bits = if is_indexed { lane_bits } else { 8 * width.bytes() };
        let (direction, elements) = match operation {
            Operation::Store(_, value) | Operation::StoreApart(_, value) | Operation::Scatter(_, value) => {
                ('s', self.truncated(value, width))
            }
            _ if is_narrow => ('l', self.fresh(false)),
            _ => ('l', to.clone()),
        };
        if direction == 'l' && is_indexed && is_narrow {
            self.set_size(width.bytes());
        }
        let place = self.place(base, offset);
        self.reads(
            format!("v{direction}{kind}{bits}.v"),
            [elements.clone(), place].into_iter().chain(further).chain(self.under(mask, "v0.t")),
        );
        if is_narrow && (is_indexed || direction == 's') {
            self.set_size(self.plan.lane);
        }
        if is_narrow && direction == 'l' {
            let sign = if width.is_signed() { 's' } else { 'z' };
            self.reads(format!("v{sign}ext.vf{}", self.plan.lane / width.bytes()), [to.clone(), elements]);
        }
        Some(())
    }

    fn set_size(&mut self, bytes: i64) {
        self.text(format!("vsetvli\tzero, zero, {}", self.kind(bytes)));
    }

    /// Halves the elements until they have this width, and leaves the type of vectors at that.
    fn truncated(&mut self, value: Vector, width: Width) -> Arg {
        let sizes =
            [4, 2, 1].into_iter().filter(|size| (width.bytes()..self.plan.lane).contains(size)).collect::<Vec<_>>();
        sizes.into_iter().fold(self.vector(value), |wide, size| {
            let narrow = self.fresh(false);
            self.set_size(size);
            self.reads("vnsrl.wi", [narrow.clone(), wide, "0".into()]);
            narrow
        })
    }

    fn place(&mut self, base: usize, offset: i32) -> Arg {
        let base = name(SPEC.own_convention.args[base]);
        match offset {
            0 => return format!("({base})").into(),
            _ if IMMEDIATES.contains(&offset.into()) => self.text(format!("addi\t{SCRATCH}, {base}, {offset}")),
            _ => self.text(format!("li\t{SCRATCH}, {offset}\n\tadd\t{SCRATCH}, {SCRATCH}, {base}")),
        }
        format!("({SCRATCH})").into()
    }
}
