//! Copies of a loop for the case that some of its branches go one way. They are plainer to study, and right only for
//! the iterations in which those branches do.

use prev_ir::BinOp::*;
use prev_ir::Runtime;
use prev_ir::flow::{Inst, Op, Region, Value, Values};
use prev_source::internal::deep;

use crate::analysis::defs::Binary;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;
use crate::analysis::measure::{contains, has_loop};
use crate::analysis::nest::{Level, TripCount};
use crate::edit::{Branch, Copier, define_as, do_while, fresh_like, fresh_values};

/// How many conditions are tried as exits.
const MOST_EXITS: usize = 4;

/// A condition, and whether it is taken to hold.
type Decision = (Value, bool);

/// Leaves out the branches that can only lead to the loop's end, and makes tests of their conditions. The language has
/// no `break`, so that is how people write one.
///
/// ```text
/// do { if a[i] == x { go = 0 } else { s += a[i]; i += 1 } } while go & i < n
/// do { t = a[i] != x; s += a[i]; i += 1 } while t & go & i < n
/// ```
///
/// The copy does what the loop does in each iteration after which the copy goes on. The loop must have no guard.
pub(crate) fn without_exits(the_loop: &Inst, facts: &mut Facts) -> Option<Inst> {
    let level = Level::of(the_loop, facts.values);
    if TripCount::of(&level).is_some() {
        return None;
    }
    let mut conditions = Vec::new();
    level.body.walk(&mut |inst| {
        if inst.op == Op::If && level.varies(inst.args[0]) {
            conditions.push(inst.args[0]);
        }
    });
    let mut decisions: Vec<Decision> = Vec::new();
    for condition in conditions.into_iter().take(MOST_EXITS) {
        let is_exit = |&holds: &bool| ends_after(the_loop, &[&decisions[..], &[(condition, holds)]].concat(), facts);
        if let Some(exit) = [true, false].into_iter().find(is_exit) {
            decisions.push((condition, !exit));
        }
    }
    if decisions.is_empty() {
        return None;
    }

    let mut copy = decided(the_loop, &decisions, facts);
    let body = &mut copy.regions[0];
    let mut goes_on = body.yields[0];
    if !facts.of(the_loop.regions[0].yields[0]).is_boolean() {
        goes_on = facts.values.with_constant(&mut body.insts, Ne, goes_on, 0, the_loop.span);
    }
    let first_exit = body.insts.iter().position(|inst| inst.op == MARK)?;
    let mut rest = Region::new(body.assumption, body.insts.split_off(first_exit), Vec::new());
    // A search makes these loads in the iteration that ends the loop too.
    rest.walk_mut(&mut |inst| {
        if let Op::Load(_) = inst.op {
            inst.is_peek = true;
            facts.values.set_claim(inst.results[0], None);
        }
    });
    body.insts.append(&mut rest.insts);
    for mark in body.insts.extract_if(.., |inst| inst.op == MARK).collect::<Vec<_>>() {
        goes_on = facts.values.binary(&mut body.insts, And, mark.args[0], goes_on, the_loop.span);
    }
    body.yields[0] = goes_on;
    Some(copy)
}

/// Loop unswitching: removes the test ahead of an inner loop, and the guards, if they are the same in each iteration of
/// the outer one. Also gives the comparisons under which the copy is right.
///
/// ```text
/// do { if 0 < n { do { … } while k < n }; guard d; … }      =>      do { do { … } while k < n; … }    given 0 < n, d != 0
/// ```
pub(crate) fn without_invariant_tests(the_loop: &Inst, facts: &mut Facts) -> Option<(Inst, Vec<Binary>)> {
    let level = Level::of(the_loop, facts.values);
    let is_test = |inst: &&Inst| matches!(inst.op, Op::Guard(_)) || inst.op == Op::If && has_loop(&inst.regions[0]);
    let mut decisions = Vec::new();
    let mut comparisons = Vec::new();
    for test in level.body.insts.iter().filter(is_test) {
        let (op, a, b) = facts.defs.comparison(test.args[0]).unwrap_or((Ne, test.args[0], Values::ZERO));
        if level.varies(a) || level.varies(b) {
            return None;
        }
        decisions.push((test.args[0], true));
        comparisons.push((op, a, b));
    }
    // A guard of the program's own must not be taken for a mark.
    if decisions.is_empty() || contains(level.body, &|inst| inst.op == MARK) {
        return None;
    }
    let mut copy = decided(the_loop, &decisions, facts);
    copy.regions[0].insts.retain(|inst| inst.op != MARK);
    Some((copy, comparisons))
}

/// A copy for any other case.
pub(crate) fn unchanged(the_loop: &Inst, values: &mut Values) -> Branch {
    let copy = Copier::default().inst(the_loop, values);
    let results = copy.results.to_vec();
    (vec![copy], results)
}

/// A value from outside a loop, and a range that it is likely to be in.
pub(crate) type Guess = (Value, (i64, i64));

/// A copy for the case that the guesses are right. Appends to `out` what has to come ahead of it.
pub(crate) fn guessing(the_loop: &Inst, guesses: &[Guess], facts: &mut Facts, out: &mut Vec<Inst>) -> Inst {
    let mut copier = Copier::default();
    for &(value, (low, high)) in guesses {
        let stand_in = if low == high { facts.values.constant(low) } else { facts.values.fresh() };
        if low != high {
            define_as(out, &[stand_in], &[value], the_loop.span);
            facts.learn(stand_in, Known::between(low, high));
        }
        copier.bind(&[value], &[stand_in]);
    }
    copier.inst(the_loop, facts.values)
}

/// Stands where a branch was, with the truth that it relies on. The facts then assume that, as for any guard.
const MARK: Op = Op::Guard(Runtime::BadSwitch);

/// Whether the loop is sure to end after an iteration whose branches go this way.
fn ends_after(the_loop: &Inst, decisions: &[Decision], facts: &mut Facts) -> bool {
    let copy = decided(the_loop, decisions, facts);
    // Entering the copy as a loop would take all earlier iterations to have gone that way too.
    for (&param, &original) in copy.regions[0].params.iter().zip(&the_loop.regions[0].params) {
        facts.learn(param, facts.of(original));
    }
    let mark = facts.mark();
    facts.walk(&copy.regions[0], &mut |_, _| {});
    let ends = facts.truth(copy.regions[0].yields[0]) == Some(false);
    facts.rewind(mark);
    ends
}

/// A copy in which each branch or guard on one of the conditions is a [`MARK`] and the side that was decided.
fn decided(the_loop: &Inst, decisions: &[Decision], facts: &mut Facts) -> Inst {
    let body = &the_loop.regions[0];
    let params = fresh_like(&body.params, facts.values);
    let mut copier = Copier::binding(&body.params, &params);
    let mut insts = Vec::new();
    copy_decided(&body.insts, decisions, &mut copier, facts, &mut insts);
    let results = fresh_values(facts.values, params.len());
    do_while(&the_loop.args, params, (insts, copier.values(&body.yields)), &results, the_loop.span)
}

fn copy_decided(insts: &[Inst], decisions: &[Decision], copier: &mut Copier, facts: &mut Facts, out: &mut Vec<Inst>) {
    for inst in insts {
        let is_test = matches!(inst.op, Op::If | Op::Guard(_));
        let decision = decisions.iter().find(|decision| is_test && decision.0 == inst.args[0]);
        let Some(&(condition, holds)) = decision else {
            out.push(copier.inst(inst, facts.values));
            continue;
        };
        let (op, a, b) = facts.defs.comparison(condition).unwrap_or((Ne, condition, Values::ZERO));
        let op = if holds { op } else { op.negated().expect("it is a comparison") };
        let truth = facts.values.binary(out, op, copier.value(a), copier.value(b), inst.span);
        out.push(Inst::new(MARK, &[truth, truth], &[], inst.span));
        if let Some(side) = inst.regions.get(usize::from(!holds)) {
            deep(|| copy_decided(&side.insts, decisions, copier, facts, out));
            copier.bind(&inst.results, &copier.values(&side.yields));
        }
    }
}
