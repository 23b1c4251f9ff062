//! Memoisation across two levels of a recursion: shares the equal calls that show when a function without effects is
//! inlined into itself. Saving one call at every level changes the base of the exponent.
//!
//! ```text
//! f(n - 1) + f(n - 2)   =>   (f(n - 2) + f(n - 3)) + (f(n - 3) + f(n - 4)), with one call of f(n - 3)
//! ```
//!
//! Each call is under its own condition. So the first of two equal calls leaves its result in a slot and sets a flag, and
//! the second calls only if the flag is not set. The function writes no memory, so equal arguments give equal results.
//!
//! Needs: `effects` or `alias`.

use prev_ir::flow::{Function, Op, Region, Slot, Value, ValueKind, Values, Width};
use prev_ir::{Dataflow, FuncId};
use prev_source::internal::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recurse::inline_self;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::defs::Defs;
use crate::analysis::linear::Linear;
use crate::analysis::measure::{count_calls, size};
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use crate::edit::{fresh_values, if_else, replace_each, store};
use crate::tidy;

const LARGEST: usize = 60;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let graph = CallGraph::of(program);
    cache.change_each(program, |function, context| {
        let id = context.id;
        let is_candidate = context.memory.summary(id).is_repeatable()
            && graph.recurs_only_directly(id)
            && function.slots.is_empty()
            && function.body.yields.len() == 1
            && (2..=4).contains(&count_calls(&function.body, id))
            && size(&function.body) <= LARGEST
            && context.budget(function).spend(count_calls(&function.body, id) * size(&function.body));
        if is_candidate {
            let mut opened = function.clone();
            inline_self(id, &mut opened, function, context);
            if share_calls(id, &mut opened, context) {
                *function = opened;
                return Changed::Tidied;
            }
        }
        Changed::No
    })
}

/// The arguments of a call. Sums are equal wherever they are computed, and nothing writes memory in between.
type Key = Vec<Linear>;

#[derive(Default)]
struct Survey {
    /// The arguments of the call that defines each value.
    keys: FxHashMap<Value, Key>,
    /// The calls that may follow an equal one.
    repeated: Vec<Value>,
}

impl Survey {
    /// Skips loops, where one value stands for another word in each iteration.
    fn region(&mut self, id: FuncId, region: &Region, seen: &mut FxHashSet<Key>, defs: &Defs, values: &Values) {
        for inst in region.insts.iter().filter(|inst| inst.op != Op::Loop) {
            if inst.op == Op::Call(id) {
                let key: Key = inst.args.iter().map(|&arg| Linear::of(arg, defs, values)).collect();
                if !seen.insert(key.clone()) {
                    self.repeated.push(inst.results[0]);
                }
                self.keys.insert(inst.results[0], key);
            }
            let before = seen.clone();
            for inner in &inst.regions {
                let mut on_this_path = before.clone();
                deep(|| self.region(id, inner, &mut on_this_path, defs, values));
                seen.extend(on_this_path);
            }
        }
    }
}

fn share_calls(id: FuncId, function: &mut Function, context: &Context) -> bool {
    let mut survey = Survey::default();
    survey.region(id, &function.body, &mut FxHashSet::default(), &Defs::of(function), &function.values);
    if survey.repeated.is_empty() {
        return false;
    }
    let values = &mut function.values;
    let span = function.span;
    let one = values.constant(1);
    let mut caches: FxHashMap<&Key, [Value; 2]> = FxHashMap::default();
    for call in &survey.repeated {
        let cache = ["known", "result"].map(|name| {
            let slot = function.slots.push(Slot::new(name, span, 1));
            values.of_kind(ValueKind::Slot(slot))
        });
        function.body.insts.insert(0, store(cache[0], Values::ZERO, span));
        caches.insert(&survey.keys[call], cache);
    }
    replace_each(
        &mut function.body,
        |inst| inst.op == Op::Call(id),
        |mut call, out| {
            let Some(&[known, cached]) = survey.keys.get(&call.results[0]).and_then(|key| caches.get(key)) else {
                return out.push(call);
            };
            let results = call.results.clone();
            let span = call.span;
            context.remark(span, "shared this call with an equal one, a level deeper in the recursion");
            call.results = fresh_values(values, 1).into();
            let computed = call.results[0];
            let [is_known, result] = [known, cached].map(|slot| values.emit(out, Op::Load(Width::Cell), &[slot], span));
            let compute = vec![call, store(known, one, span), store(cached, computed, span)];
            out.push(if_else(is_known, (Vec::new(), vec![result]), (compute, vec![computed]), &results, span));
        },
    );
    tidy::after_copying(function, context);
    true
}
