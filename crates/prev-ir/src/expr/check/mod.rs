//! The checker. A program that it accepts can be converted, printed and interpreted without further care.
//!
//! This file checks ids and declarations; `typing` has the rules for expressions.

mod typing;

use prev_source::Span;
use rustc_hash::FxHashMap;

pub(crate) use typing::fits;

use super::{Assumption, Expr, Function, Node, Program, TypeData};
use crate::error::{Mistake, Problem};
use crate::naming::is_identifier;
use crate::shared::Linkage;
use crate::{CELL, Error};

/// The most cells that the globals, or the slots of one function, may take: 1 GiB.
const MOST_CELLS: u64 = (1 << 30) / CELL as u64;

impl Program {
    /// Checks the declarations and the types, and reports the first mistake of each function.
    ///
    /// The time is linear in the size of the program: one whose shared expressions would unfold to far more than
    /// its own size is refused.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(problem) = self.foreign_id() {
            return Err(Error::new(vec![problem]));
        }
        let mut problems = Vec::new();
        self.check_globals(&mut problems);
        let mut exported = FxHashMap::default();
        let (mut budget, are_well_typed) = (typing::budget(self), typing::all_pass(self));
        for function in self.functions.values() {
            let named = |problem: Problem| problem.within(&function.name);
            problems.extend(self.check_declaration(function).err().map(named));
            if function.linkage == Linkage::Exported
                && let Some(first) = exported.insert(&function.name, function.span)
            {
                problems.push(Mistake::Redeclared { name: function.name.clone(), first }.at(function.span));
            }
            if let Some(body) = function.body.filter(|_| !are_well_typed && budget > 0) {
                problems.extend(typing::check_body(self, function, body, &mut budget).err().map(named));
            }
        }
        if let Some(entry) = self.entry.map(|entry| &self.functions[entry])
            && entry.linkage == Linkage::External
        {
            problems.push(Mistake::Declaration("the entry must not be an external function").at(entry.span));
        }
        if problems.is_empty() { Ok(()) } else { Err(Error::new(problems)) }
    }

    pub(crate) fn is_worth_threads(&self) -> bool {
        self.nodes.len() >= 1 << 15
    }

    /// Finds an id that this program did not make. An operand is older than its user, so there are no cycles.
    fn foreign_id(&self) -> Option<Problem> {
        let foreign = |span| Some(Mistake::Declaration("an id of another program was given to the builder").at(span));
        if self.misused || self.entry.is_some_and(|entry| !self.functions.is_valid(entry)) {
            return foreign(Span::NONE);
        }
        for (ty, data) in self.types.iter() {
            match data {
                TypeData::Pointer(target) if *target >= ty => return foreign(Span::NONE),
                TypeData::Tuple(elements) if elements.iter().any(|&element| element >= ty) => {
                    return foreign(Span::NONE);
                }
                TypeData::Tuple(elements) if elements.iter().any(|&element| self.types.is_tuple(element)) => {
                    return Some(Mistake::NestedTuple.at(Span::NONE));
                }
                _ => {}
            }
        }
        let is_own = |function: &Function| {
            [function.argument, function.result].into_iter().all(|ty| self.types.contains(ty))
                && function.body.is_none_or(|body| self.nodes.is_valid(body))
        };
        if let Some(function) = self.functions.values().find(|function| !is_own(function)) {
            return foreign(function.span);
        }
        self.nodes.iter().find(|(expr, (node, _))| !self.owns_ids(*expr, node)).and_then(|(_, node)| foreign(node.1))
    }

    fn owns_ids(&self, expr: Expr, node: &Node) -> bool {
        let mut owned = match *node {
            Node::Arg(Some(ty)) | Node::Cast(_, ty) | Node::Alloc(_, ty) => self.types.contains(ty),
            Node::Global(global) => self.globals.is_valid(global),
            Node::Call(function, _) | Node::Assume(Assumption::InFunc(function), _) => {
                self.functions.is_valid(function)
            }
            Node::Assume(assumption, _) => assumption.operands().all(|operand| operand < expr),
            _ => true,
        };
        node.for_each_operand(|operand| owned &= operand < expr);
        owned
    }

    fn check_globals(&self, problems: &mut Vec<Problem>) {
        for global in self.globals.values().filter(|global| global.start.len() as u64 > global.cells) {
            let mistake = Mistake::Declaration("this global has more start values than cells");
            problems.push(mistake.at(global.span).within(&global.name));
        }
        let sizes = self.globals.values().map(|global| (global.cells, global.span));
        problems.extend(within_limit(sizes, "the globals take more than 1 GiB").err());
    }

    fn check_declaration(&self, function: &Function) -> Result<(), Problem> {
        let wrong = |why| Err(Mistake::Declaration(why).at(function.span));
        match (function.linkage, function.body) {
            (Linkage::External, Some(_)) => return wrong("an external function must not have a body"),
            (Linkage::Local | Linkage::Exported, None) => return wrong("this function was never given a body"),
            _ => {}
        }
        if function.linkage != Linkage::Local {
            if !is_identifier(&function.name) {
                return wrong("the symbol of an external or exported function must be an identifier of C");
            }
            if self.types.cells(&function.result).len() > 1 {
                return wrong("the result of an external or exported function must take one cell or none");
            }
        }
        let sizes = function.slots.values().map(|slot| (slot.cells, slot.span));
        within_limit(sizes, "the slots of one function take more than 1 GiB")
    }
}

fn within_limit(sizes: impl Iterator<Item = (u64, Span)>, otherwise: &'static str) -> Result<(), Problem> {
    let mut total = 0u64;
    for (cells, span) in sizes {
        total = total.saturating_add(cells);
        if total > MOST_CELLS {
            return Err(Mistake::Limit(otherwise).at(span));
        }
    }
    Ok(())
}
