//! Functions and their calls.

use super::expressions::ARITHMETIC;
use super::types::{Cell, Type};
use super::{Author, CELLS};

/// How often a recursive function may call itself.
const MOST_RECURSION: i64 = 5;

#[derive(Clone)]
pub(super) struct Function {
    name: String,
    argument: Type,
    result: Type,
    cost: u64,
    is_recursive: bool,
}

impl Author<'_> {
    pub(super) fn function(&mut self, name: String, argument: Type, result: Type) -> String {
        (self.argument, self.has_slot, self.budget.cost) = (argument.clone(), self.dice.chance(50), 1);
        let (slot, start) = match self.has_slot {
            true => {
                (format!("(Slot own {CELLS})\n"), format!("(Runtime fill (Tuple (Slot own) (Int {CELLS}) (Int 7)))\n"))
            }
            false => Default::default(),
        };
        let is_recursive =
            matches!(&argument, Type::Tuple(cells) if cells.first() == Some(&Cell::Int)) && self.dice.chance(60);
        let body = match is_recursive {
            true => self.recursion(&name, &result),
            false => self.steps(&result, 4, if name == "main" { 8 } else { 3 }),
        };
        let heading = format!("(Function {name} {} {}", argument.text(), result.text());
        let text = format!("{heading}\n{slot}(Assume (InFunc {name}) (Do\n{start}{body})))\n");
        self.functions.push(Function { name, argument, result, cost: self.budget.cost, is_recursive });
        text
    }

    /// A body that calls its function until the first cell of the argument is zero.
    fn recursion(&mut self, name: &str, result: &Type) -> String {
        self.budget.rounds = MOST_RECURSION as u64;
        let (base, rest) = (self.steps(result, 1, 2), self.argument.cells()[1..].to_vec());
        let mut step =
            format!("(Call {name} (Concat Sequential (Single (Sub (Get (Arg) 0) (Int 1))) {}))", self.tuple(&rest, 2));
        match self.dice.below(3) {
            1 if *result == Type::One(Cell::Int) => {
                step = format!("({} {} {step})", self.dice.pick(ARITHMETIC), self.int(1))
            }
            2 => step = format!("(Let {step} {})", self.with_argument(result.clone(), |this| this.expr(result, 2))),
            _ => {}
        }
        self.budget.rounds = 1;
        format!("(If (Equal (Get (Arg) 0) (Int 0))\n{base}\n{step})")
    }

    pub(super) fn call(&mut self, ty: &Type, depth: u32) -> String {
        let affordable = self.functions.iter().filter(|function| self.budget.affords(function.cost));
        let Some(callee) = self.dice.recent(affordable) else { return self.expr(ty, depth) };
        self.budget.charge(callee.cost);
        let argument = match callee.argument.cells() {
            [_, rest @ ..] if callee.is_recursive => {
                format!("(Concat Sequential (Single {}) {})", self.bounded(MOST_RECURSION, 0), self.tuple(rest, depth))
            }
            _ => self.expr(&callee.argument, depth),
        };
        let call = format!("(Call {} {argument})", callee.name);
        if callee.result == *ty {
            return call;
        }
        format!("(Let {call} {})", self.with_argument(callee.result, |this| this.expr(ty, depth)))
    }
}
