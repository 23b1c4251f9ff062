//! What the optimiser knows of a program, kept beside it from pass to pass.
//!
//! A pass reports which functions it has [`Changed`], and the cache drops what that may have made untrue: the points-to
//! graph, the contents of objects, and that those functions are tidy. The rest describes what the program does, which no
//! pass changes. It stays true, and only gets less sharp than a new analysis would be.

use std::cell::Cell;
use std::ops::BitOrAssign;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use prev_ir::flow::{Effects, Function, Linkage};
use prev_ir::{Dataflow, FuncId, GlobalId};
use prev_target::Costs;
use rayon::prelude::*;

use crate::analysis::effects::Memory;
use crate::analysis::known::Known;
use crate::analysis::points_to::PointsTo;
use crate::analysis::{alias, bounds};
use crate::context::{ASSUMPTIONS, Context};
use crate::report::Remarks;
use crate::{Options, budget};

/// What a pass has done to a function. Areas and claims do not count, since they are findings about the same code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Changed {
    No,
    #[default]
    Yes,
    /// Yes, and `simplify` came last.
    Simplified,
    /// Yes, and `simplify` and `dce` came last.
    Tidied,
}

impl From<bool> for Changed {
    fn from(has_changed: bool) -> Changed {
        if has_changed { Changed::Yes } else { Changed::No }
    }
}

/// Adds a later step.
impl BitOrAssign for Changed {
    fn bitor_assign(&mut self, later: Changed) {
        if later != Changed::No {
            *self = later;
        }
    }
}

/// What a pass on the whole program has done. A function that is not listed is unchanged.
pub(crate) type Changes = Vec<(FuncId, Changed)>;

/// What is known of one function.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notes {
    pub(crate) last_change: Changed,
    /// The parameters of its loops claim the ranges that an analysis of the loops has found.
    pub(crate) has_loop_ranges: bool,
    /// The number of instructions up to which passes may grow it by copying code.
    pub(crate) size_limit: usize,
}

pub(crate) struct Cache<'a> {
    pub(crate) options: &'a Options,
    pub(crate) remarks: Remarks,
    pub(crate) uses_assumptions: bool,
    costs: Costs,
    constant_time: bool,
    pub(crate) memory: Memory,
    pub(crate) notes: SecondaryMap<FuncId, Notes>,
    pub(crate) global_cells: PrimaryMap<GlobalId, u64>,
    points_to: Option<Arc<PointsTo>>,
    contents: Option<Arc<[Known]>>,
}

impl<'a> Cache<'a> {
    pub(crate) fn new(program: &Dataflow, options: &'a Options) -> Cache<'a> {
        let size_limits = budget::size_limits(program);
        Cache {
            options,
            remarks: Remarks::new(options.remarks),
            uses_assumptions: !options.skips(ASSUMPTIONS),
            costs: Costs::of(options.machine, options.extrema),
            constant_time: program.constant_time,
            memory: Memory::default(),
            notes: size_limits.iter().map(|(id, &size_limit)| (id, Notes { size_limit, ..Notes::default() })).collect(),
            global_cells: program.globals.values().map(|global| global.cells).collect(),
            points_to: None,
            contents: None,
        }
    }

    /// What a pass may consult while it works on one function.
    pub(crate) fn context(&self, id: FuncId) -> Context<'_> {
        Context {
            id,
            options: self.options,
            costs: &self.costs,
            memory: &self.memory,
            uses_assumptions: self.uses_assumptions,
            constant_time: self.constant_time,
            notes: Cell::new(self.notes[id]),
            cache: self,
        }
    }

    /// Which objects each value can point into. Finding that out also sharpens [`memory`](Self::memory) and the areas.
    pub(crate) fn points_to(&mut self, program: &mut Dataflow) -> Arc<PointsTo> {
        if let Some(points_to) = &self.points_to {
            return points_to.clone();
        }
        let points_to = Arc::new(PointsTo::of(program));
        self.memory = alias::analyse(program, &points_to);
        self.note_new_summaries();
        self.points_to.insert(points_to).clone()
    }

    /// Sharpens the summaries of functions alone, which is cheaper. That is enough to tell which of them are pure.
    pub(crate) fn summarise(&mut self, program: &Dataflow) {
        if self.points_to.is_none() {
            alias::summarise(program, &mut self.memory, |_, _| false);
            self.note_new_summaries();
        }
    }

    /// More calls may now be known to be removable.
    fn note_new_summaries(&mut self) {
        for notes in self.notes.values_mut().filter(|notes| notes.last_change == Changed::Tidied) {
            notes.last_change = Changed::Simplified;
        }
    }

    /// For each object of [`points_to`](Self::points_to), all that it ever holds. Finding that out also gives parameters,
    /// results and loads their claims. It takes assumptions, so there is nothing if those are skipped.
    pub(crate) fn contents(&mut self, program: &mut Dataflow) -> Option<Arc<[Known]>> {
        if self.contents.is_none() && self.uses_assumptions {
            let points_to = self.points_to(program);
            self.contents = Some(bounds::analyse(program, &points_to, self).into());
            self.memory.loads_have_claims = true;
            // The new claims may decide more conditions.
            self.notes.values_mut().for_each(|notes| notes.last_change = Changed::Yes);
        }
        self.contents.clone()
    }

    /// Calls `change` in parallel on each function that passes may change: not on C's, and not on kernels.
    pub(crate) fn change_each<T: Send>(
        &self,
        program: &mut Dataflow,
        change: impl Fn(&mut Function, &Context) -> T + Sync,
    ) -> Vec<(FuncId, T)> {
        let functions = program.functions.iter_mut().filter(|(_, function)| may_change(function));
        let change = |(id, function)| (id, change(function, &self.context(id)));
        Vec::from_iter(functions).into_par_iter().map(change).collect()
    }

    /// Adds a function that has these effects. The pass need only report the callers that it gives it.
    pub(crate) fn add_function(&mut self, program: &mut Dataflow, function: Function, effects: Effects) -> FuncId {
        let size_limit = budget::size_limit_of_new(&function);
        let id = program.functions.push(function);
        self.notes[id] = Notes { size_limit, ..Notes::default() };
        self.memory.beliefs.summaries[id] = effects;
        id
    }

    /// Makes what is known of `from` hold of `to`, which is a copy of it or its new number.
    pub(crate) fn copy_function(&mut self, from: FuncId, to: FuncId) {
        self.memory.beliefs.summaries[to] = self.memory.summary(from).clone();
        self.notes[to] = self.notes[from];
        (self.points_to, self.contents) = (None, None);
    }

    /// Takes in what a pass has reported.
    pub(crate) fn record(&mut self, program: &Dataflow, changes: &Changes) {
        for &(id, changed) in changes.iter().filter(|(_, changed)| *changed != Changed::No) {
            self.notes[id].last_change = changed;
            (self.points_to, self.contents) = (None, None);
        }
        // The numbers of removed functions will go to new ones, of which nothing is known.
        self.memory.beliefs.summaries.resize(program.functions.len());
        self.notes.resize(program.functions.len());
        let new_globals = program.globals.values().skip(self.global_cells.len());
        self.global_cells.extend(new_globals.map(|global| global.cells));
    }
}

/// A kernel has to keep the form, the parameters and the claims that its vector plan is made from.
pub(crate) fn may_change(function: &Function) -> bool {
    function.linkage != Linkage::External && function.kernel.is_none()
}
