//! The choice of the loops that get kernels.

use cranelift_entity::EntityRef;
use prev_ir::flow::{Effects, Function, Inst, Op, Value, Values};
use prev_ir::{Dataflow, FuncId};

use super::{is_nest, is_perfect};
use crate::analysis::facts::Facts;
use crate::analysis::measure::{contains, has_loop, size};
use crate::analysis::nest::{Level, Obstacle, TripCount};
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use crate::edit::{Builder, define_as, fresh_values, if_else};
use crate::passes::loops::cost::{self, NO_VECTORS};
use crate::passes::loops::flatten;
use crate::passes::loops::steps::specialise;
use crate::passes::loops::steps::split::Piece;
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
    if !setting.context.options.has_vectors() {
        return setting.vectorise(nest, first_kernel, facts);
    }
    if is_nest(nest) {
        // An inner loop that is long gains more by a guess than by sharing a kernel.
        let gains_by_guess = |inst: &Inst| {
            let is_long_and_innermost =
                inst.op == Op::Loop && !is_nest(inst) && flatten::iterations(inst, facts.values).is_none();
            is_long_and_innermost && !cost::guesses(&Level::of(inst, facts.values), facts, setting.context).is_empty()
        };
        if contains(&nest.regions[0], &gains_by_guess) {
            return Err("its inner loop gets kernels of its own");
        }
        return setting.vectorise(nest, first_kernel, facts);
    }
    let model = setting.nest(nest, facts)?;
    // The pieces replace the loop's condition, so their trip count must not rest on a load that is assumed invariant.
    let level = &Level::of(nest, facts.values);
    let Some((crossing, trip_count)) = cost::crossing(&model).zip(TripCount::of(level)) else {
        return with_guesses(nest, setting, first_kernel, facts);
    };
    let piece = Piece::of(nest, facts.values);
    facts.go_through(&piece.the_loop);
    let vectorised = with_guesses(&piece.the_loop, setting, first_kernel, facts)?;
    let code = piece.repeated(vectorised.code, level, &trip_count, crossing, cost::LEAST_SPLIT, facts.values);
    Ok(Vectorised {
        code,
        remark: vectorised.remark + ", split where it writes a cell that it reads throughout",
        ..vectorised
    })
}

/// Kernels for the case that some guesses are right, and beside them the loop or its kernels for any other.
fn with_guesses(
    the_loop: &Inst,
    setting: Setting,
    first_kernel: usize,
    facts: &mut Facts,
) -> Result<Vectorised, Obstacle> {
    let guesses = cost::guesses(&Level::of(the_loop, facts.values), facts, setting.context);
    if guesses.is_empty() {
        return setting.vectorise(the_loop, first_kernel, facts);
    }
    let mut insts = Vec::new();
    let copy = specialise::guessing(the_loop, &guesses, facts, &mut insts);
    facts.go_through(&copy);
    let Ok(Vectorised { code, mut kernels, remark }) = setting.vectorise(&copy, first_kernel, facts) else {
        return setting.vectorise(the_loop, first_kernel, facts);
    };
    insts.extend(code.0);
    let otherwise = match setting.vectorise(the_loop, first_kernel + kernels.len(), facts) {
        Ok(general) => {
            kernels.extend(general.kernels);
            general.code
        }
        Err(_) => specialise::unchanged(the_loop, facts.values),
    };
    let mut out = Vec::new();
    let mut ahead = Builder { values: facts.values, out: &mut out, span: the_loop.span };
    let tests: Vec<Value> = guesses.iter().map(|&(value, (low, high))| ahead.is_within(value, low, high)).collect();
    let are_right = ahead.all(&tests);
    let results = fresh_values(facts.values, code.1.len());
    out.push(if_else(are_right, (insts, code.1), otherwise, &results, the_loop.span));
    let guess = if guesses.iter().any(|guess| guess.1 == (1, 1)) { "a step of 1" } else { "factors of 32 bits" };
    Ok(Vectorised { code: (out, results), kernels, remark: format!("{remark}, with a version for {guess}") })
}
