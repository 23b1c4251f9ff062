//! Decides how each nested function reaches the variables of the functions around it.
//!
//! A variable becomes an extra parameter of each function that uses it, and of each that calls such a function, up to
//! its owner. So that the program's size stays linear, no function gets more than [`MAX_CAPTURES`] of them. Any further
//! variable goes through a global, which its owner saves on entry and restores on exit. That is sound because functions
//! are not values: a nested function always belongs to the latest call of its owner that has not yet returned.

use std::cmp::Reverse;

use prev_sema::{Access, Analysis};
use prev_syntax::{Ast, DeclId, DeclKind};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_CAPTURES: usize = 16;

/// How nested functions reach a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    /// As a parameter with its value, which cannot change while they run.
    Value,
    /// As a parameter with its address.
    Address,
    /// The variable itself is a global.
    Global,
    /// A global holds its address, which must differ from call to call.
    AddressInGlobal,
}

#[derive(Default)]
pub(crate) struct Captures {
    routes: FxHashMap<DeclId, Route>,
    parameters: FxHashMap<DeclId, Vec<DeclId>>,
}

/// What the program does with one local variable.
#[derive(Default)]
struct Usage {
    /// The nested function of each use outside the owner.
    users: Vec<DeclId>,
    is_assigned_by_user: bool,
    has_address_taken: bool,
}

impl Captures {
    pub(crate) fn find(ast: &Ast, analysis: &Analysis) -> Captures {
        let mut usages: FxHashMap<DeclId, Usage> = FxHashMap::default();
        let mut callers: FxHashMap<DeclId, Vec<DeclId>> = FxHashMap::default();
        for reference in analysis.references() {
            let decl = reference.declaration();
            let (Some(owner), Some(user)) = (analysis.owner(decl), reference.function()) else { continue };
            match ast[decl].kind {
                DeclKind::Function { .. } => callers.entry(decl).or_default().push(user),
                DeclKind::Variable(_) | DeclKind::Parameter(_)
                    if user != owner || reference.access() == Access::Address =>
                {
                    let usage = usages.entry(decl).or_default();
                    usage.users.extend((user != owner).then_some(user));
                    usage.is_assigned_by_user |= reference.access() == Access::Assign;
                    usage.has_address_taken |= reference.access() == Access::Address;
                }
                _ => {}
            }
        }

        // The most used variables get the parameters.
        let mut captured: Vec<(DeclId, Usage)> =
            usages.into_iter().filter(|(_, usage)| !usage.users.is_empty()).collect();
        captured.sort_by_key(|(variable, usage)| (Reverse(usage.users.len()), *variable));
        let mut captures = Captures::default();
        let mut search = Search { callers, visits: FxHashMap::default() };
        for (variable, usage) in captured {
            let needs_address =
                usage.has_address_taken || analysis.kind(analysis.declared_type(variable)).is_aggregate();
            let route = match search.carriers(usage.users, analysis.owner(variable)) {
                Some(carriers) => {
                    carriers.iter().for_each(|&carrier| captures.parameters.entry(carrier).or_default().push(variable));
                    if needs_address || usage.is_assigned_by_user { Route::Address } else { Route::Value }
                }
                None if needs_address => Route::AddressInGlobal,
                None => Route::Global,
            };
            captures.routes.insert(variable, route);
        }
        captures
    }

    /// `None` for a variable that no nested function uses.
    pub(crate) fn route(&self, variable: DeclId) -> Option<Route> {
        self.routes.get(&variable).copied()
    }

    /// The variables for which a function has extra parameters, after its own.
    pub(crate) fn of(&self, function: DeclId) -> &[DeclId] {
        self.parameters.get(&function).map_or(&[], Vec::as_slice)
    }
}

struct Search {
    callers: FxHashMap<DeclId, Vec<DeclId>>,
    /// How many searches have passed through each function. Failed ones count too, which keeps the work linear.
    visits: FxHashMap<DeclId, usize>,
}

impl Search {
    /// The functions that must carry a variable from its owner to its users, unless one of them has no room.
    fn carriers(&mut self, mut pending: Vec<DeclId>, owner: Option<DeclId>) -> Option<FxHashSet<DeclId>> {
        let mut carriers = FxHashSet::default();
        while let Some(function) = pending.pop() {
            if Some(function) != owner && carriers.insert(function) {
                let visits = self.visits.entry(function).or_default();
                if *visits == MAX_CAPTURES {
                    return None;
                }
                *visits += 1;
                pending.extend(self.callers.get(&function).into_iter().flatten());
            }
        }
        Some(carriers)
    }
}
