//! Hands the rounds of an innermost loop to a *kernel*: a scalar loop in a function of its own, which states that so many
//! of its rounds are independent. A back end then runs them in the lanes of vectors.
//!
//! The loop stays as it is beside the call, for a processor without vectors, few rounds, or arrays that do overlap. A
//! loop that may end early first has a kernel find out how many rounds go on, and makes the last one itself.
//!
//! Needs: `alias`; `bounds` for narrow lanes; `hoist`. It goes before `select`, `carry` and `divide`, which hide what it reads.

mod cost;
mod kernel;
mod recurrences;
mod study;
mod versions;

use cranelift_entity::EntityRef;
use prev_ir::flow::{Effects, Function, Inst, Op};
use prev_ir::{Dataflow, FuncId};

use crate::analysis::measure::{contains, has_loop, size};
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use study::{Setting, Study};

/// About how many instructions the tests and the call take.
const DISPATCH: usize = 16;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let count = program.functions.len();
    let mut changes = Changes::new();
    for (caller, kernels) in cache.change_each(program, |function, context| vectorise(function, count, context)) {
        if kernels.is_empty() {
            continue;
        }
        changes.push((caller, Changed::Yes));
        // Each function has numbered its kernels as if it were the only one.
        let earlier = program.functions.len() - count;
        program.functions[caller].body.walk_mut(&mut |inst| match &mut inst.op {
            Op::Call(it) if it.index() >= count => *it = FuncId::new(it.index() + earlier),
            _ => {}
        });
        for kernel in kernels {
            let mut effects = Effects::default();
            kernel.body.walk(&mut |inst| {
                if inst.op.is_access() {
                    effects.add(&cache.memory.effects(inst))
                }
            });
            let name = format!("{}.vectors", program.functions[caller].name);
            cache.add_function(program, Function { name, ..kernel }, effects);
        }
    }
    changes
}

/// Gives the kernels, which the function calls by the numbers from `first_kernel` on.
fn vectorise(function: &mut Function, first_kernel: usize, context: &Context) -> Vec<Function> {
    let mut kernels = Vec::new();
    let may_suit = |inst: &Inst| {
        inst.op == Op::Loop
            && (context.options.has_vectors() || context.options.remarks || study::may_suit_words(&inst.regions[0]))
    };
    if !contains(&function.body, &may_suit) {
        return kernels;
    }
    let (mut budget, setting) = (context.budget(function), Setting { context, slots: &function.slots });
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.rewrite(&mut function.body, &mut |facts, inst, out| {
        if inst.op != Op::Loop || has_loop(&inst.regions[0]) {
            return out.push(inst);
        }
        let study = setting.study(&inst, facts).and_then(|study| {
            let first_rounds = study.search.as_ref().map_or(0, |search| search.first_rounds);
            let copies = 1 + first_rounds + usize::from(study.aligned_first().is_some());
            let is_afforded = budget.spend(DISPATCH + copies * size(&inst.regions[0]));
            is_afforded.then_some(study).ok_or("its function has grown too large")
        });
        match study {
            Ok(study) => {
                context.remark(inst.span, describe(&study));
                let made = versions::write(study, inst, first_kernel + kernels.len(), facts.values, out);
                kernels.extend(made);
            }
            Err(obstacle) => {
                context.remark(inst.span, format_args!("did not vectorise the loop: {obstacle}"));
                out.push(inst);
            }
        }
    });
    kernels
}

fn describe(study: &Study) -> impl std::fmt::Display {
    let (what, lane) = (if study.search.is_some() { "search" } else { "loop" }, study.lane);
    let widest = study.search.as_ref().map(|it| it.window).or(study.work.as_ref().map(|it| it.window)).unwrap_or(1);
    let place = if study.units.is_empty() { " of a word" } else { "" };
    let proviso = if study.dependences.has_doubts() { ", if its arrays turn out not to overlap" } else { "" };
    std::fmt::from_fn(move |out| {
        write!(out, "vectorised the {what} in {lane}-byte lanes{place}, up to {widest} rounds at a time{proviso}")
    })
}
