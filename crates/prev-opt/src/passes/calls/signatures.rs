//! Interprocedural constant propagation and dead argument elimination: removes parameters that are unused or always the
//! same constant, and results that no caller uses.
//!
//! ```text
//! fn f(a, b, c) { a * b }   f(x, 3, y); f(z, 3, 0)   =>   fn f(a) { a * 3 }   f(x); f(z)
//! ```
//!
//! This is `InFunc` at work: all calls of a local function are in sight, so its parameters are what they pass.
//!
//! A slot of a function that is not recursive exists once at a time. If a parameter is always its address, the slot
//! becomes a global and the parameter goes: nested functions then reach their parent's variables without a register.

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Beliefs, Function, Global, Linkage, Op, Slot, Value, ValueKind};
use prev_ir::{Dataflow, FuncId, GlobalId, SlotId};
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::{CallGraph, is_open};
use crate::analysis::measure::{count_uses, of_each};
use crate::cache::{Cache, Changed, Changes, may_change};
use crate::edit::{Substitution, retain_by};

/// No slot becomes a global once the globals have this many cells, far below what a target can address.
const MOST_GLOBAL_CELLS: u64 = 1 << 24;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let graph = CallGraph::of(program);
    let mut survey = Survey::of(program, &graph, cache);
    let globals = make_globals(program, &survey, cache);
    let mut constants = SecondaryMap::new();
    for (id, function) in &mut program.functions {
        constants[id] = find_constants(id, function, &mut survey.signatures[id], &globals, cache);
    }
    let signatures = survey.signatures;
    cache.change_each(program, |function, context| {
        let id = context.id;
        bind(&constants[id], function);
        retain_by(&mut function.body.params, &signatures[id].keep_params);
        retain_by(&mut function.body.yields, &signatures[id].keep_results);
        if !graph.callees[id].iter().any(|&callee| signatures[callee].shrinks()) {
            return Changed::from(signatures[id].shrinks() || !constants[id].is_empty());
        }
        function.body.walk_mut(&mut |inst| {
            if let Op::Call(callee) = inst.op {
                retain_by(&mut inst.args, &signatures[callee].keep_params);
                retain_by(&mut inst.results, &signatures[callee].keep_results);
            }
        });
        Changed::Yes
    })
}

#[derive(Clone, Default)]
struct Signature {
    passed: Vec<Passed>,
    keep_params: Vec<bool>,
    keep_results: Vec<bool>,
}

impl Signature {
    fn shrinks(&self) -> bool {
        self.keep_params.contains(&false) || self.keep_results.contains(&false)
    }
}

/// What the calls pass for one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    /// A constant or the address of a global.
    Only(ValueKind),
    Slot(FuncId, SlotId),
    Many,
}

/// A function, and a position among its parameters.
type Param = (FuncId, usize);

#[derive(Default)]
struct Survey {
    signatures: SecondaryMap<FuncId, Signature>,
    /// The parameters that each one is handed on to.
    handed_on: FxHashMap<Param, Vec<Param>>,
    pending: Vec<(Param, Passed)>,
}

impl Survey {
    fn of(program: &Dataflow, graph: &CallGraph, cache: &Cache) -> Survey {
        let mut survey = Survey::default();
        for (id, function) in &program.functions {
            let open = is_open(program, id) || !may_change(function);
            let count = function.body.params.len();
            let keep_results = vec![open; function.body.yields.len()];
            survey.signatures[id] =
                Signature { passed: vec![Passed::Nothing; count], keep_params: vec![open; count], keep_results };
            if open || !cache.uses_assumptions {
                survey.pending.extend((0..count).map(|index| ((id, index), Passed::Many)));
            }
        }
        // C code may call an exported function from several threads, or from within itself.
        let exports = program.functions.values().any(|function| function.linkage == Linkage::Exported);
        let found = of_each(program, |id, function| Calls::of(id, function, !exports && !graph.is_recursive(id)));
        for (id, calls) in found.iter() {
            survey.pending.extend(&calls.passed);
            calls.handed_on.iter().for_each(|&(own, to)| survey.handed_on.entry((id, own)).or_default().push(to));
            calls.used_results.iter().for_each(|&(callee, at)| survey.signatures[callee].keep_results[at] = true);
            calls.used_params.iter().for_each(|&at| survey.signatures[id].keep_params[at] = true);
        }
        while let Some((param, passed)) = survey.pending.pop() {
            let known = &mut survey.signatures[param.0].passed[param.1];
            let joined = if [Passed::Nothing, passed].contains(known) { passed } else { Passed::Many };
            if std::mem::replace(known, joined) != joined {
                survey.pending.extend(survey.handed_on.get(&param).into_iter().flatten().map(|&next| (next, joined)));
            }
        }
        survey
    }
}

/// What one function passes to its calls, and what it uses of their results and of its own parameters.
#[derive(Clone, Default)]
struct Calls {
    passed: Vec<(Param, Passed)>,
    handed_on: Vec<(usize, Param)>,
    used_results: Vec<(FuncId, usize)>,
    used_params: Vec<usize>,
}

impl Calls {
    fn of(id: FuncId, function: &Function, runs_once_at_a_time: bool) -> Calls {
        let mut calls = Calls::default();
        let mut uses = count_uses(function);
        let params = &function.body.params;
        let positions: FxHashMap<_, usize> = params.iter().copied().zip(0..).collect();
        function.body.walk(&mut |inst| {
            let Op::Call(callee) = inst.op else { return };
            for (index, &arg) in inst.args.iter().enumerate() {
                let passed = match (function.values.kind(arg), positions.get(&arg)) {
                    (_, Some(&own)) => {
                        // Handing a parameter on to itself is no use of it.
                        uses[arg] -= u32::from((id, own) == (callee, index));
                        calls.handed_on.push((own, (callee, index)));
                        continue;
                    }
                    (kind @ (ValueKind::Constant(_) | ValueKind::Global(_)), _) => Passed::Only(kind),
                    (ValueKind::Slot(slot), _) if runs_once_at_a_time => Passed::Slot(id, slot),
                    _ => Passed::Many,
                };
                calls.passed.push(((callee, index), passed));
            }
            let used = (0..inst.results.len()).filter(|&at| uses[inst.results[at]] > 0);
            calls.used_results.extend(used.map(|at| (callee, at)));
        });
        calls.used_params.extend((0..params.len()).filter(|&at| uses[params[at]] > 0));
        calls
    }
}

/// The globals that stand for slots from now on.
type Globals = FxHashMap<(FuncId, SlotId), GlobalId>;

fn make_globals(program: &mut Dataflow, survey: &Survey, cache: &mut Cache) -> Globals {
    let mut globals = Globals::default();
    let mut cells = program.globals.values().fold(0, |cells: u64, global| cells.saturating_add(global.cells));
    for signature in survey.signatures.values() {
        for (passed, &keep) in signature.passed.iter().zip(&signature.keep_params) {
            let &Passed::Slot(owner, id) = passed else { continue };
            let slot = &program.functions[owner].slots[id];
            if keep && !globals.contains_key(&(owner, id)) && cells.saturating_add(slot.cells) <= MOST_GLOBAL_CELLS {
                cells += slot.cells;
                let Slot { name, span, cells, area, .. } = slot.clone();
                let global = Global { name, span, cells, start: Vec::new(), area };
                globals.insert((owner, id), program.globals.push(global));
            }
        }
    }
    if !globals.is_empty() {
        // A summary leaves out what its function does to its own slots.
        cache.memory.beliefs.summaries = Beliefs::default().summaries;
    }
    globals
}

/// The parameters and slots that stand for a constant or a global.
fn find_constants(
    id: FuncId,
    function: &mut Function,
    signature: &mut Signature,
    globals: &Globals,
    cache: &Cache,
) -> Vec<(Value, ValueKind)> {
    let values = &mut function.values;
    let mut constants = Vec::new();
    for ((&param, passed), keep) in function.body.params.iter().zip(&signature.passed).zip(&mut signature.keep_params) {
        let kind = match *passed {
            Passed::Only(kind) => Some(kind),
            Passed::Slot(owner, slot) => globals.get(&(owner, slot)).copied().map(ValueKind::Global),
            Passed::Nothing | Passed::Many => None,
        };
        if let Some(kind) = kind.filter(|_| *keep) {
            let message = format_args!("every call of `{}` passes the same constant", function.name);
            cache.remarks.add(Some("InFunc"), function.span, message);
            constants.push((param, kind));
            *keep = false;
        }
    }
    for slot in function.slots.keys() {
        constants.extend(
            globals.get(&(id, slot)).map(|&global| (values.of_kind(ValueKind::Slot(slot)), ValueKind::Global(global))),
        );
    }
    constants
}

fn bind(constants: &[(Value, ValueKind)], function: &mut Function) {
    if !constants.is_empty() {
        let mut substitution = Substitution::default();
        constants.iter().for_each(|&(value, kind)| substitution.replace(value, function.values.of_kind(kind)));
        function.body.map_uses(&mut |value| substitution.resolve(value));
    }
}
