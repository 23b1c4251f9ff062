//! Short-circuit evaluation: turns `&` and `|` in a condition into branches.
//!
//! ```text
//! if a & b { f() }   =>   if (if a { b } else { false }) { f() }
//! ```
//!
//! Both operands must be booleans. `b` has already been evaluated with all its effects, so none is skipped; `sink` then
//! moves what is pure of it into the new branch. Where a mispredicted branch is dear, tests that several loaded cells are
//! all zero stay together: one hard branch beats three.

use cranelift_entity::{EntitySet, SecondaryMap};
use prev_ir::BinOp;
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value, Values};
use prev_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::defs::{Binary, Defs};
use crate::analysis::measure::{contains, count_uses};
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::{for_each_region, if_else};

/// How many operators of one condition become branches.
const MOST_BRANCHES: usize = 16;

pub(crate) fn run(function: &mut Function, context: &Context) -> Changed {
    if !contains(&function.body, &|inst| matches!(inst.op, Op::Binary(op) if is_logic(op))) {
        return Changed::No;
    }
    let mut on_booleans = EntitySet::new();
    let mut flags = EntitySet::new();
    let mut loaded = EntitySet::new();
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.walk(&function.body, &mut |facts, inst| match (inst.op, &inst.args[..]) {
        (Op::Binary(op), &[a, b]) if is_logic(op) && facts.of(a).is_boolean() && facts.of(b).is_boolean() => {
            on_booleans.insert(inst.results[0]);
        }
        (Op::Binary(BinOp::Eq), &[a, b])
            if flags.contains(a) && facts.of(a).is_boolean() && !facts.values.is_computed(b) =>
        {
            flags.insert(inst.results[0]);
        }
        (Op::Load(_), _) if context.costs.cheap_select => loaded.extend([inst.results[0]]),
        (Op::If | Op::Switch, _) => flags.extend(inst.results.iter().copied()),
        _ => {}
    });
    let defs = facts.defs;
    let uses = count_uses(function);
    let values = &mut function.values;
    let mut splitter =
        Splitter { values, context, defs, on_booleans, flags, loaded, uses, logic: FxHashMap::default() };
    let mut changed = Changed::No;
    for_each_region(&mut function.body, &mut |region| changed |= splitter.region(region));
    changed
}

fn is_logic(op: BinOp) -> bool {
    matches!(op, BinOp::And | BinOp::Or)
}

struct Splitter<'a> {
    values: &'a mut Values,
    context: &'a Context<'a>,
    defs: Defs,
    on_booleans: EntitySet<Value>,
    /// The results of branches, and their negations.
    flags: EntitySet<Value>,
    loaded: EntitySet<Value>,
    uses: SecondaryMap<Value, u32>,
    /// The region's `&` and `|` on booleans that have one use and have not become branches yet.
    logic: FxHashMap<Value, Binary>,
}

impl Splitter<'_> {
    fn region(&mut self, region: &mut Region) -> Changed {
        self.logic = FxHashMap::default();
        for inst in &region.insts {
            if let (Op::Binary(op), &[result]) = (inst.op, &inst.results[..])
                && self.on_booleans.contains(result)
                && self.uses[result] == 1
            {
                self.logic.insert(result, (op, inst.args[0], inst.args[1]));
            }
        }
        if self.logic.is_empty() {
            return Changed::No;
        }
        let candidates: Vec<Value> = self.logic.keys().copied().collect();
        let mut span = Span::NONE;
        for mut inst in region.take_insts() {
            span = inst.span;
            if inst.op == Op::If {
                inst.args[0] = self.condition(inst.args[0], span, &mut region.insts);
            }
            region.insts.push(inst);
        }
        if region.assumption == Assumption::InLoop {
            region.yields[0] = self.condition(region.yields[0], span, &mut region.insts);
        }
        let replaced: FxHashSet<Value> =
            candidates.into_iter().filter(|value| !self.logic.contains_key(value)).collect();
        region.insts.retain(|inst| !inst.results.first().is_some_and(|result| replaced.contains(result)));
        Changed::from(!replaced.is_empty())
    }

    fn condition(&mut self, condition: Value, span: Span, out: &mut Vec<Inst>) -> Value {
        if self.logic.contains_key(&condition) {
            self.context.remark(span, "skipped the rest of the condition where its start decides");
        }
        self.branches(condition, &mut { MOST_BRANCHES }, span, out)
    }

    /// Appends branches that give the value of `condition`.
    fn branches(&mut self, condition: Value, budget: &mut usize, span: Span, out: &mut Vec<Inst>) -> Value {
        let Some(&(op, ..)) = self.logic.get(&condition) else { return condition };
        let mut parts = Vec::new();
        self.flatten(op, condition, budget, &mut parts);
        if parts.len() == 1 {
            return condition;
        }
        self.join_zero_tests(op, &mut parts, span, out);
        // A flag goes first, so that the branch which sets it can jump straight to where it leads.
        parts.sort_by_key(|&part| !self.flags.contains(part));
        self.nest(op, &parts, budget, span, out)
    }

    /// Turns `a == 0 & b == 0` into `a | b == 0`, and likewise its opposite, for loaded `a` and `b`.
    fn join_zero_tests(&mut self, op: BinOp, parts: &mut Vec<Value>, span: Span, out: &mut Vec<Inst>) {
        let test = if op == BinOp::And { BinOp::Eq } else { BinOp::Ne };
        let cell_of = |part: Value| match self.defs.with_constant(part, self.values) {
            Some((own, cell, 0)) if own == test && self.loaded.contains(cell) => Some(cell),
            _ => None,
        };
        let cells: Vec<Value> = parts.iter().filter_map(|&part| cell_of(part)).collect();
        let Some(first) = parts.iter().position(|&part| cell_of(part).is_some()) else { return };
        if cells.len() > 1 {
            parts.retain(|&part| cell_of(part).is_none());
            let any =
                cells[1..].iter().fold(cells[0], |any, &cell| self.values.binary(out, BinOp::Or, any, cell, span));
            parts.insert(first, self.values.with_constant(out, test, any, 0, span));
        }
    }

    /// The operands of a run of one operator, from left to right.
    fn flatten(&mut self, op: BinOp, value: Value, budget: &mut usize, parts: &mut Vec<Value>) {
        match self.logic.get(&value) {
            Some(&(own, a, b)) if own == op && *budget > 0 => {
                *budget -= 1;
                self.logic.remove(&value);
                self.flatten(op, a, budget, parts);
                self.flatten(op, b, budget, parts);
            }
            _ => parts.push(value),
        }
    }

    fn nest(&mut self, op: BinOp, parts: &[Value], budget: &mut usize, span: Span, out: &mut Vec<Inst>) -> Value {
        let first = self.branches(parts[0], budget, span, out);
        if parts.len() == 1 {
            return first;
        }
        let mut rest = Vec::new();
        let undecided = self.nest(op, &parts[1..], budget, span, &mut rest);
        let decided = self.values.constant((op == BinOp::Or).into());
        let result = self.values.fresh();
        let (undecided, decided) = ((rest, vec![undecided]), (Vec::new(), vec![decided]));
        let (yes, no) = if op == BinOp::And { (undecided, decided) } else { (decided, undecided) };
        out.push(if_else(first, yes, no, &[result], span));
        result
    }
}
