//! The registers that the allocator may hand out.

use crate::shared::error::Refusal;
use crate::shared::machine::Spec;
use crate::shared::mir::{Reg, RegSet};

pub(crate) struct Pool {
    /// Those that calls may change, cheapest first.
    pub(crate) caller_saved: &'static [Reg],
    pub(crate) callee_saved: &'static [Reg],
    /// Both of those.
    pub(crate) all: RegSet,
}

impl Pool {
    /// At most `limit` of the target's registers, of which a third survive calls.
    pub(crate) fn new(spec: &Spec, limit: usize) -> Result<Pool, Refusal> {
        if limit < Pool::least(spec) {
            return Err(Refusal::TooFewRegisters(Pool::least(spec)));
        }
        let first = |regs: &'static [Reg], count: usize| &regs[..count.min(regs.len())];
        let caller_saved = first(spec.caller_saved, limit - limit / 3);
        let callee_saved = first(spec.callee_saved, limit - caller_saved.len());
        Ok(Pool {
            caller_saved,
            callee_saved,
            all: spec.allocatable & (RegSet::of(caller_saved) | RegSet::of(callee_saved)),
        })
    }

    /// A select reads four operands at once, and one of them may be an address with a base and an index.
    pub(crate) fn least(spec: &Spec) -> usize {
        4 + usize::from(spec.rich_addresses)
    }
}
