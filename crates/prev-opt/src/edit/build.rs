//! New instructions.

use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Inst, Op, Region, Value, Values, Width};
use prev_source::Span;

/// Defines each of `results` as the matching one of `sources`, by an addition of zero that `simplify` removes.
///
/// Unlike a pending [`Substitution`](super::Substitution), this keeps the function valid while a pass is still looking at it.
pub(crate) fn define_as(out: &mut Vec<Inst>, results: &[Value], sources: &[Value], span: Span) {
    let copies = results.iter().zip(sources);
    out.extend(
        copies.map(|(&result, &source)| Inst::new(Op::Binary(BinOp::Add), &[source, Values::ZERO], &[result], span)),
    );
}

/// The instructions of a branch, and what it yields.
pub(crate) type Branch = (Vec<Inst>, Vec<Value>);

pub(crate) fn if_else(condition: Value, yes: Branch, no: Branch, results: &[Value], span: Span) -> Inst {
    let yes = Region::new(Assumption::InIf(true), yes.0, yes.1);
    let no = Region::new(Assumption::InIf(false), no.0, no.1);
    Inst::new(Op::If, &[condition], results, span).with_regions([yes, no])
}

/// A loop whose `body` yields its condition, then its next parameters.
pub(crate) fn do_while(start: &[Value], params: Vec<Value>, body: Branch, results: &[Value], span: Span) -> Inst {
    let body = Region::new(Assumption::InLoop, body.0, body.1).with_params(params);
    Inst::new(Op::Loop, start, results, span).with_regions([body])
}

/// Appends a [`do_while`] that runs only if `enters` holds. Gives its results, which otherwise are `start`.
pub(crate) fn while_loop(
    enters: Value,
    start: &[Value],
    (params, body): (Vec<Value>, Branch),
    values: &mut Values,
    out: &mut Vec<Inst>,
    span: Span,
) -> Vec<Value> {
    let last = fresh_values(values, start.len());
    let reached = fresh_values(values, start.len());
    let the_loop = do_while(start, params, body, &last, span);
    out.push(if_else(enters, (vec![the_loop], last), (Vec::new(), start.to_vec()), &reached, span));
    reached
}

/// Gives a loop one more parameter.
pub(crate) fn add_loop_param(values: &mut Values, the_loop: &mut Inst, param: Value, start: Value, next: Value) {
    the_loop.args.push(start);
    the_loop.results.push(values.fresh());
    the_loop.regions[0].params.push(param);
    the_loop.regions[0].yields.push(next);
}

pub(crate) fn fresh_values(values: &mut Values, count: usize) -> Vec<Value> {
    (0..count).map(|_| values.fresh()).collect()
}

/// New parameters that take only values which these would have had, and so keep their claims.
pub(crate) fn fresh_like(params: &[Value], values: &mut Values) -> Vec<Value> {
    let new = fresh_values(values, params.len());
    new.iter().zip(params).for_each(|(&new, &old)| values.set_claim(new, values.claim(old)));
    new
}

pub(crate) fn store(address: Value, value: Value, span: Span) -> Inst {
    Inst::new(Op::Store(Width::Cell), &[address, value], &[], span)
}
