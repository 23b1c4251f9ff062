//! Copies of code, for inlining and for reshaping loops.

use cranelift_entity::EntityRef;
use prev_ir::SlotId;
use prev_ir::flow::{Function, Inst, Region, Value, ValueKind, Values};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

/// Copies instructions, giving every value that they define a fresh name.
#[derive(Default)]
pub(crate) struct Copier<'a> {
    names: FxHashMap<Value, Value>,
    /// The values of the function that the code comes from, if that is another.
    source: Option<&'a Values>,
}

impl<'a> Copier<'a> {
    /// A copier that reads each of `params` as the matching one of `args`.
    pub(crate) fn binding(params: &[Value], args: &[Value]) -> Copier<'a> {
        Copier { names: params.iter().copied().zip(args.iter().copied()).collect(), source: None }
    }

    /// A copier for bringing the body of `callee` into another function, where `slots` stand for its own.
    pub(crate) fn importing(callee: &'a Function, args: &[Value], slots: &[SlotId], values: &mut Values) -> Copier<'a> {
        let mut copier = Copier { source: Some(&callee.values), ..Copier::binding(&callee.body.params, args) };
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

    /// From now on reads each of `names` as the matching one of `values`.
    pub(crate) fn bind(&mut self, names: &[Value], values: &[Value]) {
        self.names.extend(names.iter().copied().zip(values.iter().copied()));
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
        Region { params, insts, yields: yields[..].into(), ..*region }
    }

    fn rename(&mut self, value: Value, values: &mut Values) -> Value {
        let fresh = values.fresh();
        if let claim @ Some(_) = self.source.unwrap_or(values).claim(value) {
            values.set_claim(fresh, claim);
        }
        self.names.insert(value, fresh);
        fresh
    }
}

/// Appends `count` iterations of a loop's `body` without its test, the first from `start`. Gives what the last hands on.
pub(crate) fn append_iterations(
    body: &Region,
    start: &[Value],
    count: usize,
    values: &mut Values,
    out: &mut Vec<Inst>,
) -> Vec<Value> {
    let mut state = start.to_vec();
    for _ in 0..count {
        state = Copier::binding(&body.params, &state).splice(body, values, out).split_off(1);
    }
    state
}
