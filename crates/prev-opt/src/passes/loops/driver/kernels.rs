//! The choice of the loops that get kernels.

use cranelift_entity::EntityRef;
use prev_ir::flow::{Effects, Function, Inst, Op, Values};
use prev_ir::{Dataflow, FuncId};

use super::{is_nest, is_perfect};
use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, has_loop, size};
use crate::analysis::nest::Obstacle;
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use crate::edit::define_as;
use crate::passes::loops::cost::{self, NO_VECTORS};
use crate::passes::loops::steps::vectorise::{Setting, Vectorised};

/// The most instructions of a nest that gets a kernel.
const LARGEST: usize = 300;

/// The pass `vectorise`.
pub(crate) fn vectorise(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let count = program.functions.len();
    let mut changes = Changes::new();
    for (caller, kernels) in
        cache.change_each(program, |function, context| vectorise_function(function, count, context))
    {
        if kernels.is_empty() {
            continue;
        }
        changes.push((caller, Changed::Yes));
        // Each function has numbered its kernels as if it were the only one.
        let earlier = program.functions.len() - count;
        program.functions[caller].body.walk_mut(&mut |inst| match &mut inst.op {
            Op::Call(callee) if callee.index() >= count => *callee = FuncId::new(callee.index() + earlier),
            _ => {}
        });
        for kernel in kernels {
            let mut effects = Effects::default();
            kernel.body.walk(&mut |inst| {
                if inst.op.is_access() {
                    effects.add(&cache.memory.effects(inst));
                }
            });
            let name = format!("{}.vectors", program.functions[caller].name);
            cache.add_function(program, Function { name, ..kernel }, effects);
        }
    }
    changes
}

/// Gives the kernels, which the function calls by the numbers from `first_kernel` on.
fn vectorise_function(function: &mut Function, first_kernel: usize, context: &Context) -> Vec<Function> {
    let is_candidate = |inst: &Inst, _: &Values| match inst.op {
        Op::Loop if has_loop(&inst.regions[0]) => context.options.has_vectors() && is_perfect(inst),
        Op::Loop => context.options.has_vectors() || context.options.remarks || cost::may_suit_words(&inst.regions[0]),
        _ => false,
    };
    let mut kernels = Vec::new();
    if !contains(&function.body, &|inst| is_candidate(inst, &function.values)) {
        return kernels;
    }
    let mut budget = context.budget(function);
    let setting = Setting { context, slots: &function.slots };
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.rewrite_outer_first(&mut function.body, &is_candidate, &mut |facts, nest, out| {
        let growth = |it: &Vectorised| {
            it.code.0.iter().map(|inst| 1 + inst.regions.iter().map(size).sum::<usize>()).sum::<usize>()
        };
        let afforded = kernels_for(nest, setting, first_kernel + kernels.len(), facts).and_then(|it| {
            let growth = growth(&it).saturating_sub(size(&nest.regions[0])) / 2;
            if budget.spend(growth) { Ok(it) } else { Err("its function has grown too large") }
        });
        match afforded {
            Ok(Vectorised { code: (insts, results), kernels: new, remark }) => {
                context.remark(new[0].span, remark);
                out.extend(insts);
                define_as(out, &nest.results, &results, nest.span);
                kernels.extend(new);
                true
            }
            // The loops inside get their turn.
            Err(_) if is_nest(nest) => false,
            Err(obstacle) => {
                context.remark(nest.span, format_args!("did not vectorise the loop: {obstacle}"));
                false
            }
        }
    });
    kernels
}

pub(super) fn kernels_for(
    nest: &Inst,
    setting: Setting,
    first_kernel: usize,
    facts: &mut Facts,
) -> Result<Vectorised, Obstacle> {
    if !setting.context.options.has_vectors() && !cost::may_suit_words(&nest.regions[0]) {
        return Err(NO_VECTORS);
    }
    if size(&nest.regions[0]) > LARGEST {
        return Err("it is too long");
    }
    setting.vectorise(nest, first_kernel, facts)
}
