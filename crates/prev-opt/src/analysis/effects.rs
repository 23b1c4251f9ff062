//! What instructions and functions do besides giving results.
//!
//! The `alias` pass fills in [`Memory`]. Until then every access may touch anything, and every call may do anything.

use std::borrow::Cow;

use cranelift_entity::SecondaryMap;
use prev_ir::flow::{Area, Inst, Op};
use prev_ir::{FuncId, Runtime};
use prev_source::internal::deep;

use super::objects::Objects;

#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    pub(crate) reads: Objects,
    pub(crate) writes: Objects,
    /// Doing it twice differs from doing it once: it does input or output, uses the heap, or runs C code.
    pub(crate) acts: bool,
    /// It may end the program, or never end.
    pub(crate) may_stop: bool,
}

impl Effects {
    fn anything() -> Effects {
        Effects { reads: Objects::all(), writes: Objects::all(), acts: true, may_stop: true }
    }

    pub(crate) fn add(&mut self, other: &Effects) {
        self.reads.add(&other.reads);
        self.writes.add(&other.writes);
        self.acts |= other.acts;
        self.may_stop |= other.may_stop;
    }

    /// Whether equal arguments and equal memory give equal results and leave no trace.
    pub(crate) fn is_repeatable(&self) -> bool {
        !self.acts && self.writes.is_empty()
    }

    /// Whether it can go when its results are not needed. A read that would fault is undefined, so it may.
    pub(crate) fn is_removable(&self) -> bool {
        self.is_repeatable() && !self.may_stop
    }
}

pub(crate) struct Memory {
    /// What each [`Area`] stands for.
    pub(crate) areas: Vec<Objects>,
    /// For each area, whether nothing in the program reads any of it.
    pub(crate) never_read: Vec<bool>,
    /// For each area, whether it holds only globals and slots of a few cells.
    pub(crate) is_small: Vec<bool>,
    /// The area of the bounds that checks compare with, in which any load is harmless.
    pub(crate) bounds: Option<Area>,
    pub(crate) summaries: SecondaryMap<FuncId, Effects>,
}

impl Default for Memory {
    fn default() -> Memory {
        let summaries = SecondaryMap::with_default(Effects::anything());
        Memory { areas: vec![Objects::all()], never_read: vec![false], is_small: vec![false], bounds: None, summaries }
    }
}

impl Memory {
    pub(crate) fn objects(&self, area: Area) -> &Objects {
        &self.areas[area.0 as usize]
    }

    /// The effects of the instruction itself, without those in its regions. A loop may never end.
    pub(crate) fn effects(&self, inst: &Inst) -> Cow<'_, Effects> {
        let (none, area) = (Effects::default(), || self.objects(inst.area).clone());
        Cow::Owned(match inst.op {
            Op::Call(callee) => return Cow::Borrowed(&self.summaries[callee]),
            Op::Binary(_) | Op::Select | Op::If | Op::Switch => none,
            Op::Load(_) => Effects { reads: area(), ..none },
            Op::Store(_) | Op::Runtime(Runtime::Fill) => Effects { writes: area(), ..none },
            Op::Runtime(Runtime::Copy | Runtime::CopyDown) => Effects { reads: area(), writes: area(), ..none },
            Op::Runtime(Runtime::PutString) => Effects { reads: area(), acts: true, ..none },
            Op::Runtime(Runtime::Del) => Effects { writes: area(), acts: true, ..none },
            Op::Runtime(Runtime::CheckStart | Runtime::CheckNew | Runtime::CheckDel) => {
                Effects { writes: area(), acts: true, may_stop: true, ..none }
            }
            Op::Runtime(Runtime::CheckString) => Effects { reads: area(), may_stop: true, ..none },
            Op::Runtime(Runtime::New) => Effects { acts: true, may_stop: true, ..none },
            Op::Runtime(
                Runtime::PutChar
                | Runtime::GetChar
                | Runtime::PutInt
                | Runtime::GetInt
                | Runtime::PrintInt
                | Runtime::PrintBool,
            ) => Effects { acts: true, ..none },
            Op::Runtime(function) if !function.never_returns() => Effects::anything(),
            Op::Runtime(_) | Op::Guard(_) | Op::Loop => Effects { may_stop: true, ..none },
        })
    }

    /// Whether something that can fail must not be moved above `inst`: it would fail too early, or needlessly.
    pub(crate) fn is_barrier(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Binary(_) | Op::Select | Op::Load(_) | Op::Store(_) => false,
            Op::If | Op::Switch => inst.inner().any(|inner| deep(|| self.is_barrier(inner))),
            _ => {
                let effects = self.effects(inst);
                effects.acts || effects.may_stop
            }
        }
    }
}
