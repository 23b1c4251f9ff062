//! Removes parameters that are unused or always the same constant, and results that no caller uses.
//!
//! This is `InFunc` at work: all calls of a local function are in sight, so its parameters are what they pass.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Function, Op, ValueKind};
use prev_ir::{Dataflow, FuncId};

use crate::analysis::call_graph::is_open;
use crate::context::Context;
use crate::edit::{Substitution, count_uses, retain_by};

pub(crate) fn run(program: &mut Dataflow, context: &mut Context) {
    let mut signatures: SecondaryMap<FuncId, Signature> = SecondaryMap::new();
    for (id, function) in &program.functions {
        let open = is_open(program, id);
        signatures[id] = Signature {
            passed: vec![
                if open || !context.uses_assumptions { Passed::Many } else { Passed::Nothing };
                function.body.params.len()
            ],
            keep_params: vec![open; function.body.params.len()],
            keep_results: vec![open; function.body.yields.len()],
        };
    }
    program.functions.iter().for_each(|(id, function)| survey(id, function, &mut signatures));
    for (id, function) in &mut program.functions {
        bind_constants(function, &mut signatures[id], context);
    }
    for (id, function) in &mut program.functions {
        retain_by(&mut function.body.params, &signatures[id].keep_params);
        retain_by(&mut function.body.yields, &signatures[id].keep_results);
        function.body.walk_mut(&mut |inst| {
            if let Op::Call(callee) = inst.op {
                retain_by(&mut inst.args, &signatures[callee].keep_params);
                retain_by(&mut inst.results, &signatures[callee].keep_results);
            }
        });
    }
}

#[derive(Clone, Default)]
struct Signature {
    passed: Vec<Passed>,
    keep_params: Vec<bool>,
    keep_results: Vec<bool>,
}

/// What the calls pass for one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Only(ValueKind),
    Many,
}

fn survey(id: FuncId, function: &Function, signatures: &mut SecondaryMap<FuncId, Signature>) {
    let mut uses = count_uses(&function.body);
    function.body.walk(&mut |inst| {
        let Op::Call(callee) = inst.op else { return };
        let signature = &mut signatures[callee];
        for (index, (&arg, passed)) in inst.args.iter().zip(&mut signature.passed).enumerate() {
            match function.values.kind(arg) {
                // Handing a parameter on to itself neither uses it nor changes it.
                _ if callee == id && arg == function.body.params[index] => uses[arg] -= 1,
                kind @ (ValueKind::Constant(_) | ValueKind::Global(_))
                    if [Passed::Nothing, Passed::Only(kind)].contains(passed) =>
                {
                    *passed = Passed::Only(kind);
                }
                _ => *passed = Passed::Many,
            }
        }
        signature.keep_results.iter_mut().zip(&inst.results).for_each(|(keep, &result)| *keep |= uses[result] > 0);
    });
    signatures[id]
        .keep_params
        .iter_mut()
        .zip(&function.body.params)
        .for_each(|(keep, &param)| *keep |= uses[param] > 0);
}

fn bind_constants(function: &mut Function, signature: &mut Signature, context: &Context) {
    let mut substitution = Substitution::default();
    let mut bound = false;
    for ((&param, passed), keep) in function.body.params.iter().zip(&signature.passed).zip(&mut signature.keep_params) {
        if let (Passed::Only(kind), true) = (*passed, *keep) {
            substitution.replace(param, function.values.of_kind(kind));
            (*keep, bound) = (false, true);
        }
    }
    if bound {
        let message = format_args!("every call of `{}` passes the same constant", function.name);
        context.remark_under(Some("InFunc"), function.span, message);
        function.body.map_uses(&mut |value| substitution.resolve(value));
    }
}
