//! Hands a value from one round to the next in a register, where the next round would load what this one wrote or read.
//!
//! In `a[j] = a[j - 1] + x`, the loop then no longer waits for its own store.
//!
//! Needs: `alias`. It looks only at what a round does on every path, so it follows `select`.

use prev_ir::BinOp;
use prev_ir::flow::{Function, Inst, Op, Region, Value, Values, Width};

use crate::analysis::defs::{Defs, Linear};
use crate::analysis::induction::Inside;
use crate::analysis::place::{Access, Footprint, Locator, Place};
use crate::context::Context;
use crate::edit::{add_loop_param, define_as, has_call, has_loop, replace_loops};

pub(crate) fn run(function: &mut Function, context: &Context) {
    let (defs, values) = (Defs::of(&function.body), &mut function.values);
    replace_loops(&mut function.body, |mut inst, out| {
        let body = &inst.regions[0];
        if context.uses_assumptions && body.insts.len() <= LONGEST && !has_loop(body) && !has_call(body) {
            let found = find(body, Locator { defs: &defs, values, memory: &context.memory });
            found.into_iter().for_each(|carried| carry(carried, &mut inst, values, out, context));
        }
        out.push(inst);
    });
}

const LONGEST: usize = 200;
/// Each takes a register.
const MOST_CARRIED: usize = 4;

struct Carried {
    /// Where the load is in the loop's body.
    at: usize,
    address: Linear,
    /// What the round before left at that address.
    value: Value,
}

fn find(body: &Region, locator: Locator) -> Vec<Carried> {
    let Locator { defs, values, memory } = locator;
    let mut left: Vec<(Linear, Value)> = Vec::new();
    let mut written = Footprint::default();
    for inst in body.insts.iter().rev() {
        let place = Place::of(inst, defs, values).filter(|place| place.width == Width::Cell);
        if place.is_some_and(|place| !written.touches(&place, memory)) {
            left.push((
                Linear::of(inst.args[0], defs, values),
                *inst.results.first().unwrap_or(&inst.args[inst.args.len() - 1]),
            ));
        }
        written.add(inst, Access::Write, locator);
    }

    let inside = Inside::of(body);
    let in_next_round = |address: &Linear| {
        let mut next = Linear { constant: address.constant, ..Linear::default() };
        for &(term, factor) in &address.terms {
            match body.params.iter().position(|&param| param == term) {
                Some(index) => next.add(body.yields[index + 1], factor, defs, values),
                None if inside.varies(term) => return None,
                None => next.add(term, factor, defs, values),
            }
        }
        Some(next)
    };
    let mut found = Vec::new();
    let mut written = Footprint::default();
    // The first round's load moves ahead of the loop, so it must be one that surely runs.
    for (at, inst) in body.insts.iter().enumerate().take_while(|(_, inst)| !memory.is_barrier(inst)) {
        if inst.op == Op::Load(Width::Cell)
            && Place::of(inst, defs, values).is_some_and(|place| !written.touches(&place, memory))
        {
            let address = Linear::of(inst.args[0], defs, values);
            let next = in_next_round(&address);
            let source = left.iter().find(|(other, value)| Some(other) == next.as_ref() && *value != inst.results[0]);
            found.extend(source.map(|&(_, value)| Carried { at, address, value }));
        }
        written.add(inst, Access::Write, locator);
    }
    found.truncate(MOST_CARRIED);
    found
}

fn carry(carried: Carried, the_loop: &mut Inst, values: &mut Values, out: &mut Vec<Inst>, context: &Context) {
    let body = &mut the_loop.regions[0];
    let load = body.insts[carried.at].clone();
    context.remark_under(Some("InLoop"), load.span, "took the value from the round before in place of a load");
    let mut address = values.constant(carried.address.constant);
    for (term, factor) in carried.address.terms {
        let at_start = body.params.iter().position(|&param| param == term).map_or(term, |index| the_loop.args[index]);
        let scaled = values.with_constant(out, BinOp::Mul, at_start, factor, load.span);
        address = values.binary(out, BinOp::Add, address, scaled, load.span);
    }
    let (first, param) = (values.fresh(), values.fresh());
    out.push(Inst { area: load.area, ..Inst::new(load.op, &[address], &[first], load.span) });
    let mut copy = Vec::new();
    define_as(values, &mut copy, &load.results, &[param], load.span);
    body.insts.splice(carried.at..=carried.at, copy);
    add_loop_param(values, the_loop, param, first, carried.value);
}
