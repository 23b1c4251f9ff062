//! The variables of the function that is being read.
//!
//! As in the machine's μ, a `def` lasts until its function returns, whatever brackets or loop it stands in, and a
//! second `def` of a name replaces the first. A counter lasts for its loop, and may hide another substituted name.

use std::collections::BTreeSet;

use prev_source::internal::most_similar;
use prev_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::build::Builder;
use super::{MAX_ERRORS, Pair};
use crate::tree::{Role, Shape, Var, VarId};

/// Past this many names, looking for a similar name would take too long.
const MOST_COMPARED: usize = 2000;

#[derive(Default)]
pub(super) struct Scope<'a> {
    names: FxHashMap<&'a str, VarId>,
    last_use: FxHashMap<VarId, Span>,
    /// The counters so far, also those whose loops have ended.
    counters: FxHashMap<&'a str, Span>,
    /// The loops around the present place, outermost first: each one's counter, and what that hides.
    loops: Vec<(&'a str, Span, Option<VarId>)>,
    pub(super) defined: Vec<VarId>,
}

impl<'a> Builder<'a> {
    pub(super) fn declare_parameter(&mut self, name: &Pair<'a>, shape: Shape) -> VarId {
        if let Some(&first) = self.scope.names.get(name.as_str()) {
            self.clash(name, first);
        }
        self.add_var(name, Role::Parameter, shape)
    }

    pub(super) fn enter_loop(&mut self, name: &Pair<'a>) -> VarId {
        let hidden = self.scope.names.get(name.as_str()).copied();
        if let Some(first) = hidden.filter(|&first| self.program.vars[first].role == Role::Defined) {
            self.clash(name, first);
        }
        self.scope.loops.push((name.as_str(), self.span(name), hidden));
        self.scope.counters.insert(name.as_str(), self.span(name));
        self.add_var(name, Role::Counter, Shape::Number)
    }

    pub(super) fn leave_loop(&mut self) {
        match self.scope.loops.pop().expect("a loop was entered") {
            (name, _, Some(hidden)) => self.scope.names.insert(name, hidden),
            (name, _, None) => self.scope.names.remove(name),
        };
    }

    /// The variable that a `def` sets.
    pub(super) fn define(&mut self, name: &Pair<'a>, shape: Shape) -> VarId {
        let (text, span) = (name.as_str(), self.span(name));
        match self.scope.names.get(text).map(|&id| (id, &self.program.vars[id])) {
            Some((id, old)) if old.role != Role::Defined => {
                self.clash(name, id);
                return id;
            }
            Some((id, old)) if old.shape == shape => return id,
            Some((id, old)) if ![old.shape, shape].contains(&Shape::Unknown) => {
                // The next round of a loop would bring the new value to a use that was checked against the old.
                let around = self.scope.loops.iter().map(|&(_, start, _)| start).find(|&start| start > old.span);
                let used = self.scope.last_use.get(&id).filter(|&&used| around.is_some_and(|start| used > start));
                if let Some(&used) = used {
                    let error = Diagnostic::error("E2102", span, format!("`{text}` changes its kind within a loop"))
                        .with_primary_label(format!("{} from here on", describe(shape)))
                        .with_label(used, format!("used as {} in each round", describe(old.shape)));
                    self.report(error.with_help("give one of the two another name"));
                }
            }
            _ => {}
        }
        if let (Some(&counter), Some(&(_, outermost, _))) = (self.scope.counters.get(text), self.scope.loops.first())
            && counter > outermost
        {
            let error = Diagnostic::error("E2102", span, format!("`{text}` is also the variable of a loop"))
                .with_label(counter, "the next round would start this loop with the name taken");
            self.report(error.with_help("give one of the two another name"));
        }
        let id = self.add_var(name, Role::Defined, shape);
        self.scope.defined.push(id);
        id
    }

    /// The variable that a name stands for here.
    pub(super) fn look_up(&mut self, name: &Pair<'a>) -> Option<VarId> {
        let (text, span) = (name.as_str(), self.span(name));
        if let Some(&id) = self.scope.names.get(text) {
            self.scope.last_use.insert(id, span);
            return Some(id);
        }
        if !self.damage.may_define(text) && self.mistakes.len() < MAX_ERRORS {
            let error = Diagnostic::error("E2101", span, format!("`{text}` is not defined"));
            self.report(if let Some(&counter) = self.scope.counters.get(text) {
                error
                    .with_label(counter, "this loop has ended")
                    .with_help("the body of a loop is one statement; group several with `(` and `)`")
            } else if self.functions.contains_key(text) {
                error.with_help(format!("to call the function, write `{text}(...)`"))
            } else if let Some(other) = similar(text, self.scope.names.keys().copied()) {
                error.with_fix(format!("did you mean `{other}`?"), [(span, other)])
            } else {
                error.with_help(format!("define it first, with `def {text} := ...`"))
            });
        }
        // Its other uses are the same mistake.
        self.add_var(name, Role::Defined, Shape::Unknown);
        None
    }

    fn add_var(&mut self, name: &Pair<'a>, role: Role, shape: Shape) -> VarId {
        let id = self.program.vars.push(Var { name: name.as_str().to_owned(), span: self.span(name), role, shape });
        self.scope.names.insert(name.as_str(), id);
        id
    }

    fn clash(&mut self, name: &Pair<'a>, first: VarId) {
        let first = &self.program.vars[first];
        if first.shape != Shape::Unknown {
            let message = format!("`{}` is already {}", first.name, describe_role(first.role));
            let error = Diagnostic::error("E2102", self.span(name), message).with_label(first.span, "introduced here");
            self.report(error.with_help("give one of the two another name"));
        }
    }
}

pub(super) fn describe(shape: Shape) -> String {
    match shape {
        Shape::Array(length) => format!("an array of {}", crate::faults::count(length, "byte")),
        Shape::Number | Shape::Unknown => "a number".to_owned(),
    }
}

pub(super) fn describe_role(role: Role) -> &'static str {
    match role {
        Role::Parameter => "a parameter",
        Role::Counter => "the variable of a loop",
        Role::Defined => "a defined variable",
    }
}

/// The name that `wrong` is most likely a misspelling of.
pub(super) fn similar<'a>(wrong: &str, names: impl ExactSizeIterator<Item = &'a str>) -> Option<&'a str> {
    let sorted: BTreeSet<&str> = (names.len() <= MOST_COMPARED).then(|| names.collect())?;
    most_similar(wrong, sorted, |name| name)
}
