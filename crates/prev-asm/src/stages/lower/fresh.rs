//! Finds the cells of a new block that need no zeroing, because the program writes them before it can read them.
//!
//! Nothing else can reach a new block, not even a call, until its address has been handed on.

use prev_ir::flow::{Inst, Op, Value, Values, Width};
use prev_ir::{BinOp, CELL, Runtime};
use smallvec::{SmallVec, smallvec};

/// How many instructions are looked at.
const REACH: usize = 64;

/// A bit for each cell of `block` that the instructions after its creation write first.
pub(super) fn written_first(values: &Values, block: Value, following: &[Inst]) -> u64 {
    let mut scan = Scan { values, pointers: smallvec![(block, 0)], budget: REACH };
    scan.insts(following, Progress::default()).written
}

#[derive(Clone, Copy, Default)]
struct Progress {
    written: u64,
    /// Whether the address is in memory, where any load or call may find it.
    escaped: bool,
    /// Whether the block may have been read.
    stopped: bool,
}

struct Scan<'a> {
    values: &'a Values,
    /// The values that point into the block, with their offsets.
    pointers: SmallVec<[(Value, i64); 8]>,
    budget: usize,
}

impl Scan<'_> {
    fn offset(&self, value: Value) -> Option<i64> {
        self.pointers.iter().find(|&&(pointer, _)| pointer == value).map(|&(_, offset)| offset)
    }

    fn any_points(&self, values: &[Value]) -> bool {
        values.iter().any(|&value| self.offset(value).is_some())
    }

    fn insts(&mut self, insts: &[Inst], mut progress: Progress) -> Progress {
        for inst in insts {
            if progress.stopped || self.budget == 0 {
                return Progress { stopped: true, ..progress };
            }
            self.budget -= 1;
            progress = self.inst(inst, progress);
        }
        progress
    }

    fn inst(&mut self, inst: &Inst, mut progress: Progress) -> Progress {
        let offset = inst.args.first().and_then(|&first| self.offset(first));
        let constant = inst.args.get(1).and_then(|&second| self.values.as_constant(second));
        match (inst.op, offset, constant) {
            (Op::Binary(BinOp::Add), Some(offset), Some(more)) => {
                self.pointers.push((inst.results[0], offset.wrapping_add(more)));
            }
            (Op::Store(width), ..) => {
                if let Some(offset @ 0..512) = offset.filter(|offset| width == Width::Cell && offset % CELL == 0) {
                    progress.written |= 1 << (offset / CELL);
                }
                progress.escaped |= self.offset(inst.args[1]).is_some();
            }
            _ if self.any_points(&inst.args) => progress.stopped = true,
            (Op::Load(_) | Op::Call(_) | Op::Runtime(_) | Op::Guard(Runtime::Exit), ..) => {
                progress.stopped = progress.escaped
            }
            (Op::Binary(_) | Op::Select | Op::Guard(_), ..) => {}
            (Op::If, ..) => {
                let [yes, no] = [0, 1].map(|arm| {
                    let after = self.insts(&inst.regions[arm].insts, progress);
                    Progress { stopped: after.stopped || self.any_points(&inst.regions[arm].yields), ..after }
                });
                let (escaped, stopped) = (yes.escaped || no.escaped, yes.stopped || no.stopped);
                progress = Progress { written: yes.written & no.written, escaped, stopped };
            }
            (Op::Switch | Op::Loop, ..) => progress.stopped = true,
        }
        progress
    }
}
