//! What every pass needs for changing regions: traversals that rebuild, copies with fresh values, and sizes.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, SecondaryMap};
use prev_ir::flow::{Assumption, Function, Inst, Op, Region, Value, ValueKind, Values};
use prev_ir::{BinOp, SlotId};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

/// Visits every region at any depth, inner ones first.
pub(crate) fn for_each_region(region: &mut Region, visit: &mut impl FnMut(&mut Region)) {
    for inner in region.insts.iter_mut().flat_map(|inst| &mut inst.regions) {
        deep(|| for_each_region(inner, visit));
    }
    visit(region);
}

/// Replaces each instruction that `wanted` picks by what `replace` appends, inner ones first.
pub(crate) fn replace_each(
    region: &mut Region,
    wanted: impl Fn(&Inst) -> bool,
    mut replace: impl FnMut(Inst, &mut Vec<Inst>),
) {
    for_each_region(region, &mut |region| {
        if region.insts.iter().any(&wanted) {
            for inst in std::mem::take(&mut region.insts) {
                if wanted(&inst) { replace(inst, &mut region.insts) } else { region.insts.push(inst) }
            }
        }
    });
}

/// Replaces each [shallow](is_shallow_loop) loop by what `replace` appends, inner ones first.
pub(crate) fn replace_loops(region: &mut Region, replace: impl FnMut(Inst, &mut Vec<Inst>)) {
    replace_each(region, is_shallow_loop, replace);
}

/// Whether it is a loop with only a few levels of loops inside. Studying a loop takes reading all of it, so studying
/// every level of a deep nest would take quadratic time, and the outer ones hardly ever run.
pub(crate) fn is_shallow_loop(inst: &Inst) -> bool {
    const MOST_LEVELS: usize = 12;
    fn is_within(inst: &Inst, levels: usize) -> bool {
        levels.checked_sub(usize::from(inst.op == Op::Loop)).is_some_and(|levels| {
            let mut inside = inst.regions.iter().flat_map(|region| &region.insts);
            inside.all(|inner| inner.regions.is_empty() || deep(|| is_within(inner, levels)))
        })
    }
    inst.op == Op::Loop && is_within(inst, MOST_LEVELS)
}

/// Defines each of `results` as the matching one of `sources`, by an addition of zero that `simplify` removes.
///
/// Unlike a pending [`Substitution`], this keeps the function valid while a pass is still looking at it.
pub(crate) fn define_as(values: &mut Values, out: &mut Vec<Inst>, results: &[Value], sources: &[Value], span: Span) {
    let zero = values.constant(0);
    let copies = results.iter().zip(sources);
    out.extend(copies.map(|(&result, &source)| Inst::new(Op::Binary(BinOp::Add), &[source, zero], &[result], span)));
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

/// Keeps the items whose place in `keep` is true.
pub(crate) fn retain_by<C: Default + IntoIterator + FromIterator<C::Item>>(items: &mut C, keep: &[bool]) {
    *items = std::mem::take(items).into_iter().zip(keep).filter_map(|(item, &keep)| keep.then_some(item)).collect();
}

/// The number of instructions at any depth.
pub(crate) fn size(region: &Region) -> usize {
    let mut size = 0;
    region.walk(&mut |_| size += 1);
    size
}

/// Whether an instruction at any depth passes the test.
pub(crate) fn contains(region: &Region, test: &impl Fn(&Inst) -> bool) -> bool {
    region.insts.iter().any(|inst| test(inst) || inst.regions.iter().any(|inner| deep(|| contains(inner, test))))
}

pub(crate) fn has_loop(region: &Region) -> bool {
    contains(region, &|inst| inst.op == Op::Loop)
}

pub(crate) fn has_call(region: &Region) -> bool {
    contains(region, &|inst| matches!(inst.op, Op::Call(_) | Op::Runtime(_)))
}

/// A table that has its full size from the start, which is much quicker than growing it value by value.
pub(crate) fn table_for<T: Clone + Default>(values: &Values) -> SecondaryMap<Value, T> {
    let mut table = SecondaryMap::new();
    table.resize(values.count());
    table
}

/// How often each value is used.
pub(crate) fn count_uses(region: &Region) -> SecondaryMap<Value, u32> {
    let mut uses = SecondaryMap::new();
    region.for_each_use(&mut |value| uses[value] += 1);
    uses
}

/// Values that stand for others from now on.
#[derive(Default)]
pub(crate) struct Substitution(SecondaryMap<Value, PackedOption<Value>>);

impl Substitution {
    pub(crate) fn for_values(values: &Values) -> Substitution {
        Substitution(table_for(values))
    }

    pub(crate) fn replace(&mut self, old: Value, new: Value) {
        if old != new {
            self.0[old] = new.into();
        }
    }

    pub(crate) fn resolve(&self, mut value: Value) -> Value {
        while let Some(new) = self.0[value].expand() {
            value = new;
        }
        value
    }

    pub(crate) fn apply(&self, values: &mut [Value]) {
        values.iter_mut().for_each(|value| *value = self.resolve(*value));
    }
}

/// Copies instructions, giving every value that they define a fresh name.
#[derive(Default)]
pub(crate) struct Copier {
    names: FxHashMap<Value, Value>,
}

impl Copier {
    /// A copier that reads each of `params` as the matching one of `args`.
    pub(crate) fn binding(params: &[Value], args: &[Value]) -> Copier {
        Copier { names: params.iter().copied().zip(args.iter().copied()).collect() }
    }

    /// A copier for bringing the body of `callee` into another function, where `slots` stand for its own.
    pub(crate) fn importing(callee: &Function, args: &[Value], slots: &[SlotId], values: &mut Values) -> Copier {
        let mut copier = Copier::binding(&callee.body.params, args);
        callee.body.for_each_use(&mut |value| {
            let kind = match callee.values.kind(value) {
                ValueKind::Computed => return,
                ValueKind::Slot(slot) => ValueKind::Slot(slots[slot.index()]),
                kind => kind,
            };
            copier.names.insert(value, values.of_kind(kind));
        });
        copier
    }

    pub(crate) fn value(&self, value: Value) -> Value {
        self.names.get(&value).copied().unwrap_or(value)
    }

    pub(crate) fn values(&self, values: &[Value]) -> Vec<Value> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    pub(crate) fn append(&mut self, insts: &[Inst], values: &mut Values, out: &mut Vec<Inst>) {
        out.extend(insts.iter().map(|inst| self.inst(inst, values)));
    }

    /// Appends a copy of the region's instructions, and gives what the copy yields.
    pub(crate) fn splice(&mut self, region: &Region, values: &mut Values, out: &mut Vec<Inst>) -> Vec<Value> {
        self.append(&region.insts, values, out);
        self.values(&region.yields)
    }

    pub(crate) fn inst(&mut self, inst: &Inst, values: &mut Values) -> Inst {
        Inst {
            args: inst.args.iter().map(|&arg| self.value(arg)).collect(),
            regions: inst.regions.iter().map(|region| deep(|| self.region(region, values))).collect(),
            results: inst.results.iter().map(|&result| self.rename(result, values)).collect(),
            ..*inst
        }
    }

    fn region(&mut self, region: &Region, values: &mut Values) -> Region {
        let params = region.params.iter().map(|&param| self.rename(param, values)).collect();
        let mut insts = Vec::with_capacity(region.insts.len());
        let yields = self.splice(region, values, &mut insts);
        Region { params, insts, yields, ..*region }
    }

    fn rename(&mut self, value: Value, values: &mut Values) -> Value {
        let fresh = values.fresh();
        self.names.insert(value, fresh);
        fresh
    }
}
