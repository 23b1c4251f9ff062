//! How large a region is, and what it holds.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values};
use prev_ir::{Dataflow, FuncId};
use prev_source::internal::deep;
use rayon::prelude::*;

/// Reads all functions in parallel. A large program does not fit the cache, so each walk through it is slow.
pub(crate) fn of_each<'a, T: Clone + Default + Send>(
    program: &'a Dataflow,
    read: impl Fn(FuncId, &'a Function) -> T + Sync,
) -> SecondaryMap<FuncId, T> {
    let found: Vec<(FuncId, T)> =
        Vec::from_iter(&program.functions).into_par_iter().map(|(id, it)| (id, read(id, it))).collect();
    found.into_iter().collect()
}

/// The number of instructions at any depth.
pub(crate) fn size(region: &Region) -> usize {
    let mut size = 0;
    region.walk(&mut |_| size += 1);
    size
}

/// Whether an instruction at any depth passes the test.
pub(crate) fn contains(region: &Region, test: &impl Fn(&Inst) -> bool) -> bool {
    region.insts.iter().any(|inst| test(inst) || inst.regions.iter().any(|inner| deep(|| contains(inner, test))))
}

pub(crate) fn has_loop(region: &Region) -> bool {
    contains(region, &|inst| inst.op == Op::Loop)
}

pub(crate) fn has_call(region: &Region) -> bool {
    contains(region, &|inst| inst.op.is_call())
}

pub(crate) fn calls(region: &Region, callee: FuncId) -> bool {
    contains(region, &|inst| inst.op == Op::Call(callee))
}

pub(crate) fn count_calls(region: &Region, callee: FuncId) -> usize {
    region.callees().into_iter().filter(|&called| called == callee).count()
}

/// A table that has its full size from the start, which is much quicker than growing it value by value.
pub(crate) fn table_for<T: Clone + Default>(values: &Values) -> SecondaryMap<Value, T> {
    let mut table = SecondaryMap::new();
    table.resize(values.count());
    table
}

/// How often each value is used.
pub(crate) fn count_uses(function: &Function) -> SecondaryMap<Value, u32> {
    let mut uses = table_for(&function.values);
    function.body.for_each_use(&mut |value| uses[value] += 1);
    uses
}

/// Whether it is a loop with only a few levels of loops inside. Studying a loop takes reading all of it, so studying
/// every level of a deep nest would take quadratic time, and the outer ones hardly ever run.
pub(crate) fn is_shallow_loop(inst: &Inst) -> bool {
    const MOST_LEVELS: usize = 12;
    fn is_within(inst: &Inst, levels: usize) -> bool {
        levels.checked_sub(usize::from(inst.op == Op::Loop)).is_some_and(|levels| {
            inst.inner().all(|inner| inner.regions.is_empty() || deep(|| is_within(inner, levels)))
        })
    }
    inst.op == Op::Loop && is_within(inst, MOST_LEVELS)
}
