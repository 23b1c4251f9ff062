//! The verifier of the dataflow form. It demands that:
//!
//! - A computed value is defined once, before its uses, in their region or in one around it.
//! - Every function, global and slot that is named exists.
//! - Each instruction has the operands, results and regions that its [`Op`] describes.
//! - Each region has the assumption, the parameters and the yields that its owner calls for.
//! - An external function has no instructions, and the entry takes nothing and gives one value.

use cranelift_entity::EntityRef;
use prev_source::internal::deep;

use super::{Assumption, Dataflow, Function, Inst, Linkage, Op, Region, Value, ValueKind};
use crate::naming::first_repeat;

/// A broken invariant of a [`Dataflow`]: a bug in whatever changed it last.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid IR in function `{function}`: {reason}")]
pub struct VerifyError {
    function: String,
    reason: String,
}

impl Dataflow {
    /// Checks the invariants that passes must keep and that back ends rely on.
    #[doc(hidden)]
    pub fn verify(&self) -> Result<(), VerifyError> {
        for function in self.functions.values() {
            let mut verifier = Verifier { flow: self, function, states: vec![State::Unseen; function.values.count()] };
            verifier.function().map_err(|reason| VerifyError { function: function.name.clone(), reason })?;
        }
        let suits = |entry: &Function| entry.body.params.is_empty() && entry.body.yields.len() == 1;
        match self.entry.map(|entry| self.functions.get(entry)) {
            Some(entry) if !entry.is_some_and(suits) => Err(VerifyError {
                function: entry.map_or("?", |entry| &entry.name).to_owned(),
                reason: "the entry must exist, take nothing and give one value".to_owned(),
            }),
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    InScope,
    OutOfScope,
}

struct Verifier<'a> {
    flow: &'a Dataflow,
    function: &'a Function,
    states: Vec<State>,
}

type Verdict = Result<(), String>;

fn demand(holds: bool, otherwise: &str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

fn counted(what: &str, found: usize, wanted: usize) -> Verdict {
    if found == wanted { Ok(()) } else { Err(format!("{found} {what} where {wanted} are needed")) }
}

impl Verifier<'_> {
    fn function(&mut self) -> Verdict {
        let Function { body, linkage, .. } = self.function;
        demand(body.assumption == Assumption::InFunc, "the body does not run under InFunc")?;
        demand(*linkage != Linkage::External || body.insts.is_empty(), "an external function has instructions")?;
        demand(*linkage == Linkage::Local || body.yields.len() <= 1, "C cannot take more than one result")?;
        self.region(body)
    }

    fn region(&mut self, region: &Region) -> Verdict {
        self.define(&region.params)?;
        for inst in &region.insts {
            let place = |reason| format!("{reason}, at {:?} = {:?} {:?}", inst.results, inst.op, inst.args);
            self.shape(inst).and_then(|()| self.use_all(&inst.args)).map_err(place)?;
            inst.regions.iter().try_for_each(|inner| deep(|| self.region(inner)))?;
            self.define(&inst.results).map_err(place)?;
        }
        self.use_all(&region.yields).map_err(|reason| format!("{reason}, in the yields of {:?}", region.assumption))?;
        for value in region.params.iter().chain(region.insts.iter().flat_map(|inst| &inst.results)) {
            self.states[value.index()] = State::OutOfScope;
        }
        Ok(())
    }

    fn shape(&self, inst: &Inst) -> Verdict {
        let (args, results) = match inst.op {
            Op::Binary(_) => (2, 1),
            Op::Select => (3, 1),
            Op::Load(_) => (1, 1),
            Op::Store(_) => (2, 0),
            Op::Call(callee) => {
                let callee = &self.flow.functions.get(callee).ok_or("the callee does not exist")?.body;
                (callee.params.len(), callee.yields.len())
            }
            Op::Runtime(callee) => (callee.arity(), usize::from(callee.has_result())),
            Op::Guard(callee) if callee.never_returns() => (1 + callee.arity(), 0),
            Op::Guard(_) => return Err("a guard's function returns".to_owned()),
            Op::If | Op::Switch => (1, inst.results.len()),
            Op::Loop => (inst.args.len(), inst.args.len()),
        };
        counted("operands", inst.args.len(), args)?;
        counted("results", inst.results.len(), results)?;
        demand(has_its_regions(inst), "the regions have the wrong assumptions")?;
        let (params, yields) = if inst.op == Op::Loop { (args, 1 + results) } else { (0, results) };
        inst.regions.iter().try_for_each(|region| {
            counted("parameters", region.params.len(), params)?;
            counted("yields", region.yields.len(), yields)
        })
    }

    fn define(&mut self, values: &[Value]) -> Verdict {
        for &value in values {
            match self.kind(value)? {
                ValueKind::Computed if self.states[value.index()] == State::Unseen => {}
                ValueKind::Computed => return Err(format!("{value:?} is defined twice")),
                kind => return Err(format!("{value:?} is defined, but is {kind:?}")),
            }
            self.states[value.index()] = State::InScope;
        }
        Ok(())
    }

    fn use_all(&self, values: &[Value]) -> Verdict {
        for &value in values {
            let fault = match (self.kind(value)?, self.states[value.index()]) {
                (ValueKind::Computed, State::Unseen) => "is used before it is defined",
                (ValueKind::Computed, State::OutOfScope) => "is used outside the region that defines it",
                (ValueKind::Global(global), _) if !self.flow.globals.is_valid(global) => "is of no global",
                (ValueKind::Slot(slot), _) if !self.function.slots.is_valid(slot) => "is of no slot",
                _ => continue,
            };
            return Err(format!("{value:?} {fault}"));
        }
        Ok(())
    }

    fn kind(&self, value: Value) -> Result<ValueKind, String> {
        let values = &self.function.values;
        if value.index() < values.count() { Ok(values.kind(value)) } else { Err(format!("{value:?} does not exist")) }
    }
}

fn has_its_regions(inst: &Inst) -> bool {
    let mut assumptions = inst.regions.iter().map(|region| region.assumption);
    match inst.op {
        Op::If => assumptions.eq([Assumption::InIf(true), Assumption::InIf(false)]),
        Op::Loop => assumptions.eq([Assumption::InLoop]),
        Op::Switch => {
            inst.regions.len() >= 2
                && assumptions.next_back() == Some(Assumption::InDefault)
                && assumptions.clone().all(|case| matches!(case, Assumption::InSwitch(_)))
                && first_repeat(assumptions).is_none()
        }
        _ => inst.regions.is_empty(),
    }
}
