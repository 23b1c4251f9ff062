//! What passes need for changing regions. This file has the traversals that rebuild them.

mod build;
mod builder;
mod copy;
mod substitution;

use prev_ir::flow::{Function, Inst, Region};
use prev_ir::{Dataflow, FuncId};
use prev_source::internal::deep;
use rayon::prelude::*;

pub(crate) use build::{
    Branch, add_loop_param, define_as, do_while, fresh_like, fresh_values, if_else, store, while_loop,
};
pub(crate) use builder::Builder;
pub(crate) use copy::{Copier, append_iterations};
pub(crate) use substitution::Substitution;

use crate::analysis::measure::is_shallow_loop;

/// Changes all functions in parallel, and gives what `change` gives for each.
pub(crate) fn for_each_function<'a, T: Send>(
    program: &'a mut Dataflow,
    change: impl Fn(FuncId, &'a mut Function) -> T + Sync,
) -> Vec<T> {
    Vec::from_iter(&mut program.functions).into_par_iter().map(|(id, function)| change(id, function)).collect()
}

/// Visits every region at any depth, inner ones first.
pub(crate) fn for_each_region(region: &mut Region, visit: &mut impl FnMut(&mut Region)) {
    for inst in &mut region.insts {
        inst.regions.iter_mut().for_each(|inner| deep(|| for_each_region(inner, visit)));
    }
    visit(region);
}

/// Replaces each instruction that `wanted` picks by what `replace` appends, inner ones first.
pub(crate) fn replace_each(
    region: &mut Region,
    wanted: impl Fn(&Inst) -> bool,
    mut replace: impl FnMut(Inst, &mut Vec<Inst>),
) {
    for_each_region(region, &mut |region| {
        if region.insts.iter().any(&wanted) {
            for inst in region.take_insts() {
                if wanted(&inst) { replace(inst, &mut region.insts) } else { region.insts.push(inst) }
            }
        }
    });
}

/// Replaces each [shallow](is_shallow_loop) loop by what `replace` appends, inner ones first.
pub(crate) fn replace_loops(region: &mut Region, replace: impl FnMut(Inst, &mut Vec<Inst>)) {
    replace_each(region, is_shallow_loop, replace);
}

/// Keeps the items whose entry in `keep` is true.
pub(crate) fn retain_by<C: Default + IntoIterator + FromIterator<C::Item>>(items: &mut C, keep: &[bool]) {
    *items = std::mem::take(items).into_iter().zip(keep).filter_map(|(item, &keep)| keep.then_some(item)).collect();
}

/// Adds an item to a list that holds only the latest few.
pub(crate) fn push_bounded<T>(list: &mut Vec<T>, item: T, capacity: usize) {
    if list.len() == capacity {
        list.remove(0);
    }
    list.push(item);
}
