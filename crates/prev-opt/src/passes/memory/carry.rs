//! Predictive commoning: an iteration hands a value to the next in a register, where that would load or compute it again.
//!
//! ```text
//! do { a[j] = a[j - 1] + x }      =>      t = a[j - 1];  do { t = t + x; a[j] = t }
//! ```
//!
//! The loop then no longer waits for its own store. And what a loop's condition computes at the end of an iteration, such
//! as `p^.next` or `x * x`, is not computed again at the start of the next. A load is replaced only if nothing can have
//! written its cell in between.
//!
//! Needs: `alias`. It looks only at what an iteration does on every path, so it follows `select`.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values, Width};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::{Binary, Defs};
use crate::analysis::footprint::{Access, Footprint};
use crate::analysis::linear::Linear;
use crate::analysis::nest::Level;
use crate::analysis::place::Locator;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{Copier, add_loop_param, define_as, replace_loops};

const LONGEST: usize = 200;
/// Each takes a register.
const MOST_CARRIED: usize = 4;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    let defs = Defs::of(function);
    let values = &mut function.values;
    let mut changed = Changed::No;
    replace_loops(&mut function.body, |mut inst, out| {
        let body = &inst.regions[0];
        if context.uses_assumptions && body.insts.len() <= LONGEST {
            let start = Start::of(&Level::of(&inst, values), context.locator(&defs, values));
            changed |= carry(&start, &mut inst, values, out, context);
        }
        out.push(inst);
    });
    changed
}

/// What an iteration can compute at its very start.
#[derive(Default)]
struct Start {
    /// The places in the body of the instructions that need only the parameters and the memory at that moment.
    insts: Vec<usize>,
    /// For a value, the one that the iteration before had for the same thing.
    earlier: FxHashMap<Value, Value>,
    /// The values that take a load, a product or a division.
    dear: FxHashSet<Value>,
}

impl Start {
    fn of(level: &Level, locator: Locator) -> Start {
        let body = level.body;
        let Locator { defs, values, memory } = locator;
        let contents = contents_at_end(body, locator);
        let computed: FxHashMap<Binary, Value> = (body.insts.iter().flat_map(|inst| inst.results.first()))
            .filter_map(|&value| Some((defs.get(value)?, value)))
            .collect();
        let mut start = Start::default();
        start.earlier.extend(body.params.iter().copied().zip(body.yields[1..].iter().copied()));
        let mut ready: FxHashSet<Value> = body.params.iter().copied().collect();
        let mut written = Footprint::default();
        // The first iteration's values are computed ahead of the loop, so only what surely runs counts.
        for (at, inst) in body.insts.iter().enumerate().take_while(|(_, inst)| !memory.is_barrier(inst)) {
            let before =
                |value: Value| if level.varies(value) { start.earlier.get(&value).copied() } else { Some(value) };
            let is_ready = inst.args.iter().all(|arg| ready.contains(arg) || !level.varies(*arg));
            let (earlier, is_dear) = match (inst.op, locator.place(inst)) {
                (Op::Binary(op), _) if is_ready => {
                    let operands = before(inst.args[0]).zip(before(inst.args[1]));
                    let is_dear =
                        op == BinOp::Mul || op.is_division() || inst.args.iter().any(|arg| start.dear.contains(arg));
                    (operands.and_then(|(a, b)| computed.get(&(op, a, b)).copied()), is_dear && !op.is_comparison())
                }
                (Op::Load(width), Some(place)) if is_ready && !written.touches(&place, memory) => {
                    let Linear { terms, constant } = Linear::of(inst.args[0], defs, values);
                    let mut address = Linear { constant, ..Linear::default() };
                    let is_known = terms.iter().all(|&(term, factor)| {
                        before(term).map(|term| address.add(term, factor, defs, values)).is_some()
                    });
                    (contents.get(&(address, width)).copied().filter(|_| is_known), true)
                }
                _ => {
                    written.add(inst, Access::Write, locator);
                    continue;
                }
            };
            let result = inst.results[0];
            ready.insert(result);
            start.insts.push(at);
            start.earlier.extend(earlier.map(|earlier| (result, earlier)));
            start.dear.extend(is_dear.then_some(result));
        }
        start
    }

    /// The places of the dear values that the iteration before has, less those that only serve others of them.
    fn worth_carrying(&self, body: &Region) -> Vec<usize> {
        let is_candidate = |value: Value| {
            self.dear.contains(&value) && self.earlier.get(&value).is_some_and(|&earlier| earlier != value)
        };
        if !self.dear.iter().any(|&value| is_candidate(value)) {
            return Vec::new();
        }
        let mut uses: FxHashMap<Value, u32> = FxHashMap::default();
        body.for_each_use(&mut |value| *uses.entry(value).or_default() += 1);
        let mut chosen = Vec::new();
        for &at in self.insts.iter().rev() {
            let inst = &body.insts[at];
            let result = inst.results[0];
            if uses.get(&result).is_some_and(|&count| count > 0) {
                if !is_candidate(result) || chosen.len() == MOST_CARRIED {
                    continue;
                }
                chosen.push(at);
                *uses.entry(self.earlier[&result]).or_default() += 1;
            }
            inst.args.iter().for_each(|&arg| *uses.entry(arg).or_insert(1) -= 1);
        }
        chosen
    }
}

/// What an iteration leaves at the addresses that it accesses.
fn contents_at_end(body: &Region, locator: Locator) -> FxHashMap<(Linear, Width), Value> {
    let Locator { defs, values, memory } = locator;
    let mut contents = FxHashMap::default();
    let mut written = Footprint::default();
    for inst in body.insts.iter().rev() {
        let shows_content = inst.is_lossless || !inst.results.is_empty();
        if let Some(place) = locator.place(inst).filter(|place| shows_content && !written.touches(place, memory)) {
            let value = *inst.results.first().unwrap_or(&inst.args[inst.args.len() - 1]);
            contents.entry((Linear::of(inst.args[0], defs, values), place.width)).or_insert(value);
        }
        written.add(inst, Access::Write, locator);
    }
    contents
}

fn carry(start: &Start, the_loop: &mut Inst, values: &mut Values, out: &mut Vec<Inst>, context: &Context) -> Changed {
    let body = &the_loop.regions[0];
    let chosen = start.worth_carrying(body);
    if chosen.is_empty() {
        return Changed::No;
    }
    let mut first_iteration = Copier::binding(&body.params, &the_loop.args);
    out.extend(start.insts.iter().map(|&at| first_iteration.inst(&body.insts[at], values)));
    for at in chosen {
        let insts = &mut the_loop.regions[0].insts;
        let result = insts[at].results[0];
        let span = insts[at].span;
        let param = values.fresh();
        let replaced = if matches!(insts[at].op, Op::Load(_)) { "a load" } else { "computing it again" };
        context.remark_under(
            Some("InLoop"),
            span,
            format_args!("took the value from the iteration before in place of {replaced}"),
        );
        values.set_claim(param, values.claim(result));
        let mut copy = Vec::new();
        define_as(&mut copy, &[result], &[param], span);
        insts.splice(at..=at, copy);
        add_loop_param(values, the_loop, param, first_iteration.value(result), start.earlier[&result]);
    }
    Changed::Yes
}
