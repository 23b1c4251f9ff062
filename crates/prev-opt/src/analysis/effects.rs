//! What instructions and functions do besides giving results.
//!
//! The `alias` pass fills in [`Memory`]. Until then every access may touch anything, and every call may do anything.

use std::borrow::Cow;

use prev_ir::flow::{Area, Beliefs, Effects, Inst, Objects, Op};
use prev_ir::{FuncId, Runtime};
use prev_source::internal::deep;

pub(crate) struct Memory {
    pub(crate) beliefs: Beliefs,
    /// For each area, whether nothing in the program reads any of it.
    pub(crate) never_read: Vec<bool>,
    /// For each area, whether it holds only globals and slots of a few cells.
    pub(crate) is_small: Vec<bool>,
    /// For each area, whether it holds no slot. Only a slot can hold what nobody wrote.
    pub(crate) has_no_slot: Vec<bool>,
    /// The area of the bounds that checks compare with, in which any load is harmless.
    pub(crate) bounds: Option<Area>,
    /// The area for a slot that a pass adds, and whose address goes nowhere.
    pub(crate) scratch: Area,
    /// What C code can read and write, be it in a call or in a handler that `exit` runs.
    pub(crate) reach_of_c: Objects,
    /// C may hold the address of one of the program's objects, and use it from a signal handler or a thread.
    pub(crate) shares_with_c: bool,
    /// The program may compare addresses or subtract them. The end of one object can then be found equal to the start
    /// of the next, so a value must not stand in for an equal one of another origin.
    pub(crate) origins_matter: bool,
    /// Each load claims all that is known of what its area holds.
    pub(crate) loads_have_claims: bool,
}

impl Default for Memory {
    fn default() -> Memory {
        Memory {
            beliefs: Beliefs::default(),
            never_read: vec![false],
            is_small: vec![false],
            has_no_slot: vec![false],
            bounds: None,
            scratch: Area::default(),
            reach_of_c: Objects::all(),
            shares_with_c: true,
            origins_matter: true,
            loads_have_claims: false,
        }
    }
}

impl Memory {
    pub(crate) fn objects(&self, area: Area) -> &Objects {
        self.beliefs.objects(area)
    }

    pub(crate) fn summary(&self, function: FuncId) -> &Effects {
        &self.beliefs.summaries[function]
    }

    /// Whether the area is the program's alone. Memory from C may be read-only, and has no slack around it.
    pub(crate) fn is_own(&self, area: Area) -> bool {
        self.objects(area).exactly().is_some()
    }

    /// Whether nobody can tell if a place gets what it holds written to it again. C could, by calling from several threads.
    pub(crate) fn may_write_back(&self, area: Area) -> bool {
        self.is_own(area) && !self.reach_of_c.is_all()
    }

    /// The same for the slack beside the area, which may be part of any other object.
    pub(crate) fn may_write_back_slack(&self, area: Area) -> bool {
        self.may_write_back(area) && !self.shares_with_c
    }

    /// The effects of the instruction itself, without those in its regions. A loop may never end.
    pub(crate) fn effects(&self, inst: &Inst) -> Cow<'_, Effects> {
        let none = Effects::default();
        let area = || self.objects(inst.area).clone();
        Cow::Owned(match inst.op {
            Op::Call(callee) => return Cow::Borrowed(self.summary(callee)),
            Op::Binary(_) | Op::Select | Op::If | Op::Switch | Op::Runtime(Runtime::HasVectors) => none,
            Op::Load(_) => Effects { reads: area(), ..none },
            Op::Store(_) | Op::Runtime(Runtime::Fill) => Effects { writes: area(), ..none },
            Op::Runtime(Runtime::Copy | Runtime::CopyDown) => Effects { reads: area(), writes: area(), ..none },
            Op::Runtime(Runtime::PutString | Runtime::PutBytes) => Effects { reads: area(), acts: true, ..none },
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
            Op::Runtime(Runtime::Exit) | Op::Guard(Runtime::Exit) => {
                Effects { reads: self.reach_of_c.clone(), may_stop: true, ..none }
            }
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
