//! Chooses what becomes of each nest, from the outermost loop inwards. The first that is legal and pays is taken:
//!
//! | Nest | Step |
//! |---|---|
//! | Its innermost loop is short enough for `flatten` | One kernel for the whole nest; or else that loop is unrolled fully |
//! | Two levels, of which the outer walks along memory | Interchange, or tiles. The new loops are then looked at in turn |
//! | Two levels, whose columns walk through one array | Unroll-and-jam |
//! | Outer loops that only run the innermost | One kernel for the whole nest |
//! | An innermost loop | A kernel; in pieces if it passes a cell that it reads; and one more for a likely case |
//!
//! [`legality`](crate::analysis::nest::legality) says what is legal, [`cost`](super::cost) what pays, and the [`steps`](super::steps) write the code. The steps that
//! make new loops are the pass `interchange`, and the kernels are the pass `vectorise`, so that the code is tidied between.
//!
//! Needs: `alias`; `bounds` for narrow lanes; `hoist`. It goes before `select`, `carry` and `divide`, which hide what it reads.

mod kernels;
mod reshape;

use prev_ir::flow::{Inst, Op};
use prev_source::internal::deep;

pub(crate) use kernels::vectorise;
pub(crate) use reshape::reshape;

use crate::analysis::measure::has_loop;

fn is_nest(inst: &Inst) -> bool {
    inst.op == Op::Loop && has_loop(&inst.regions[0])
}

/// A quick look at whether a nest has at most three levels, and its outer ones neither store nor call.
fn is_perfect(nest: &Inst) -> bool {
    fn has_levels(inst: &Inst, most: usize) -> bool {
        let most = most - usize::from(inst.op == Op::Loop);
        let mut with_loops = inst.inner().filter(|it| it.op == Op::Loop || it.regions.iter().any(has_loop));
        match (with_loops.next(), with_loops.next()) {
            (None, _) => true,
            (Some(inner), None) => {
                let only_computes = inst.inner().all(|it| it.op.is_pure() || !it.regions.is_empty());
                most > 0 && only_computes && deep(|| has_levels(inner, most))
            }
            _ => false,
        }
    }
    has_levels(nest, 3)
}
