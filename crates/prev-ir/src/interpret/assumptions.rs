//! E-Assume: checks an assumption against the binding, branch, loop or write that really happened.
//!
//! An assumption usually repeats the very expression of the construct that it speaks of, and then needs no
//! evaluation. Any other expression is put on trial: it is evaluated with the argument that the construct had, must
//! have no effect, and must give what the construct's own expression gave.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::FaultKind;
use super::lockstep::Lockstep;
use super::machine::{Cell, Machine, Run};
use crate::expr::{Node, check};
use crate::shared::Width;
use crate::{Assumption, Expr, Order, Program, Type};

/// The calls and iterations that one trial may take, so that an assumption cannot make a program endless.
const TRIAL_FUEL: u64 = 1 << 22;

/// A construct whose body is being evaluated, and the argument with which it started.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Let { input: Expr, at: ArgumentRange },
    Loop { input: Expr, body: Expr, at: ArgumentRange },
    If { condition: Expr, holds: bool, at: ArgumentRange },
    Switch { index: Expr, case: i64, is_default: bool, at: ArgumentRange },
}

/// Where an argument lies among those of the enclosing bindings.
#[derive(Clone, Copy)]
pub(super) struct ArgumentRange {
    start: u32,
    end: u32,
}

impl Machine<'_> {
    pub(super) fn argument_range(&self) -> ArgumentRange {
        ArgumentRange { start: self.argument as u32, end: self.arguments.len() as u32 }
    }

    pub(super) fn return_to(&mut self, place: ArgumentRange) {
        self.argument = place.start as usize;
        self.arguments.truncate(place.end as usize);
    }

    #[inline(never)]
    pub(super) fn check(&mut self, expr: Expr, assumption: Assumption) -> Run {
        if self.on_trial {
            return Ok(());
        }
        let (holds, name) = match assumption {
            Assumption::InFunc(function) => (function == self.frame.function, "InFunc"),
            Assumption::InLet(input) => (self.in_let(input), "InLet"),
            Assumption::InLoop(input, body) => (self.in_loop(input, body), "InLoop"),
            Assumption::InIf(branch, condition) => (self.in_if(branch, condition), "InIf"),
            Assumption::InSwitch(case, index) => (self.in_switch(Some(case), index), "InSwitch"),
            Assumption::InDefault(index) => (self.in_switch(None, index), "InDefault"),
            Assumption::AfterWrite(pointer, value) => (self.after_write(pointer, value), "AfterWrite"),
            Assumption::InRange(value, low, high) => (self.in_range(value, low, high), "InRange"),
            Assumption::Independent(iterations) => (self.watch_loop(iterations), "Independent"),
            Assumption::Rare => (true, "Rare"),
        };
        if holds { Ok(()) } else { Err(self.fault(expr, FaultKind::FalseAssumption(name))) }
    }

    /// E-ContextInLet.
    fn in_let(&mut self, claimed: Expr) -> bool {
        let Some(Event::Let { input, at }) = self.binding() else { return false };
        self.alike(claimed, input)
            || self.trial(claimed, at).is_some_and(|cells| cells == self.arguments[self.argument..])
    }

    /// E-ContextInLoop.
    fn in_loop(&mut self, claimed_input: Expr, claimed_body: Expr) -> bool {
        let Some(Event::Loop { input, body, at }) = self.binding() else { return false };
        let first_argument = at.end as usize..self.argument;
        self.alike(claimed_body, body)
            && (self.alike(claimed_input, input)
                || self.trial(claimed_input, at).is_some_and(|cells| cells == self.arguments[first_argument]))
    }

    /// E-ContextInIf.
    fn in_if(&mut self, branch: bool, claimed: Expr) -> bool {
        self.in_branch(claimed, |event| match event {
            Event::If { condition, holds, at } => {
                Some((holds == branch, condition, Cell::of(holds.into(), Type::BOOL), at))
            }
            _ => None,
        })
    }

    /// E-ContextInSwitch, and without a case E-ContextInDefault.
    fn in_switch(&mut self, claimed_case: Option<i64>, claimed: Expr) -> bool {
        self.in_branch(claimed, |event| match event {
            Event::Switch { index, case, is_default, at } => {
                Some((claimed_case.map_or(is_default, |claimed| claimed == case), index, Cell::int(case), at))
            }
            _ => None,
        })
    }

    /// Whether an enclosing choice on `claimed` went the claimed way, or the innermost did on an equal value.
    ///
    /// `choice` tells, for the right kind of event, whether it went that way, on what, with which value and where.
    fn in_branch(
        &mut self,
        claimed: Expr,
        choice: impl Fn(Event) -> Option<(bool, Expr, Cell, ArgumentRange)>,
    ) -> bool {
        if self.enclosing().filter_map(&choice).any(|(agrees, chooser, ..)| agrees && self.alike(claimed, chooser)) {
            return true;
        }
        let Some((true, _, value, at)) = self.enclosing().find_map(choice) else { return false };
        self.trial(claimed, at).is_some_and(|cells| cells == [value])
    }

    /// E-ContextAfterWrite. The claim may also be of an earlier write, as long as memory still holds its value.
    fn after_write(&mut self, claimed_pointer: Expr, claimed_value: Expr) -> bool {
        if let Some(&Node::Write(Width::Cell, pointer, value)) = self.last_write.map(|write| self.program.node(write))
            && self.alike(claimed_pointer, pointer)
            && self.alike(claimed_value, value)
        {
            return true;
        }
        let (here, start) = (self.argument_range(), self.stack.len());
        let (Some(pointer), Some(value)) = (self.trial(claimed_pointer, here), self.trial(claimed_value, here)) else {
            return false;
        };
        let is_read = matches!(pointer[..], [cell] if cell.ty != Type::INT && cell.ty != Type::BOOL)
            && self.push_target(Width::Cell, pointer[0]).is_ok();
        self.stack.split_off(start) == value && is_read && self.has_written
    }

    /// E-ContextInRange.
    fn in_range(&mut self, claimed: Expr, low: i64, high: i64) -> bool {
        let is_within = |cells: &[Cell]| matches!(cells, [cell] if (low..=high).contains(&cell.word));
        match *self.program.node(claimed) {
            Node::Name(name) => {
                self.names.get(self.frame.names + name as usize).is_some_and(|&cell| is_within(&[cell]))
            }
            _ => self.trial(claimed, self.argument_range()).is_some_and(|cells| is_within(&cells)),
        }
    }

    /// E-ContextIndependent. The accesses that follow are what can prove it false.
    fn watch_loop(&mut self, iterations: u32) -> bool {
        let own = &self.events[self.frame.events..];
        let Some(at) = own.iter().rposition(|event| matches!(event, Event::Loop { .. })) else { return false };
        if self.locksteps.last().is_none_or(|lockstep| lockstep.event != self.frame.events + at) {
            self.locksteps.push(Lockstep::new(self.frame.events + at, iterations));
        }
        true
    }

    /// What encloses the present expression in this call, from the inside out.
    fn enclosing(&self) -> impl Iterator<Item = Event> {
        self.events[self.frame.events..].iter().rev().copied()
    }

    /// What bound the argument, unless it was the call.
    fn binding(&self) -> Option<Event> {
        self.enclosing().find(|event| matches!(event, Event::Let { .. } | Event::Loop { .. }))
    }

    fn alike(&self, claimed: Expr, real: Expr) -> bool {
        claimed == real || matches!(*self.program.node(real), Node::Assume(_, body) if body == claimed) || {
            let Likeness(classes) = self.likeness.get_or_init(|| Likeness::new(self.program));
            classes[claimed] == classes[real]
        }
    }

    /// The value of `expr` with the argument at `place`, unless it is ill typed there, fails or has an effect.
    fn trial(&mut self, expr: Expr, place: ArgumentRange) -> Option<Vec<Cell>> {
        let argument = place.start as usize..place.end as usize;
        let types = |cells: &[Cell]| cells.iter().map(|cell| cell.ty).collect::<Vec<Type>>();
        let (function, names) = (&self.program.functions[self.frame.function], &self.names[self.frame.names..]);
        if !check::fits(self.program, function, expr, &types(&self.arguments[argument.clone()]), &types(names)) {
            return None;
        }
        let (here, names, fuel) = (self.argument_range(), names.to_vec(), self.fuel);
        let (stack, events) = (self.stack.len(), self.events.len());
        self.argument = self.arguments.len();
        self.arguments.extend_from_within(argument);
        (self.on_trial, self.fuel) = (true, TRIAL_FUEL);
        let outcome = self.eval(expr);
        (self.on_trial, self.fuel) = (false, fuel.saturating_sub(TRIAL_FUEL - self.fuel));
        self.return_to(here);
        self.events.truncate(events);
        self.names[self.frame.names..].copy_from_slice(&names);
        let cells = self.stack.split_off(stack);
        outcome.is_ok().then_some(cells)
    }
}

/// For each expression, the oldest one that is written the same but for assumptions, orders and the type of `Arg`.
pub(super) struct Likeness(PrimaryMap<Expr, Expr>);

impl Likeness {
    fn new(program: &Program) -> Likeness {
        let mut classes = PrimaryMap::<Expr, Expr>::with_capacity(program.nodes.len());
        let mut oldest = FxHashMap::default();
        for (expr, (node, _)) in &program.nodes {
            let mut plain = node.map_operands(|operand| classes[operand]);
            match &mut plain {
                Node::Arg(ty) => *ty = None,
                Node::Concat(order, ..) => *order = Order::Sequential,
                _ => {}
            }
            classes.push(if let Node::Assume(_, body) = plain { body } else { *oldest.entry(plain).or_insert(expr) });
        }
        Likeness(classes)
    }
}
